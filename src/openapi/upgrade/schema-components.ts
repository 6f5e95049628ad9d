import { compact, isObject, type Json, type JsonObject } from '../json.js';
import { findTarget, lastKeyOf, schemaNameOf } from '../reference.js';
import type { Schema } from '../schema/schema.js';
import { SchemaGraph } from '../schema/schema-graph.js';
import { componentName, componentNames, UniqueNames } from '../unique-names.js';
import type { Renaming } from './clashes.js';
import { mapOf } from './write-message.js';
import { writeSchema } from './write-schema.js';

export const SCHEMA_FOLDER = '#/components/schemas/';

interface Component {
  name: string;
  originalName?: string;
  node: Json;
}

/** The `components.schemas` of an upgraded document, where every schema reference ends up pointing. */
export class SchemaComponents {
  readonly graph: SchemaGraph;
  private readonly components = new Map<string, Component>();
  private readonly unique: UniqueNames;

  constructor(
    private readonly document: JsonObject,
    private readonly rename: Renaming,
  ) {
    this.graph = new SchemaGraph(document);
    const names = componentNames([...this.graph.named.keys()]);
    this.unique = new UniqueNames(names.values());
    for (const [originalName, { sources }] of this.graph.named) {
      const name = names.get(originalName) ?? originalName;
      this.components.set(`named ${originalName}`, { name, originalName, node: sources[0] ?? {} });
    }
  }

  write({ sources }: Schema): Json {
    return writeSchema(sources[0] ?? {}, this);
  }

  referenceToNamed(name: string): string {
    return this.referenceTo(`named ${name}`, name, {});
  }

  /** A target that is not a named schema becomes one, because its place in the document may not survive. */
  rewriteReference(reference: string): string {
    const target = findTarget(this.document, reference);
    const wanted = lastKeyOf(reference);
    if (!target) {
      const placeholder = { $comment: `The service refers to "${wanted}" but does not define it.` };
      return this.referenceTo(`missing ${wanted}`, wanted, placeholder);
    }
    const name = schemaNameOf(target);
    if (name !== undefined) return this.referenceToNamed(name);
    return this.referenceTo(`at ${JSON.stringify(target.keys)}`, wanted, target.value);
  }

  /** Call this last: writing anything else can add components. */
  writeAll(): JsonObject | undefined {
    const written: [string, Json][] = [];
    for (const { name, originalName = name, node } of this.components.values()) {
      const schema = writeSchema(node, this);
      const title = name === originalName ? undefined : originalName;
      written.push([
        this.rename('schema', name),
        isObject(schema) ? { ...compact({ title }), ...schema } : schema,
      ]);
    }
    return mapOf(written);
  }

  private referenceTo(key: string, wanted: string, node: Json): string {
    const component = this.components.get(key) ?? { name: this.unique.claim(componentName(wanted)), node };
    this.components.set(key, component);
    return SCHEMA_FOLDER + this.rename('schema', component.name);
  }
}
