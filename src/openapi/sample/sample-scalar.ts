import type { Json } from '../json.js';
import type { Schema } from '../schema/schema.js';
import type { Limits } from '../schema/schema-keywords.js';
import type { Dice } from './dice.js';
import { patternTexts } from './pattern-text.js';

const FORMAT_SAMPLES = new Map([
  ['date-time', '2025-01-31T09:30:00Z'],
  ['date', '2025-01-31'],
  ['time', '09:30:00Z'],
  ['duration', 'PT30M'],
  ['email', 'user@example.com'],
  ['hostname', 'example.com'],
  ['uri', 'https://example.com/'],
  ['url', 'https://example.com/'],
  ['ipv4', '192.0.2.1'],
  ['ipv6', '2001:db8::1'],
  ['uuid', '00000000-0000-4000-8000-000000000000'],
  ['json-pointer', '/items/0'],
  ['byte', 'c3RyaW5n'],
  ['binary', ''],
  ['int64', '0'],
  ['uint64', '0'],
]);

const MAX_LENGTH = 10_000;

/** Plain values that may fit a schema, the likeliest first. Each `turn` begins with another one. */
export function* sampleScalars(schema: Schema, turn: number, dice: Dice): Generator<Json> {
  const { type, format = '', limits } = schema;
  if (type === 'boolean') yield* [turn % 2 === 0, turn % 2 === 1];
  else if (type === 'integer' || type === 'number') yield* numbers(limits, type === 'integer', turn);
  else if (type !== 'string') yield* schema.nullable ? [null] : [turn ? { key: turn } : {}, 'string', 0];
  else {
    const usual = FORMAT_SAMPLES.get(format);
    // The turn goes into the year, in place of the last digit, or after a name.
    if (usual && turn) yield usual.replace(/(?<=^202)5|\d(?=\D*$)|(?=@|\.com)/, String(turn));
    if (usual !== undefined) yield usual;
    const text = withinLength(
      turn && Number(limits.maxLength) < 10 ? `${turn}` : `string${turn || ''}`,
      limits,
    );
    yield text;
    if (limits.pattern) yield* patternTexts(limits.pattern, text.length, dice);
  }
}

export const withinLength = (text: string, { minLength = 0, maxLength = MAX_LENGTH }: Limits): string =>
  text.padEnd(Math.min(Number(minLength), MAX_LENGTH), text).slice(0, Number(maxLength));

/** The multiples that are nearest to zero, and then what lies between two close bounds. */
function* numbers(limits: Limits, isInteger: boolean, turn: number): Generator<Json> {
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf } = limits;
  const floor = Math.max(Number(minimum ?? -Infinity), Number(exclusiveMinimum ?? -Infinity));
  const ceiling = Math.min(Number(maximum ?? Infinity), Number(exclusiveMaximum ?? Infinity));
  const unit = Number(multipleOf) || 1;
  const step = isInteger && Number.isInteger(1 / unit) ? 1 : unit;
  const nearest = Math.min(Math.max(0, floor), ceiling);
  const skipped = turn % Math.max(1, Math.floor((ceiling - floor) / step) + 1);
  // A bound beyond 2^53 is used as written, since arithmetic would round it.
  if (Math.abs(nearest) > Number.MAX_SAFE_INTEGER) yield (nearest > 0 ? minimum : maximum) ?? nearest * 2;
  for (let count = 0; count < 100; count++) {
    for (const distance of new Set([skipped + count, -skipped - count])) {
      const value = Number(((Math.round(nearest / step) + distance) * step).toPrecision(15));
      // Many validators divide in binary, and so refuse 0.07 as a multiple of 0.01.
      if (value >= floor && value <= ceiling && Number.isInteger(value / unit)) yield value;
    }
  }
  yield Number.isFinite(floor + ceiling) ? floor + (ceiling - floor) / (turn + 2) : nearest;
}
