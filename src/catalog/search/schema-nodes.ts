import type { JsonObject } from '../../openapi/json.js';
import { elementOf, fieldsOf } from '../../openapi/schema/fields.js';
import type { Schema } from '../../openapi/schema/schema.js';
import { SchemaGraph } from '../../openapi/schema/schema-graph.js';
import { valueText } from '../../openapi/schema/schema-label.js';
import type { IndexWriter } from './index-writer.js';
import { none, Role, View } from './search-index.js';

const rowKeywords = ['properties', 'additionalProperties', 'oneOf', 'anyOf', 'discriminator'];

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
    const element = elementOf(schema);
    const allowed = (schema.enum ?? element.enum)?.map(valueText).join(', ');
    const title = schema.name === undefined ? schema.title : undefined;
    this.writer.texts(role, user, [description ?? schema.description ?? element.description, title, allowed]);
    if (element.sources.length === 1) return this.#use(user, element);
    // Parts of an `allOf` that declare the same property can combine in exponentially many ways,
    // so each declaration is followed by itself.
    for (const source of element.sources) {
      this.#graph ??= new SchemaGraph(this.document);
      this.#use(this.writer.node(Role.section, user), this.#graph.schemaOf(source));
    }
  }

  /** The map grows while it is read, so the deepest schema needs no deeper stack. */
  writeRows(): void {
    for (const { owner, node } of this.#nodes.values()) {
      for (const { kind, name, schema } of fieldsOf(owner)) {
        const row =
          kind === 'property'
            ? this.writer.node(Role.field, node, name, viewsOf(schema))
            : this.writer.node(Role.section, node);
        if (kind === 'branch') this.writer.texts(Role.fieldNote, row, [name]);
        this.describe(row, Role.fieldNote, schema);
      }
    }
  }

  #use(user: number, element: Schema): void {
    const { definition, name } = element;
    const count = element.parts.filter(addsRows).length;
    if (count === 0 && name === undefined) return;
    // A reference with a description of its own still has the rows of its target.
    const owner = count === definition.parts.filter(addsRows).length ? definition : element;
    const source = owner.sources[0]!;
    if (!this.#nodes.has(source)) {
      const node = this.writer.node(name === undefined ? Role.inlineSchema : Role.namedSchema, none, name);
      this.#nodes.set(source, { owner, node });
    }
    this.writer.use(user, this.#nodes.get(source)!.node);
  }
}
