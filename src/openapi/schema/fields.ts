import { asArray, asObject, entriesOf, isObject, keysOf, stringifyJson, type Json } from '../json.js';
import type { Content, Header, Operation, Parameter, Serialization } from '../model/model-types.js';
import { MAX_NESTING } from '../reading/nesting.js';
import type { Property, Schema } from './schema.js';
import type { Branch, Choice } from './schema-choice.js';
import { typeLabel, valueText } from './schema-label.js';

export interface FieldView {
  /** A request has no `readOnly` fields, and a response no `writeOnly` ones. */
  direction?: 'request' | 'response';
  hides?: (path: string) => boolean;
}

/** The views of an operation's messages. The service sends the request of a webhook or a callback itself. */
export function viewsOf(
  { body }: Operation,
  isEvent = false,
): Record<'request' | 'body' | 'response', FieldView> {
  const direction = isEvent ? 'response' : 'request';
  const response: FieldView = { direction: isEvent ? 'request' : 'response' };
  return { request: { direction }, body: { direction, hides: body?.hides }, response };
}

/** A row of a field table. */
export interface Field {
  /** A property, the values of a map, a position in a tuple, one branch of a choice, or what a condition adds. */
  kind: 'property' | 'entry' | 'position' | 'branch' | 'if' | 'unless';
  /**
   * For an entry, `*` or a pattern; for a branch, its discriminator values, name, title or type; for a condition,
   * its test, such as `kind = company`.
   */
  name: string;
  /** The property names from the root, joined by dots. */
  path: string;
  required: boolean;
  schema: Schema;
  /** For a branch: the one of its owner's `choices` that it belongs to, and itself. */
  choice?: Choice;
  branch?: Branch;
  /** A parameter or a header has a description and examples of its own. */
  header?: Header;
  /** How a parameter, or a field of a form, is written. */
  style?: Serialization & { contentType?: string; in?: string };
  /** The field holds a model that is already open above it. It can still be expanded, a level at a time. */
  isCycle: boolean;
  children(): Field[];
}

/** The rows directly below a schema. Arrays are looked through, so `Pet[]` has the fields of `Pet`. */
export function fieldsOf(schema: Schema, view: FieldView = {}): Field[] {
  return fieldsBelow(schema, view, '', []);
}

export function contentFields({ schema, encoding }: Content, view?: FieldView): Field[] {
  return (schema ? fieldsOf(schema, view) : []).map((field) => ({
    ...field,
    style: encoding.get(field.name),
  }));
}

/** The row of a parameter, or of a response's header. */
export function headerField(header: Header | Parameter, view: FieldView): Field {
  const { name, required, schema } = header;
  const children = fieldsOf(schema, view);
  const style = 'style' in header ? header : undefined;
  return {
    kind: 'property',
    name,
    path: name,
    required,
    schema,
    header,
    style,
    isCycle: false,
    children: () => children,
  };
}

/** A schema, its items if it is a list, their items, and so on. A tuple has no one kind of item. */
export function levelsOf(schema: Schema): Schema[] {
  const levels = [schema];
  for (const level of levels) {
    const { items } = level;
    if (items && !level.tuple && !levels.includes(items) && levels.length < MAX_NESTING) levels.push(items);
  }
  return levels;
}

/** What an array holds, however deeply it is nested; any other schema is its own element. */
export const elementOf = (schema: Schema): Schema => levelsOf(schema).at(-1)!;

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

/** `beside` are the schemas that apply to the same value, as the owner of a choice does to its branch. */
function fieldsBelow(
  owner: Schema,
  view: FieldView,
  path: string,
  above: Schema[],
  beside: Schema[] = [],
): Field[] {
  const element = elementOf(owner);
  const ancestors = [...above, element.definition];
  const owners = element === owner ? beside : [];

  function field(kind: Field['kind'], name: string, schema: Schema, required = false): Field {
    const isMember = kind === 'property' || kind === 'entry';
    const ownPath = isMember ? childPath(path, name) : path;
    let children: Field[] | undefined;
    return {
      kind,
      name,
      path: ownPath,
      required,
      schema,
      isCycle: ancestors.includes(elementOf(schema).definition),
      children: () =>
        (children ??= fieldsBelow(
          schema,
          view,
          ownPath,
          ancestors,
          isMember || kind === 'position' ? [] : [...owners, element],
        )),
    };
  }

  const { additionalProperties: values, choices, tuple, graph } = element;
  const alsoRequired = owners.flatMap(({ required }) => required);
  const rows = visibleProperties(element, view, path).map(({ name, schema, required }) =>
    field('property', name, schema, required || alsoRequired.includes(name)),
  );
  const add = (kind: Field['kind'], name: string, node: Json | undefined): unknown =>
    isObject(node) && rows.push(field(kind, name, graph.schemaOf(node)));
  for (const part of element.parts) {
    for (const [pattern, node] of entriesOf(part.patternProperties)) add('entry', `/${pattern}/`, node);
    for (const [name, node] of entriesOf(part.dependentSchemas)) add('if', `has ${name}`, node);
    if (part.if === undefined) continue;
    add('if', conditionName(part.if), part.then);
    add('unless', conditionName(part.if), part.else);
  }
  if (values && values.sources.some((source) => keysOf(source).length > 0))
    rows.push(field('entry', '*', values));
  tuple?.positions.forEach((schema, index) => rows.push(field('position', `[${index}]`, schema)));
  if (tuple?.rest) rows.push(field('position', `[${tuple.positions.length}…]`, tuple.rest));
  for (const choice of choices) {
    for (const branch of choice.branches)
      rows.push({ ...field('branch', branchName(branch), branch.schema), choice, branch });
  }
  return rows;
}

/** Such as `kind = company, has country`. A test of anything but constants and presence is given as it is written. */
function conditionName(test: Json): string {
  const { properties, required, ...others } = asObject(test);
  const compared = entriesOf(properties).map(([name, node]) => {
    const { const: only, enum: values = only === undefined ? null : [only], ...rest } = asObject(node);
    return (
      Array.isArray(values) && keysOf(rest).length === 0 && `${name} = ${values.map(valueText).join(' | ')}`
    );
  });
  const present = asArray(required)
    .map(valueText)
    .filter((name) => !Object.hasOwn(asObject(properties), name));
  const terms = [...compared, ...present.map((name) => `has ${name}`)];
  const isSimple = terms.length > 0 && terms.every(Boolean) && keysOf(others).length === 0;
  return isSimple ? terms.join(', ') : stringifyJson(test);
}

function branchName({ schema, values }: Branch): string {
  return values.length > 0 ? values.join(', ') : (schema.name ?? schema.title ?? typeLabel(schema));
}

/** The branches of all of a schema's choices. */
export function variantsOf({ choices }: Schema): Schema[] {
  return choices.flatMap(({ branches }) => branches.map(({ schema }) => schema));
}
