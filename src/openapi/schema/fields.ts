import type { Property, Schema } from './schema.js';
import type { Branch, Choice } from './schema-choice.js';
import { typeLabel } from './schema-label.js';

export interface FieldView {
  /** A request has no `readOnly` fields, and a response no `writeOnly` ones. */
  direction?: 'request' | 'response';
  hides?: (path: string) => boolean;
}

/** A row of a field table. */
export interface Field {
  /** A property, one branch of a choice, or the values of a map. */
  kind: 'property' | 'branch' | 'entry';
  /** For a branch, its discriminator values, name, title or type; for an entry, `*`. */
  name: string;
  /** The property names from the root, joined by dots. */
  path: string;
  required: boolean;
  schema: Schema;
  /** For a branch: the one of its owner's `choices` that it belongs to, and itself. */
  choice?: Choice;
  branch?: Branch;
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
  if (!schema.items) return schema;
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

  const { additionalProperties: values, choices } = element;
  return [
    ...visibleProperties(element, view, path).map(({ name, schema, required }) =>
      field('property', name, schema, required),
    ),
    ...(values && (values.type || values.choices.length > 0) ? [field('entry', '*', values)] : []),
    ...choices.flatMap((choice) =>
      choice.branches.map((branch) => ({
        ...field('branch', branchName(branch), branch.schema),
        choice,
        branch,
      })),
    ),
  ];
}

function branchName({ schema, values }: Branch): string {
  return values.length > 0 ? values.join(', ') : (schema.name ?? schema.title ?? typeLabel(schema));
}

/** The branches of all of a schema's choices. */
export function variantsOf({ choices }: Schema): Schema[] {
  return choices.flatMap(({ branches }) => branches.map(({ schema }) => schema));
}
