import type { JsonObject } from '../../openapi/json.js';
import type { Body } from '../../openapi/model/model-types.js';
import { elementOf, fieldsOf, type Field } from '../../openapi/schema/fields.js';
import type { Schema } from '../../openapi/schema/schema.js';
import { SchemaGraph } from '../../openapi/schema/schema-graph.js';
import { valueText } from '../../openapi/schema/schema-label.js';
import type { IndexWriter } from './index-writer.js';
import { none, Role, View } from './search-index.js';

const rowKeywords = [
  'properties',
  'additionalProperties',
  'oneOf',
  'anyOf',
  'discriminator',
  'patternProperties',
  'dependentSchemas',
  'prefixItems',
  'if',
];

/** How many schemas one body may have a copy of. A recursive schema could need any number. */
const mostCopies = 200;

const addsRows = (part: JsonObject): boolean => rowKeywords.some((keyword) => part[keyword] !== undefined);

function viewsOf({ readOnly, writeOnly }: Schema): number {
  return View.all & ~(readOnly ? View.request : 0) & ~(writeOnly ? View.response : 0);
}

/** Writes the rows that a field table shows, for each schema once. */
export class SchemaNodes {
  /** By the object as written. */
  readonly #nodes = new Map<JsonObject, { owner: Schema; node: number }>();
  #graph?: SchemaGraph;

  constructor(
    private readonly writer: IndexWriter,
    private readonly document: JsonObject,
  ) {}

  /** Puts below `user` what a page says of `schema`, and its fields. `description` replaces the schema's. */
  describe(user: number, role: Role, schema: Schema, description?: string): void {
    const element = this.#notes(user, role, schema, description);
    if (element.sources.length === 1) return this.#use(user, element);
    // Parts of an `allOf` that declare the same property can combine in exponentially many ways,
    // so each declaration is followed by itself.
    for (const source of element.sources) {
      this.#graph ??= new SchemaGraph(this.document);
      this.#use(this.writer.node(Role.section, user), this.#graph.schemaOf(source));
    }
  }

  /** As `describe`, for a body that hides some fields. It gets its own copy of the rows, as deep as that matters. */
  describeShown(user: number, schema: Schema, { hides, hidingDepth }: Body): void {
    let copies = 0;
    const copy = (parent: number, role: Role, owner: Schema, fields: Field[]): void => {
      const node = this.#schemaNode(this.#notes(parent, role, owner).name);
      this.writer.use(parent, node);
      for (const field of fields) {
        const row = this.#row(node, field);
        const depth = field.path === '' ? 0 : field.path.split('.').length;
        const children = depth < hidingDepth ? field.children() : [];
        const mayHide =
          depth < hidingDepth && (children.length > 0 || elementOf(field.schema).properties.length > 0);
        if (mayHide && ++copies <= mostCopies) copy(row, Role.fieldNote, field.schema, children);
        else this.describe(row, Role.fieldNote, field.schema);
      }
    };
    copy(user, Role.description, schema, fieldsOf(schema, { hides }));
  }

  /** The map grows while it is read, so the deepest schema needs no deeper stack. */
  writeRows(): void {
    for (const { owner, node } of this.#nodes.values()) {
      for (const field of fieldsOf(owner))
        this.describe(this.#row(node, field), Role.fieldNote, field.schema);
    }
  }

  /** Gives the schema's element. */
  #notes(user: number, role: Role, schema: Schema, description?: string): Schema {
    const element = elementOf(schema);
    const allowed = (schema.enum ?? element.enum)?.map(valueText).join(', ');
    const title = schema.name === undefined ? schema.title : undefined;
    this.writer.texts(role, user, [description ?? schema.description ?? element.description, title, allowed]);
    return element;
  }

  #row(owner: number, { kind, name, schema }: Field): number {
    if (kind === 'property') return this.writer.node(Role.field, owner, name, viewsOf(schema));
    const row = this.writer.node(Role.section, owner);
    if (kind === 'branch') this.writer.texts(Role.fieldNote, row, [name]);
    return row;
  }

  #schemaNode(name: string | undefined): number {
    return this.writer.node(name === undefined ? Role.inlineSchema : Role.namedSchema, none, name);
  }

  #use(user: number, element: Schema): void {
    const { definition, name } = element;
    const count = element.parts.filter(addsRows).length;
    if (count === 0 && name === undefined) return;
    // A reference with a description of its own still has the rows of its target.
    const owner = count === definition.parts.filter(addsRows).length ? definition : element;
    const source = owner.sources[0]!;
    if (!this.#nodes.has(source)) this.#nodes.set(source, { owner, node: this.#schemaNode(name) });
    this.writer.use(user, this.#nodes.get(source)!.node);
  }
}
