import { asObject, asText, entriesOf, type JsonObject } from '../json.js';
import { findTarget } from '../reference.js';
import type { SchemaGraph } from './schema-graph.js';
import { branchesOf } from './schema-parts.js';
import type { Schema } from './schema.js';

export interface Branch {
  schema: Schema;
  /** The value of the discriminator that selects this branch. */
  value?: string;
}

/** The schema's own `properties` apply beside those of the chosen branch. */
export interface Choice {
  /** 'subtypes' are not listed by the schema: they extend it, or its discriminator maps to them. */
  kind: 'oneOf' | 'anyOf' | 'subtypes';
  /** The name of the property that tells the branches apart. */
  discriminator?: string;
  branches: Branch[];
}

export function choiceOf(schema: Schema, graph: SchemaGraph): Choice | undefined {
  const written = schema.keyword('discriminator');
  const discriminator = asText(written) ?? asText(asObject(written).propertyName);
  const values = new Map<Schema, string>();
  for (const [value, reference] of entriesOf(asObject(written).mapping)) {
    const target = findTarget(graph.document, asText(reference) ?? '');
    if (target) values.set(graph.schemaOf(target.value), value);
  }

  const found = listedBranches(schema, graph) ?? subtypes(schema, graph, [...values.keys()]);
  if (!found) return undefined;
  const branches = found.schemas.map((branch) => ({
    schema: branch,
    value: discriminator && (values.get(branch.definition) ?? branch.name),
  }));
  return { kind: found.kind, discriminator, branches };
}

interface Found {
  kind: Choice['kind'];
  schemas: Schema[];
}

function listedBranches(schema: Schema, graph: SchemaGraph): Found | undefined {
  // A subtype inherits the list in which its parent names it, but has no choice left to make.
  const isChosen = (branch: Schema): boolean =>
    branch.definition.sources.some((source: JsonObject) => schema.parts.includes(source));
  for (const part of schema.parts) {
    const schemas = branchesOf(part).map((branch) => graph.schemaOf(branch));
    if (schemas.length > 1 && !schemas.some(isChosen))
      return { kind: part.oneOf ? 'oneOf' : 'anyOf', schemas };
  }
  return undefined;
}

function subtypes({ definition }: Schema, graph: SchemaGraph, mapped: Schema[]): Found | undefined {
  const [source] = definition.sources;
  if (!source?.discriminator) return undefined;
  const schemas = [...new Set([...mapped, ...graph.subtypesOf(source)])].filter(
    (other) => other !== definition,
  );
  return schemas.length > 0 ? { kind: 'subtypes', schemas } : undefined;
}
