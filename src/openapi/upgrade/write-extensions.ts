import { entriesOf, isObject, objectOf, type Json, type JsonObject } from '../json.js';
import { extensionsOf } from '../model/extensions.js';
import type { SchemaComponents } from './schema-components.js';

/** Extensions that an upgraded document says in standard fields, or whose content it has taken in. */
const ABSORBED = new Set(['x-nullable', 'x-example', 'x-webhooks', 'x-bundled']);

/** A node's extensions. Validators follow a `$ref` even there, so those are kept pointing at their schemas. */
export function writeExtensions(node: JsonObject, components: SchemaComponents): JsonObject {
  function rewrite(value: Json, key?: string): Json {
    if (key === '$ref' && typeof value === 'string') return components.rewriteReference(value);
    if (Array.isArray(value)) return value.map((item) => rewrite(item));
    if (!isObject(value)) return value;
    return objectOf(entriesOf(value).map(([name, member]) => [name, rewrite(member, name)]));
  }

  const kept = entriesOf(extensionsOf(node)).filter(([key]) => !ABSORBED.has(key));
  return objectOf(kept.map(([key, value]) => [key, rewrite(value)]));
}
