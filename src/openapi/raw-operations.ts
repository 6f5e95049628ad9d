import { asObject, entriesOf, isObject, type Json, type JsonObject } from './json.js';
import { dereference } from './reference.js';

/** The methods that have a field of their own in a 3.1 path item. */
export const FIXED_METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace'];

/** Where a 3.1 document keeps what 3.2 has in `query` and `additionalOperations`. */
export const ADDITIONAL_OPERATIONS = 'x-oai-additionalOperations';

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
