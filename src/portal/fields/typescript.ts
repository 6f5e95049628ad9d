import { stringifyJson } from '../../openapi/json.js';
import { textsOf } from '../../openapi/schema/field-notes.js';
import { visibleProperties, childPath, type FieldView } from '../../openapi/schema/fields.js';
import type { Property, Schema } from '../../openapi/schema/schema.js';
import type { Branch, Choice } from '../../openapi/schema/schema-choice.js';
import { UniqueNames } from '../../openapi/unique-names.js';

/** Types that the output refers to, or that a model of the same name would merge with or hide. */
const takenNames = [
  'Array',
  'Blob',
  'Boolean',
  'Date',
  'Map',
  'Number',
  'Object',
  'Promise',
  'Record',
  'String',
];
const plainKey = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;
const scalars = { string: 'string', integer: 'number', number: 'number', boolean: 'boolean' };

/** `Reply«List«item»»` becomes `ReplyListItem`. The capital keeps it from being a keyword. */
function identifierOf(name: string): string {
  const words = name.match(/\p{ID_Continue}+/gu) ?? [];
  const joined = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
  return plainKey.test(joined) ? joined : `Type${joined}`;
}

function commentOf(schema: Schema, margin: string, name?: string): string {
  const { deprecated, type, format, description = textsOf({ name, schema })[0] } = schema;
  const isLong = type === 'integer' && format === 'int64';
  const notes = [description, isLong && '(int64: may exceed 2^53)', deprecated && '@deprecated'];
  const text = notes.filter(Boolean).join(' ').replace(/\s+/g, ' ').replaceAll('*/', '*\\/');
  return text && `${margin}/** ${text} */\n`;
}

const grouped = (type: string): string => (/ [|&] /.test(type) ? `(${type})` : type);

const keyOf = (name: string): string => (plainKey.test(name) ? name : JSON.stringify(name));
const propertyOf = ({ properties }: Schema, name: string): Schema | undefined =>
  properties.find((property) => property.name === name)?.schema;

/** The values of the discriminator that select a branch, unless its own type says as much or contradicts them. */
function tagValues({ schema, values }: Branch, discriminator: string): string[] {
  const declared = propertyOf(schema, discriminator);
  if (declared?.type && declared.type !== 'string') return [];
  const possible = values.filter((value) => declared?.enum?.includes(value) ?? true);
  return possible.length === declared?.enum?.length ? [] : possible;
}

/** In a `oneOf`, a branch rules out each property that would make another branch match too. */
function excludedBy({ requires }: Branch, { kind, branches }: Choice): string[] {
  if (kind !== 'oneOf') return [];
  const lacking = branches.map((other) => other.requires.filter((name) => !requires.includes(name)));
  const names = new Set(lacking.filter(({ length }) => length === 1).flat());
  return Array.from(names, (name) => `${keyOf(name)}?: never`);
}

/** Schemas that extend each other in a circle merge into millions of different ones, none with a name. */
const mostInlined = { depth: 32, objects: 5000 };

class Declarations {
  private readonly taken = new UniqueNames(takenNames);
  private readonly names = new Map<Schema, string>();
  private readonly inlining = new Set<Schema>();

  private inlinedObjects = 0;

  constructor(private readonly view: FieldView) {}

  write(root: Schema, rootName: string): string {
    const isModel = root.name !== undefined && !this.hidesAny(root);
    if (isModel) this.nameOf(root.definition);
    const own = isModel ? [] : [this.declare(this.taken.claim(identifierOf(rootName)), root, '')];
    // The map grows while it is walked, until every model that is referred to has been declared.
    for (const [model, name] of this.names) own.push(this.declare(name, model));
    return `${own.join('\n\n')}\n`;
  }

  private hidesAny({ properties }: Schema): boolean {
    return properties.some(({ name }) => this.view.hides?.(name));
  }

  private nameOf(model: Schema): string {
    const name = this.names.get(model) ?? this.taken.claim(identifierOf(model.name ?? ''));
    this.names.set(model, name);
    return name;
  }

  /** Only the root has a `path`: a model may be used in several places, so nothing is hidden in it. */
  private declare(name: string, schema: Schema, path?: string): string {
    const type = this.expand(schema, '', path);
    const isPlain = schema.choices.length + schema.requirements.length === 0;
    const isInterface =
      schema.types.join() === 'object' && isPlain && type.startsWith('{\n') && type.endsWith('}');
    const declaration = isInterface ? `interface ${name} ${type}` : `type ${name} = ${type};`;
    return `${commentOf(schema, '')}export ${declaration}`;
  }

