import { asText, entriesOf, isObject, member, type Json, type JsonObject } from '../json.js';
import { childPath, variantsOf } from '../schema/fields.js';
import { allowsType, jsonTypeOf } from '../schema/json-type.js';
import type { Schema } from '../schema/schema.js';
import type { Choice } from '../schema/schema-choice.js';
import { safeName, type CallFinding } from './finding.js';

export type Direction = 'request' | 'response';

/** Deeper values are not checked, so that no body can exhaust the stack. */
const MAX_DEPTH = 32;

/**
 * How a JSON body differs from its schema; each `location` is a path in the body. It is quiet wherever real
 * documents are merely loose: `null` fits everywhere, and a value may mix the variants of a choice.
 */
export function checkBody(schema: Schema, value: Json, direction: Direction, root = ''): CallFinding[] {
  const findings = new Map<string, CallFinding>();
  const report = (finding: CallFinding): void =>
    void findings.set(`${finding.code} ${finding.location}`, finding);

  /** The value is to fit any one of `alternatives`. */
  function check(alternatives: Schema[], node: Json, location: string, depth: number): void {
    if (node === null || depth > MAX_DEPTH) return;
    const { schemas, leaves } = withVariants(alternatives, node);
    if (leaves.some(saysNothing) && !schemas.some(({ properties }) => properties.length > 0)) return;
    const actual = jsonTypeOf(node);
    const types = [...new Set(schemas.flatMap((each) => each.types))];
    if (!allowsType(types, actual))
      return report({ code: 'wrong-type', location, expected: types.join(' | '), actual });
    if (Array.isArray(node)) {
      if (schemas.some((each) => each.keyword('prefixItems'))) return;
      const items = schemas.flatMap((each) => each.items ?? []);
      for (const item of node) check(items, item, `${location}[]`, depth + 1);
    } else if (isObject(node)) {
      checkMembers(schemas, node, location, depth);
      if (alternatives.length === 1) checkRequired(alternatives[0]!, node, location);
    }
  }

  function checkMembers(schemas: Schema[], node: JsonObject, location: string, depth: number): void {
    const isMap = schemas.some(takesAnyKey);
    const maps = schemas.flatMap(({ additionalProperties: values }) => values || []);
    const tags = schemas.flatMap(({ choices }) => choices.map(({ discriminator }) => discriminator));
    const unlisted: string[] = [];
    for (const [name, child] of entriesOf(node)) {
      const declared = schemas.flatMap(
        ({ properties }) => properties.find((each) => each.name === name)?.schema ?? [],
      );
      if (declared.length > 0) check(declared, child, childPath(location, name), depth + 1);
      else if (maps.length > 0) check(maps, child, childPath(location, '*'), depth + 1);
      else if (!isMap && child !== null && !tags.includes(name)) unlisted.push(name);
    }
    // An object with none of its documented fields is likely to be a map, whose keys are data.
    const isForeign = unlisted.length === Object.keys(node).length;
    for (const name of unlisted) {
      report({ code: 'undocumented-field', location: childPath(location, isForeign ? '*' : safeName(name)) });
    }
  }

  function checkRequired(owner: Schema, node: JsonObject, location: string): void {
    for (const { properties } of [owner, ...taggedVariants(owner.choices, node)]) {
      for (const { name, required, schema: field } of properties) {
        // Jackson may be set to leave out a null.
        const mayBeAbsent =
          field.nullable ||
          (direction === 'request' ? field.readOnly || field.default !== undefined : field.writeOnly);
        if (required && !mayBeAbsent && member(node, name) === undefined) {
          report({ code: 'missing-field', location: childPath(location, name) });
        }
      }
    }
  }

  check([schema], value, root, 0);
  return [...findings.values()];
}

/** The schemas with all the variants that the value may be of, and those of them that leave no choice. */
function withVariants(alternatives: Schema[], value: Json): { schemas: Schema[]; leaves: Schema[] } {
  const schemas = new Set(alternatives);
  for (const schema of schemas) {
    const tagged = taggedVariants(schema.choices, value);
    const isDecided = tagged.length === schema.choices.length;
    for (const variant of isDecided ? tagged : variantsOf(schema)) schemas.add(variant);
  }
  return { schemas: [...schemas], leaves: [...schemas].filter(({ choices }) => choices.length === 0) };
}

export function taggedVariants(choices: Choice[], value: Json): Schema[] {
  return choices.flatMap(({ discriminator, branches }) => {
    const tag = discriminator && isObject(value) ? asText(member(value, discriminator)) : undefined;
    return branches.find(({ values }) => tag !== undefined && values.includes(tag))?.schema ?? [];
  });
}

/** Generators write a bare `object` for Java's `Object`, which may be anything. */
export function saysNothing({ types, properties, additionalProperties, choices, isFile }: Schema): boolean {
  const isBareObject = types.join() === 'object' && properties.length === 0 && !additionalProperties;
  return isFile || ((types.length === 0 || isBareObject) && choices.length === 0);
}

function takesAnyKey(schema: Schema): boolean {
  const isOpen =
    schema.keyword('additionalProperties') === true || schema.keyword('patternProperties') !== undefined;
  return isOpen || schema.missing !== undefined || (schema.type === 'object' && saysNothing(schema));
}
