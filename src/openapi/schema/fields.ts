import { typeLabel } from './schema-label.js';
import type { Property, Schema } from './schema.js';

export interface FieldView {
  /** A request has no `readOnly` fields, and a response no `writeOnly` ones. */
  direction?: 'request' | 'response';
  hides?: (path: string) => boolean;
}

/** A row of a field table. */
export interface Field {
  /** A property, one branch of a choice, or the values of a map. */
  kind: 'property' | 'branch' | 'entry';
  /** For a branch, its discriminator value, title or type; for an entry, `*`. */
  name: string;
  /** The property names from the root, joined by dots. */
  path: string;
  required: boolean;
  schema: Schema;
  /** The field holds a model that is already open above it. It can still be expanded, a level at a time. */
  isCycle: boolean;
  children(): Field[];
}

/** The rows directly below a schema. Arrays are looked through, so `Pet[]` has the fields of `Pet`. */
export function fieldsOf(schema: Schema, view: FieldView = {}): Field[] {
  return fieldsBelow(schema, view, '', []);
}

/** What an array holds, however deeply it is nested; any other schema is its own element. */
export function elementOf(schema: Schema): Schema {
  const seen = new Set<Schema>();
  let element = schema;
  for (let { items } = element; items && !seen.has(items); { items } = element) {
    seen.add(items);
    element = items;
  }
  return element;
}

export function childPath(path: string, name: string): string {
  return path ? `${path}.${name}` : name;
}

export function visibleProperties(schema: Schema, { direction, hides }: FieldView, path: string): Property[] {
  return schema.properties.filter((property) => {
    if (direction === 'request' && property.schema.readOnly) return false;
    if (direction === 'response' && property.schema.writeOnly) return false;
    return !hides?.(childPath(path, property.name));
  });
}

function fieldsBelow(owner: Schema, view: FieldView, path: string, above: Schema[]): Field[] {
  const element = elementOf(owner);
  const ancestors = [...above, element.definition];

  function field(kind: Field['kind'], name: string, schema: Schema, required = false): Field {
    const ownPath = kind === 'branch' ? path : childPath(path, name);
    let children: Field[] | undefined;
    return {
      kind,
      name,
      path: ownPath,
      required,
      schema,
      isCycle: ancestors.includes(elementOf(schema).definition),
      children: () => (children ??= fieldsBelow(schema, view, ownPath, ancestors)),
    };
  }

  const { additionalProperties: values, choice } = element;
  return [
    ...visibleProperties(element, view, path).map(({ name, schema, required }) =>
      field('property', name, schema, required),
    ),
    ...(values && (values.type || values.choice) ? [field('entry', '*', values)] : []),
    ...(choice?.branches ?? []).map(({ schema, value }) =>
      field('branch', value ?? schema.name ?? schema.title ?? typeLabel(schema), schema),
    ),
  ];
}
