import { copyJson, entriesOf, objectOf, type JsonObject } from '../json.js';
import { extensionsOf } from '../model/extensions.js';
import { walk } from '../walk.js';
import type { SchemaComponents } from './schema-components.js';

/** Extensions that an upgraded document says in standard fields, or whose content it has taken in. */
const ABSORBED = new Set(['x-nullable', 'x-example', 'x-webhooks', 'x-bundled']);

/** A node's extensions. Validators follow a `$ref` even there, so those are kept pointing at their schemas. */
export function writeExtensions(node: JsonObject, components: SchemaComponents): JsonObject {
  const kept = entriesOf(extensionsOf(node)).filter(([key]) => !ABSORBED.has(key));
  const copy = objectOf(kept.map(([key, value]) => [key, copyJson(value)]));
  walk(copy, 'Data', (each) => {
    if (typeof each.$ref === 'string') each.$ref = components.rewriteReference(each.$ref);
  });
  return copy;
}
