import { asObject, asText, entriesOf, type JsonObject } from '../json.js';
import { findTarget } from '../reference.js';
import type { Schema } from './schema.js';
import type { SchemaGraph } from './schema-graph.js';
import { branchesOf, CHOICE_KEYWORDS } from './schema-parts.js';

export interface Branch {
  schema: Schema;
  /** The values of the discriminator that select this branch. */
  values: string[];
  /** The properties that it requires without declaring them, since they stand beside the choice. */
  requires: string[];
}

/** The schema's own `properties` apply beside those of the chosen branch. */
export interface Choice {
  /** 'subtypes' are not listed by the schema: they extend it, or its discriminator maps to them. */
  kind: 'oneOf' | 'anyOf' | 'subtypes';
  /** The name of the property that tells the branches apart. */
  discriminator?: string;
  branches: Branch[];
}

/** Every choice that applies to a value. Each is made independently of the others. */
export function choicesOf(schema: Schema, graph: SchemaGraph): Choice[] {
  const lists = listedChoices(schema, graph);
  const declaring = schema.parts.find((part) => part.discriminator !== undefined);
  if (lists.length === 0) {
    const subtypes = declaring && subtypesOf(schema, declaring, graph);
    return subtypes ? [subtypes] : [];
  }
  // A discriminator that stands beside no list belongs to the first list that has branches to tell apart.
  const isAdrift = declaring !== undefined && !lists.some(({ part }) => part === declaring);
  const adopter = isAdrift ? lists.find(({ schemas }) => !schemas.every(onlyRequires)) : undefined;
  return lists.map((list) =>
    choiceOf(list.kind, list.schemas, readDiscriminator(list === adopter ? declaring : list.part, graph)),
  );
}

/** Whether a choice only says which properties must be there, as in "email or phone". */
export function isRequirement({ branches }: Choice): boolean {
  return branches.every(({ schema }) => onlyRequires(schema));
}

const BESIDE_REQUIRED = /^(required|type|title|description|\$ref|\$comment|x-.*)$/;

function onlyRequires({ required, parts }: Schema): boolean {
  return (
    required.length > 0 && parts.every((part) => Object.keys(part).every((key) => BESIDE_REQUIRED.test(key)))
  );
}

interface List {
  part: JsonObject;
  kind: Choice['kind'];
  schemas: Schema[];
}

function listedChoices({ parts }: Schema, graph: SchemaGraph): List[] {
  // A subtype inherits the list in which its parent names it, but has no choice left to make.
  const isChosen = (branch: Schema): boolean =>
    branch.definition.sources.some((source) => parts.includes(source));
  return parts.toReversed().flatMap((part) =>
    CHOICE_KEYWORDS.flatMap((kind) => {
      const schemas = branchesOf(part, kind).map((branch) => graph.schemaOf(branch));
      return schemas.length > 1 && !schemas.some(isChosen) ? [{ part, kind, schemas }] : [];
    }),
  );
}

function subtypesOf({ definition }: Schema, declaring: JsonObject, graph: SchemaGraph): Choice | undefined {
  const [source] = definition.sources;
  if (!source?.discriminator) return undefined;
  const discriminator = readDiscriminator(declaring, graph);
  const schemas = new Set([...discriminator.mapping.keys(), ...graph.subtypesOf(source)]);
  schemas.delete(definition);
  return schemas.size > 0 ? choiceOf('subtypes', [...schemas], discriminator) : undefined;
}

interface Discriminator {
  name?: string;
  mapping: Map<Schema, string[]>;
}

function readDiscriminator(part: JsonObject | undefined, graph: SchemaGraph): Discriminator {
  const written = part?.discriminator;
  const mapping = new Map<Schema, string[]>();
  for (const [value, reference] of entriesOf(asObject(written).mapping)) {
    const target = findTarget(graph.document, asText(reference) ?? '');
    const schema = target && graph.schemaOf(target.value);
    if (schema) mapping.set(schema, [...(mapping.get(schema) ?? []), value]);
  }
  return { name: asText(written) ?? asText(asObject(written).propertyName), mapping };
}

function choiceOf(kind: Choice['kind'], schemas: Schema[], { name, mapping }: Discriminator): Choice {
  const branches = schemas.map((schema) => {
    const implied = schema.name === undefined ? [] : [schema.name];
    const values = name === undefined ? [] : (mapping.get(schema.definition) ?? implied);
    return { schema, values, requires: schema.undeclaredRequired };
  });
  return { kind, discriminator: name, branches };
}
