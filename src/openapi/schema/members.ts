import { asText, entriesOf, isObject, member, objectOf, type Json } from '../json.js';
import { childPath, variantsOf } from './fields.js';
import type { Schema } from './schema.js';
import type { Choice } from './schema-choice.js';

/** The schemas, and all of their variants that a value may be of. */
export function withVariants(alternatives: Schema[], value: Json = null): Schema[] {
  const schemas = new Set(alternatives);
  for (const schema of schemas) {
    const tagged = taggedVariants(schema.choices, value);
    const isDecided = tagged.length === schema.choices.length;
    for (const variant of isDecided ? tagged : variantsOf(schema)) schemas.add(variant);
  }
  return [...schemas];
}

/** The variants that a value names in its discriminators. */
export function taggedVariants(choices: Choice[], value: Json): Schema[] {
  return choices.flatMap(({ discriminator, branches }) => {
    const tag = discriminator && isObject(value) ? asText(member(value, discriminator)) : undefined;
    return branches.find(({ values }) => tag !== undefined && values.includes(tag))?.schema ?? [];
  });
}

const fields = new WeakMap<Schema, Map<string, Schema>>();

/** What each of the schemas declares for a field. */
export function fieldSchemas(schemas: Schema[], name: string): Schema[] {
  return schemas.flatMap((owner) => {
    if (!fields.has(owner))
      fields.set(owner, new Map(owner.properties.map((each) => [each.name, each.schema])));
    return fields.get(owner)!.get(name) ?? [];
  });
}

/** In a tuple, each position has a schema of its own. */
export function itemSchema(list: Schema, index: number): Schema | undefined {
  const { tuple } = list;
  return tuple ? (tuple.positions[index] ?? tuple.rest ?? list.graph.schemaOf()) : list.items;
}

/** `path` is like `lines[].sku`, and empty for the whole value. Undefined leaves a field out. */
export type Edit = (value: Json, schema: Schema, path: string) => Json | undefined;

/** A copy of a value, in which each part that its schema describes is edited, from the outside in. */
export function edited(schema: Schema | undefined, given: Json, edit: Edit, path = ''): Json | undefined {
  if (!schema) return given;
  const value = edit(given, schema, path);
  if (!isObject(value) && !Array.isArray(value)) return value;
  const schemas = withVariants([schema], value);
  if (Array.isArray(value)) {
    const list = schemas.find(({ items }) => items) ?? schema;
    return value.map((item, index) => edited(itemSchema(list, index), item, edit, `${path}[]`) ?? item);
  }
  return objectOf(
    entriesOf(value).map(([name, child]) => {
      const field = fieldSchemas(schemas, name)[0] ?? (schema.additionalProperties || undefined);
      return [name, edited(field, child, edit, childPath(path, name))];
    }),
  );
}
