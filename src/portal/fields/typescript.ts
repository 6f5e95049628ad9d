import { visibleProperties, childPath, type FieldView } from '../../openapi/schema/fields.js';
import { stringifyJson } from '../../openapi/json.js';
import type { Property, Schema } from '../../openapi/schema/schema.js';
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

function commentOf({ description, deprecated, type, format }: Schema, margin: string): string {
  const isLong = type === 'integer' && format === 'int64';
  const notes = [description, isLong && '(int64: may exceed 2^53)', deprecated && '@deprecated'];
  const text = notes.filter(Boolean).join(' ').replace(/\s+/g, ' ').replaceAll('*/', '*\\/');
  return text && `${margin}/** ${text} */\n`;
}

const grouped = (type: string): string => (/ [|&] /.test(type) ? `(${type})` : type);

class Declarations {
  private readonly taken = new UniqueNames(takenNames);
  private readonly names = new Map<Schema, string>();
  private readonly inlining = new Set<Schema>();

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
    const isInterface =
      schema.types.join() === 'object' && !schema.choice && type.startsWith('{\n') && type.endsWith('}');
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
    this.inlining.add(schema);
    const type = this.expand(schema, margin, path);
    this.inlining.delete(schema);
    return type;
  }

  private expand(schema: Schema, margin: string, path?: string): string {
    if (schema.isFile) return 'Blob';
    if (schema.enum) return schema.enum.map((value) => stringifyJson(value)).join(' | ');
    const { choice, properties } = schema;
    const branches = choice?.branches.map((branch) => this.refer(branch.schema, margin, path)) ?? [];
    const union = [...new Set(branches)].join(' | ');
    if (choice && properties.length === 0) return union;
    const own = schema.types.map((type) => {
      if (type === 'array') return `${grouped(this.refer(schema.items!, margin, path))}[]`;
      return type === 'object' ? this.object(schema, margin, path) : scalars[type];
    });
    const type = [...new Set(own)].join(' | ') || 'unknown';
    return choice ? `${type} & ${grouped(union)}` : type;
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
    const key = plainKey.test(name) ? name : JSON.stringify(name);
    const type = this.refer(schema, margin, path === undefined ? undefined : childPath(path, name));
    return `${commentOf(schema, margin)}${margin}${key}${required ? '' : '?'}: ${type};\n`;
  }
}

/** TypeScript declarations for a schema and for every model that it holds. `name` is for a schema without one. */
export function typeScriptOf(schema: Schema, name: string, view: FieldView = {}): string {
  return new Declarations(view).write(schema, name);
}
