import { ExactNumber, asArray, entriesOf, isObject, type Json } from '../json.js';
import type { Schema } from '../schema/schema.js';
import type { Finding } from './rules.js';

const MAX_NAMED_VALUES = 8;

export function compareEnums(before: Schema, after: Schema): Finding[] {
  const [old, now] = [allowedValues(before), allowedValues(after)];
  if (!old && !now) return compareOpenEnums(before, after);
  if (!old) return now ? [{ code: 'enum-added', to: listOf([...now]) }] : [];
  if (!now) return [{ code: 'enum-removed', from: listOf([...old]) }];
  const removed = [...old].filter((value) => !now.has(value));
  const added = [...now].filter((value) => !old.has(value));
  const findings: Finding[] = [];
  if (removed.length > 0) findings.push({ code: 'enum-value-removed', from: listOf(removed) });
  if (added.length > 0) findings.push({ code: 'enum-value-added', to: listOf(added) });
  return findings;
}

/** Clients must expect new values of an `x-extensible-enum`, but may go on sending those that it listed. */
function compareOpenEnums(before: Schema, after: Schema): Finding[] {
  const [old = [], now = []] = [before, after].map((schema) =>
    asArray(schema.keyword('x-extensible-enum')).map(spell),
  );
  const removed = now.length > 0 ? old.filter((value) => !now.includes(value)) : [];
  return removed.length > 0 ? [{ code: 'enum-value-removed', from: listOf(removed) }] : [];
}

export function compareDefaults(before: Schema, after: Schema): Finding[] {
  const [from, to] = [before.default, after.default].map((value) =>
    value === undefined || value === null ? undefined : spell(value),
  );
  if (from === to) return [];
  if (from === undefined) return [{ code: 'default-added', to }];
  return [to === undefined ? { code: 'default-removed', from } : { code: 'default-changed', from, to }];
}

/** Null is left out: 3.1 lists it where 3.0 says `nullable`, and that is compared by itself. */
export function allowedValues(schema: Schema): Set<string> | undefined {
  const values = schema.enum?.filter((value) => value !== null);
  return values && new Set(values.map(spell));
}

/** One spelling for each value, whatever the order of its keys or the zeros after its point. */
function spell(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(spell).join(',')}]`;
  if (value instanceof ExactNumber && /^-?\d+$/.test(value.text)) return value.text;
  if (!isObject(value)) return JSON.stringify(value);
  const members = entriesOf(value).map(([key, item]) => `${JSON.stringify(key)}:${spell(item)}`);
  return `{${members.sort().join(',')}}`;
}

function listOf(values: string[]): string {
  const named = values.slice(0, MAX_NAMED_VALUES).join(', ');
  return values.length > MAX_NAMED_VALUES ? `${named}, … (+${values.length - MAX_NAMED_VALUES})` : named;
}
