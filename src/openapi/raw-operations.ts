import { asObject, entriesOf, isObject, type Json, type JsonObject } from './json.js';
import { ADDITIONAL_OPERATIONS, FIXED_METHODS } from './node-types.js';
import { dereference } from './reference.js';

/** An operation as the document has it. `operation` is the document's own object, not a copy. */
export interface RawOperation {
  pathKey: string;
  pathItem: JsonObject;
  /** In upper case. */
  method: string;
  operation: JsonObject;
}

/** Every operation under `paths`, or under another map of path items such as `webhooks`. */
export function rawOperations(
  document: JsonObject,
  pathItems: Json = document.paths ?? null,
): RawOperation[] {
  return entriesOf(pathItems).flatMap(([pathKey, node]) => {
    if (pathItems === document.paths && pathKey.startsWith('x-')) return [];
    const pathItem = asObject(dereference(document, node));
    return methodsOf(pathItem).flatMap(([method, operation]) =>
      isObject(operation) ? [{ pathKey, pathItem, method: method.toUpperCase(), operation }] : [],
    );
  });
}

function methodsOf(pathItem: JsonObject): [string, Json][] {
  return entriesOf(pathItem).flatMap(([key, value]): [string, Json][] => {
    if (key === 'additionalOperations' || key === ADDITIONAL_OPERATIONS) {
      return entriesOf(value).filter(([method]) => /^[\w-]+$/.test(method));
    }
    const method = key.toLowerCase();
    return FIXED_METHODS.includes(method) || method === 'query' ? [[key, value]] : [];
  });
}
