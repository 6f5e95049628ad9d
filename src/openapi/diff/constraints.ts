import { asArray, asObject, asText, entriesOf, isObject, type Json, type JsonObject } from '../json.js';
import { SUBSCHEMAS } from '../node-types.js';
import type { Schema } from '../schema/schema.js';
import type { Choice } from '../schema/schema-choice.js';
import { declaredTypes } from '../schema/schema-keywords.js';
import { UniqueNames } from '../unique-names.js';
import type { Differences, InnerPair } from './differences.js';
import { match } from './matching.js';
import { isNote, type Finding } from './rules.js';
import { overlap } from './types.js';
import { allowedValues } from './values.js';

/** What a value must meet besides its type, limits, properties and variants. */
interface Constraint {
  label: string;
  schema?: Schema;
  /** A wider schema may refuse more values there. */
  isInverted?: boolean;
}

const SCHEMA_MAPS = ['patternProperties', 'dependentSchemas'];
/** Each name doubles the cases to try. */
const MAX_REQUIREMENT_NAMES = 12;

export function compareConstraints(before: Schema, after: Schema): Differences {
  const { pairs, removed, added } = match(constraintsOf(before), constraintsOf(after), ({ label }) => label);
  const inner = pairs.flatMap(([old, { label, schema, isInverted }]): InnerPair[] => {
    if (!schema) return [];
    const finding: Finding = { code: 'constraint-changed', to: label };
    const guard = isInverted
      ? { finding, when: (each: Finding) => !isNote(each), isInstead: true }
      : undefined;
    return [{ step: `(${label})`, before: old.schema, after: schema, guard }];
  });
  const findings = [
    ...removed.map(({ label }): Finding => ({ code: 'constraint-removed', from: label })),
    ...added.map(({ label }): Finding => ({ code: 'constraint-added', to: label })),
    ...compareRequirements(before, after),
    ...compareClosedParts(before, after),
  ];
  return { findings, inner: [...inner, ...tuplePairs(before, after)] };
}

/** Beyond its `prefixItems`, an array's items are those of `items`. */
function tuplePairs(before: Schema, after: Schema): InnerPair[] {
  const [old, now] = [before, after].map((schema) => asArray(schema.keyword('prefixItems'))) as [
    Json[],
    Json[],
  ];
  return Array.from({ length: Math.max(old.length, now.length) }, (_, index) => ({
    step: `[${index}]`,
    before: before.graph.schemaOf(old[index] ?? before.keyword('items')),
    after: after.graph.schemaOf(now[index] ?? after.keyword('items')),
  }));
}

function constraintsOf(schema: Schema): Constraint[] {
  const { parts, limits, graph } = schema;
  const labels = new UniqueNames();
  const ofSchema = (label: string, node: Json | undefined): Constraint[] => {
    if (node === false) return [{ label: `${label}: false` }];
    if (!isObject(node)) return [];
    return [
      {
        label: labels.claim(label),
        schema: graph.schemaOf(node),
        isInverted: label === 'not' || label === 'if',
      },
    ];
  };
  const ofValue = (part: JsonObject, keyword: string, compared?: Json): Constraint[] => {
    const value = asText(part[keyword]);
    return value === undefined || value === asText(compared) ? [] : [{ label: `${keyword} ${value}` }];
  };
  return parts.flatMap((part) => [
    ...SUBSCHEMAS.flatMap((keyword) => ofSchema(keyword, part[keyword])),
    ...SCHEMA_MAPS.flatMap((keyword) =>
      entriesOf(part[keyword]).flatMap(([name, node]) => ofSchema(`${keyword} ${name}`, node)),
    ),
    ...entriesOf(part.properties).flatMap(([name, node]) => (node === false ? ofSchema(name, node) : [])),
    ...entriesOf(part.dependentRequired).flatMap(([name, needed]) =>
      asArray(needed).map((other) => ({ label: `dependentRequired ${name}: ${asText(other)}` })),
    ),
    ...(schema.isFile ? [] : [...ofValue(part, 'contentEncoding'), ...ofValue(part, 'contentMediaType')]),
    ...ofValue(part, 'minContains'),
    ...ofValue(part, 'maxContains'),
    ...(parts.length > 1 ? contradictionsOf(part, schema) : []),
    // `limits` holds one of each, although every part of an `allOf` may set its own.
    ...ofValue(part, 'pattern', limits.pattern),
    ...ofValue(part, 'multipleOf', limits.multipleOf),
  ]);
}

/** A part of an `allOf` that shares no type or value with the nearest one leaves no value valid. */
function contradictionsOf(part: JsonObject, whole: Schema): Constraint[] {
  const own = whole.graph.schemaOf(part);
  const types = declaredTypes(part);
  const [values, allowed] = [allowedValues(own), allowedValues(whole)];
  if (types.length > 0 && !whole.isFile && !overlap({ types }, whole))
    return [{ label: `type ${types.join()}` }];
  const isApart =
    values && allowed && own.type === whole.type && ![...values].some((value) => allowed.has(value));
  return isApart ? [{ label: `enum ${[...values].sort().join()}` }] : [];
}

/** Decides "email or phone" exactly, by trying each set of the properties that are named. */
function compareRequirements(before: Schema, after: Schema): Finding[] {
  const [from, to] = [before, after].map(({ requirements }) => requirements.map(labelOf).sort().join(', '));
  if (from === to) return [];
  const branches = [...before.requirements, ...after.requirements].flatMap((choice) => choice.branches);
  const names = [...new Set(branches.flatMap(({ requires }) => requires))];
  if (names.length > MAX_REQUIREMENT_NAMES) return [{ code: 'constraint-changed', to: to || from }];

  const cases = Array.from({ length: 2 ** names.length }, (_, bits) =>
    names.filter((_, index) => bits & (1 << index)),
  );
  const refusesMore = (one: Schema, other: Schema): boolean => {
    const needed = other.required.filter((name) => names.includes(name));
    const isComplete = (present: string[]): boolean => needed.every((name) => present.includes(name));
    return cases.some((present) => isComplete(present) && meets(other, present) && !meets(one, present));
  };
  const findings: Finding[] = [];
  if (refusesMore(after, before)) findings.push({ code: 'constraint-added', to });
  if (refusesMore(before, after)) findings.push({ code: 'constraint-removed', from });
  return findings;
}

function meets({ requirements }: Schema, present: string[]): boolean {
  return requirements.every(({ kind, branches }) => {
    const met = branches.filter(({ requires }) => requires.every((name) => present.includes(name))).length;
    return kind === 'oneOf' ? met === 1 : met > 0;
  });
}

function labelOf({ kind, branches }: Choice): string {
  const alternatives = branches.map(({ requires }) => requires.toSorted().join(' + '));
  return `${kind}(${alternatives.sort().join(', ')})`;
}

/** `additionalProperties: false` in one part of an `allOf` also refuses what only the other parts declare. */
function compareClosedParts(before: Schema, after: Schema): Finding[] {
  if (after.additionalProperties !== false || before.additionalProperties !== false) return [];
  const refuses = ({ parts }: Schema, name: string): boolean =>
    parts.some(
      (part) => part.additionalProperties === false && !Object.hasOwn(asObject(part.properties), name),
    );
  const kept = new Set(after.properties.map(({ name }) => name));
  return before.properties
    .filter(({ name }) => kept.has(name) && refuses(after, name) && !refuses(before, name))
    .map(({ name }) => ({ code: 'constraint-added', to: `${name}: false` }));
}
