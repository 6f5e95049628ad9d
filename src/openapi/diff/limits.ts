import type { ExactNumber } from '../json.js';
import type { Schema } from '../schema/schema.js';
import type { Limits } from '../schema/schema-keywords.js';
import type { Finding } from './rules.js';

/** One kind of limit, as one schema sets it. */
interface Limit {
  label: string;
  value?: number | ExactNumber | string | true;
}

interface Bound extends Limit {
  /** Integers are exact at any size. */
  edge: number | bigint;
  exclusive: boolean;
}

type Side = typeof LOWER | typeof UPPER;
type NumericKeyword = Exclude<keyof Limits, 'pattern' | 'uniqueItems'>;

const LOWER = -1;
const UPPER = 1;

const BOUNDS: [side: Side, inclusive: NumericKeyword, exclusive?: NumericKeyword][] = [
  [LOWER, 'minimum', 'exclusiveMinimum'],
  [UPPER, 'maximum', 'exclusiveMaximum'],
  [LOWER, 'minLength'],
  [UPPER, 'maxLength'],
  [LOWER, 'minItems'],
  [UPPER, 'maxItems'],
  [LOWER, 'minProperties'],
  [UPPER, 'maxProperties'],
];

export function compareLimits(before: Schema, after: Schema): Finding[] {
  const [old, now] = [before.limits, after.limits];
  if (Object.keys(old).length === 0 && Object.keys(now).length === 0) return [];
  const areIntegers = before.type === 'integer' && after.type === 'integer';

  const bounds = BOUNDS.flatMap(([side, ...keywords]) => {
    const from = boundOf(old, side, keywords, areIntegers);
    const to = boundOf(now, side, keywords, areIntegers);
    return judge(from, to, (wide, narrow) => reachesAsFar(wide, narrow, side));
  });
  const ofKeyword = (keyword: keyof Limits, includes: (wide: Limit, narrow: Limit) => boolean) =>
    judge(limitOf(old, keyword), limitOf(now, keyword), includes);
  return [
    ...bounds,
    ...ofKeyword('multipleOf', divides),
    ...ofKeyword('pattern', isAbsentOrSame),
    ...ofKeyword('uniqueItems', isAbsentOrSame),
  ];
}

function judge<T extends Limit>(from: T, to: T, includes: (wide: T, narrow: T) => boolean): Finding[] {
  const keepsAll = includes(to, from);
  const addsNone = includes(from, to);
  if (keepsAll && addsNone) return [];
  const tightenedOrChanged = addsNone ? 'limit-tightened' : 'limit-changed';
  return [{ code: keepsAll ? 'limit-loosened' : tightenedOrChanged, from: from.label, to: to.label }];
}

function limitOf(limits: Limits, keyword: keyof Limits): Limit {
  const value = limits[keyword];
  if (value === undefined || value === '.*' || value === '^.*$') return { label: 'none' };
  return { value, label: value === true ? keyword : `${keyword} ${String(value)}` };
}

function boundOf(
  limits: Limits,
  side: Side,
  [inclusive, exclusive]: [NumericKeyword, NumericKeyword?],
  isInteger: boolean,
): Bound {
  // Only a size has no exclusive form, and it is never below zero.
  const open: Bound = {
    label: 'none',
    edge: side === LOWER && !exclusive ? 0 : side * Infinity,
    exclusive: false,
  };
  const written = [inclusive, exclusive].flatMap((keyword): Bound[] => {
    if (keyword === undefined || limits[keyword] === undefined) return [];
    const { label, value } = limitOf(limits, keyword);
    const edge = /^-?\d+$/.test(String(value)) ? BigInt(String(value)) : Number(value);
    if (keyword === exclusive && isInteger && typeof edge === 'bigint') {
      return [{ label, edge: edge - BigInt(side), exclusive: false }];
    }
    return [{ label, edge, exclusive: keyword === exclusive }];
  });
  return written.reduce((tightest, bound) => (reachesAsFar(tightest, bound, side) ? bound : tightest), open);
}

function reachesAsFar(wide: Bound, narrow: Bound, side: Side): boolean {
  if (wide.edge > narrow.edge) return side === UPPER;
  if (wide.edge < narrow.edge) return side === LOWER;
  return !wide.exclusive || narrow.exclusive;
}

function divides(wide: Limit, narrow: Limit): boolean {
  if (wide.label === narrow.label || wide.value === undefined) return true;
  // 0.3 / 0.1 is not quite 3.
  const ratio = Number(narrow.value) / Number(wide.value);
  return Math.abs(ratio / Math.round(ratio) - 1) < 1e-9;
}

function isAbsentOrSame(wide: Limit, narrow: Limit): boolean {
  return wide.value === undefined || wide.value === narrow.value;
}
