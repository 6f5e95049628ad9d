import type { Schema } from '../schema/schema.js';
import type { Branch } from '../schema/schema-choice.js';
import { match, type Matching } from './matching.js';
import { labelOf } from './types.js';
import { allowedValues } from './values.js';

/** Deep enough for variants that differ only inside a property, and cheap on cyclic schemas. */
const PORTRAIT_DEPTH = 2;

/** Pairs the branches of two choices, although they may have been reordered, renamed or edited. */
export function matchVariants(before: Branch[], after: Branch[]): Matching<Branch> {
  // A discriminator's value goes over the wire, so one that changes makes another variant.
  const areTagged = [...before, ...after].every(({ values }) => values.length > 0);
  if (areTagged) return match(before.flatMap(byValue), after.flatMap(byValue), ({ values }) => values[0]);
  return match(
    before,
    after,
    ({ schema }) => schema.name,
    ({ schema }) => portraitOf(schema, PORTRAIT_DEPTH),
    ({ schema }) => `${schema.title} ${outlineOf(schema)}`,
    ({ schema }) => outlineOf(schema),
    ({ schema }) => schema.title,
    ({ schema }) => constantsOf(schema) || undefined,
    // What is left was edited in place, unless a name or a constant says that it is something else.
    ({ schema }) => (schema.name === undefined && !constantsOf(schema) ? schema.types.join() : undefined),
  );
}

const byValue = (branch: Branch): Branch[] => branch.values.map((value) => ({ ...branch, values: [value] }));

export function variantName({ schema, values }: Branch): string {
  return values[0] ?? schema.name ?? schema.title ?? labelOf(schema);
}

/** The outlines of a schema and of the unnamed schemas inside it. */
function portraitOf(schema: Schema, depth: number): string {
  const inside = (inner: Schema) => inner.name ?? (depth > 0 ? portraitOf(inner, depth - 1) : '');
  const properties = schema.properties.map(({ name, schema: inner }) => `${name}:${inside(inner)}`).sort();
  return [schema.title, outlineOf(schema), ...properties, schema.items && inside(schema.items)].join();
}

function outlineOf(schema: Schema): string {
  const names = (owner?: Schema) => owner?.properties.map(({ name }) => name).sort();
  const required = schema.keyword('required');
  return JSON.stringify([
    labelOf(schema),
    names(schema),
    Array.isArray(required) ? required.toSorted() : [],
    constantsOf(schema),
    [...(allowedValues(schema) ?? [])].sort(),
    schema.limits,
    schema.items?.types,
    names(schema.items),
  ]);
}

/** The properties that have one possible value, which tell variants apart as a discriminator would. */
function constantsOf({ properties }: Schema): string {
  const constants = properties.flatMap(({ name, schema }) => {
    const values = allowedValues(schema);
    return values?.size === 1 ? [[name, ...values].join('=')] : [];
  });
  return constants.sort().join();
}