  private refer(schema: Schema, margin: string, path?: string): string {
    const type =
      schema.name === undefined ? this.inline(schema, margin, path) : this.nameOf(schema.definition);
    return schema.nullable ? `${type} | null` : type;
  }

  /** A schema without a name can still hold itself, through a `$ref` to its place in the document. */
  private inline(schema: Schema, margin: string, path?: string): string {
    if (this.inlining.has(schema)) return 'unknown';
    if (
      (schema.properties.length > 0 || schema.tuple) &&
      (++this.inlinedObjects > mostInlined.objects || this.inlining.size > mostInlined.depth)
    )
      return 'unknown /* nested too deeply to list */';
    this.inlining.add(schema);
    const type = this.expand(schema, margin, path);
    this.inlining.delete(schema);
    return type;
  }

  private expand(schema: Schema, margin: string, path?: string): string {
    if (schema.isFile) return 'Blob';
    if (schema.enum) return schema.enum.map((value) => stringifyJson(value)).join(' | ');
    const { choices, requirements, properties, items } = schema;
    const unions = [...choices, ...requirements].map((choice) => this.union(choice, schema, margin, path));
    const saysMore = choices.length === 0 || properties.length > 0 || items?.type !== undefined;
    const all = saysMore ? [this.own(schema, margin, path), ...unions] : unions;
    if (all.length === 1) return all[0]!.join(' | ');
    return all.map((types) => (types.length > 1 ? `(${types.join(' | ')})` : types[0])).join(' & ');
  }

  private own(schema: Schema, margin: string, path?: string): string[] {
    const types = schema.types.map((type) => {
      if (type === 'array') return this.array(schema, margin, path);
      return type === 'object' ? this.object(schema, margin, path) : scalars[type];
    });
    return types.length > 0 ? [...new Set(types)] : ['unknown'];
  }

  private array({ items, tuple }: Schema, margin: string, path?: string): string {
    const listOf = (item: Schema): string => `${grouped(this.refer(item, margin, path))}[]`;
    if (!tuple) return listOf(items!);
    const positions = tuple.positions.map((position) => this.refer(position, margin, path));
    return `[${[...positions, ...(tuple.rest ? [`...${listOf(tuple.rest)}`] : [])].join(', ')}]`;
  }

  private union(choice: Choice, owner: Schema, margin: string, path?: string): string[] {
    const isRequirement = owner.requirements.includes(choice);
    const types = choice.branches.map((branch) => {
      const members = this.branchMembers(branch, choice, owner, margin);
      if (isRequirement) return `{ ${[...members, ...excludedBy(branch, choice)].join('; ')} }`;
      const type = this.refer(branch.schema, margin, path);
      return members.length > 0 ? `(${grouped(type)} & { ${members.join('; ')} })` : type;
    });
    return [...new Set(types)];
  }

  /** What choosing a branch says of the properties beside the choice. */
  private branchMembers(branch: Branch, { discriminator }: Choice, owner: Schema, margin: string): string[] {
    const members = new Map<string, string>();
    for (const name of branch.requires) {
      const declared = propertyOf(owner, name);
      members.set(name, declared ? this.refer(declared, margin) : 'unknown');
    }
    const values = discriminator === undefined ? [] : tagValues(branch, discriminator);
    if (values.length > 0)
      members.set(discriminator!, values.map((value) => JSON.stringify(value)).join(' | '));
    return Array.from(members, ([name, type]) => `${keyOf(name)}: ${type}`);
  }

  private object(schema: Schema, margin: string, path?: string): string {
    const view = path === undefined ? { direction: this.view.direction } : this.view;
    const properties = visibleProperties(schema, view, path ?? '');
    const values = schema.additionalProperties;
    if (properties.length === 0)
      return `{ [key: string]: ${values ? this.refer(values, margin) : 'unknown'} }`;
    const members = properties.map((property) => this.member(property, `${margin}  `, path));
    if (values) members.push(`${margin}  [key: string]: unknown;\n`);
    return `{\n${members.join('')}${margin}}`;
  }

  private member({ name, required, schema }: Property, margin: string, path?: string): string {
    const type = this.refer(schema, margin, path === undefined ? undefined : childPath(path, name));
    return `${commentOf(schema, margin, name)}${margin}${keyOf(name)}${required ? '' : '?'}: ${type};\n`;
  }
}

/** TypeScript declarations for a schema and for every model that it holds. `name` is for a schema without one. */
export function typeScriptOf(schema: Schema, name: string, view: FieldView = {}): string {
  return new Declarations(view).write(schema, name);
}
