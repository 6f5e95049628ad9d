import { asArray, isObject, type Json, type JsonObject } from '../json.js';
import { findTarget, lastKeyOf, referenceOf, schemaNameOf, type ReferenceChains } from '../reference.js';

export const CHOICE_KEYWORDS = ['oneOf', 'anyOf'] as const;

/** All the schema objects that apply to one value, nearest first. */
export interface SchemaParts {
  parts: JsonObject[];
  /** Whether a `null` branch was dropped from a choice between null and one schema. */
  orNull: boolean;
  /** The name in the first reference that leads nowhere. */
  missing?: string;
}

/** Most schemas are, and every one is read for the search index. */
const isPlain = ({ $ref, allOf, oneOf, anyOf }: JsonObject): boolean => !$ref && !allOf && !oneOf && !anyOf;

/** Follows `$ref`, `allOf`, and any `oneOf` or `anyOf` that leaves no real choice. */
export function collectParts(chains: ReferenceChains, sources: JsonObject[]): SchemaParts {
  if (sources.every(isPlain)) return { parts: sources, orNull: false };
  const parts = new Set<JsonObject>();
  const pending: Json[] = sources.toReversed();
  let orNull = false;
  let missing: string | undefined;
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (!isObject(node) || parts.has(node)) continue;
    parts.add(node);
    for (const keyword of CHOICE_KEYWORDS) {
      if (node[keyword] === undefined) continue;
      const branches = branchesOf(node, keyword);
      if (branches.length < asArray(node[keyword]).length) orNull = true;
      if (branches.length === 1) pending.push(...branches);
    }
    pending.push(...asArray(node.allOf));

    const reference = referenceOf(node);
    if (reference === undefined) continue;
    const end = chains.endOf(reference);
    if (end !== undefined) pending.push(end);
    else missing ??= lastKeyOf(reference);
  }
  return { parts: [...parts], orNull, missing };
}

/** The branches of a node's `oneOf` or `anyOf`, without those that only allow null. */
export function branchesOf(node: JsonObject, keyword: 'oneOf' | 'anyOf'): JsonObject[] {
  return asArray(node[keyword])
    .filter(isObject)
    .filter((branch) => !isOnlyNull(branch));
}

function isOnlyNull({ type, enum: values }: JsonObject): boolean {
  const types = Array.isArray(type) ? type : [type];
  return (
    types.every((name) => name === 'null') || (asArray(values).length === 1 && asArray(values)[0] === null)
  );
}

export interface Definition {
  node: JsonObject;
  name?: string;
}

/** The schema that a node stands for: itself, or what it refers to if it adds no structure of its own. */
export function definitionOf(document: JsonObject, start: JsonObject): Definition {
  if (isPlain(start)) return { node: start };
  const seen = new Set<JsonObject>();
  let node = start;
  while (!seen.has(node) && !node.properties && !node.items) {
    seen.add(node);
    const reference = referenceOf(node);
    const target = reference === undefined ? undefined : findTarget(document, reference);
    const next = target ? target.value : soleMember(node);
    if (!isObject(next)) break;
    const name = target && schemaNameOf(target);
    if (name !== undefined) return { node: next, name };
    node = next;
  }
  return { node };
}

const STRUCTURE = ['$ref', 'properties', 'items', 'allOf', 'oneOf', 'anyOf', 'additionalProperties'];

/** Generators wrap a reference in `allOf` or `anyOf` to describe it or to make it nullable. */
function soleMember(node: JsonObject): JsonObject | undefined {
  const structural = asArray(node.allOf)
    .filter(isObject)
    .filter((part) => STRUCTURE.some((keyword) => part[keyword] !== undefined));
  const members = [...structural, ...CHOICE_KEYWORDS.flatMap((keyword) => branchesOf(node, keyword))];
  return members.length === 1 ? members[0] : undefined;
}
