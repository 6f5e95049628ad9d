import { asArray, asObject, entriesOf, isObject, type Json, type JsonObject } from '../json.js';
import { findTarget, ReferenceChains, referenceOf } from '../reference.js';
import { Schema } from './schema.js';

/** Hands out one Schema for each place in a document, which keeps walks over cyclic schemas finite. */
export class SchemaGraph {
  readonly named = new Map<string, Schema>();
  readonly chains: ReferenceChains;
  private readonly names = new Map<JsonObject, string>();
  private readonly ids = new Map<JsonObject, number>();
  private readonly schemas = new Map<JsonObject | string, Schema>();
  private readonly enums = new Map<Json[], JsonObject>();
  private subtypes?: Map<Json | undefined, Schema[]>;

  constructor(readonly document: JsonObject) {
    this.chains = new ReferenceChains(document);
    const definitions = [
      ...entriesOf(document.definitions),
      ...entriesOf(asObject(document.components).schemas),
    ];
    for (const [name, node] of definitions) {
      const source = asObject(node);
      this.names.set(source, name);
      this.named.set(name, this.schemaOf(source));
    }
  }

  /** The schema that all the given nodes describe together. With none, it allows any value. */
  schemaOf(...nodes: (Json | undefined)[]): Schema {
    const objects = nodes.filter(isObject);
    const sources = objects.length > 1 ? [...new Set(objects)] : objects;
    const key = sources.length === 1 ? sources[0]! : sources.map((source) => this.idOf(source)).join();
    let schema = this.schemas.get(key);
    if (!schema) this.schemas.set(key, (schema = new Schema(this, sources)));
    return schema;
  }

  nameOf(node: JsonObject): string | undefined {
    return this.names.get(node);
  }

  /** A schema object that allows just these values: always the same one for the same list. */
  enumOf(values: Json[]): JsonObject {
    const node = this.enums.get(values) ?? { enum: values };
    this.enums.set(values, node);
    return node;
  }

  /** The named schemas that extend a node through `allOf`. */
  subtypesOf(parent: JsonObject): Schema[] {
    this.subtypes ??= this.indexSubtypes();
    return this.subtypes.get(parent) ?? [];
  }

  private indexSubtypes(): Map<Json | undefined, Schema[]> {
    const subtypes = new Map<Json | undefined, Schema[]>();
    for (const node of this.names.keys()) {
      for (const reference of asArray(node.allOf).flatMap((part) => referenceOf(part) ?? [])) {
        const parent = findTarget(this.document, reference)?.value;
        subtypes.set(parent, [...(subtypes.get(parent) ?? []), this.schemaOf(node)]);
      }
    }
    return subtypes;
  }

  private idOf(node: JsonObject): number {
    const id = this.ids.get(node) ?? this.ids.size;
    this.ids.set(node, id);
    return id;
  }
}
