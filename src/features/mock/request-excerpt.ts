import {
  asObject,
  compact,
  isObject,
  stringifyJson,
  type Json,
  type JsonObject,
} from '../../openapi/json.js';
import type { RawOperation } from '../../openapi/raw-operations.js';
import { findTarget, referenceOf } from '../../openapi/reference.js';

const mostNodes = 2000;

/** With one of these, a value is checked against several schemas, and nesting multiplies that. */
const branching = ['oneOf', 'anyOf', 'not', 'discriminator'];

/**
 * A small document, as JSON, that has only what one operation says of its requests. Nothing if checking a request
 * against it could take more than linear time.
 */
export function requestExcerpt(
  document: JsonObject,
  { pathKey, pathItem, method, operation }: RawOperation,
): string | undefined {
  const { openapi, swagger, consumes } = document;
  const item = compact({
    parameters: pathItem.parameters,
    additionalOperations: { [method]: compact({ ...operation, responses: undefined, callbacks: undefined }) },
  });
  const excerpt = compact({ openapi, swagger, consumes, paths: { [pathKey]: item } });
  const nodes = new Set<Json>([item]);
  for (const node of nodes) {
    if (nodes.size > mostNodes || (isObject(node) && branching.some((key) => key in node))) return undefined;
    for (const child of Object.values(node as object) as Json[]) {
      if (isObject(child) || Array.isArray(child)) nodes.add(child);
    }
    const reference = referenceOf(node);
    if (reference === undefined) continue;
    const target = findTarget(document, reference);
    if (!target || !isObject(target.value) || !isComponent(target.keys)) return undefined;
    const folder = target.keys.slice(0, -1).reduce((parent, key) => asObject((parent[key] ??= {})), excerpt);
    folder[target.keys.at(-1)!] = target.value;
    nodes.add(target.value);
  }
  return stringifyJson(excerpt);
}

const isComponent = (keys: string[]): boolean =>
  !keys.includes('__proto__') &&
  /^(definitions|parameters|components\/(schemas|parameters|requestBodies|examples|headers))$/.test(
    keys.slice(0, -1).join('/'),
  );
