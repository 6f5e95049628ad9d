import type { Json } from '../json.js';
import type { Schema } from '../schema/schema.js';
import type { Limits } from '../schema/schema-keywords.js';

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
  ['byte', 'c3RyaW5n'],
  ['binary', ''],
  ['int64', '0'],
  ['uint64', '0'],
]);

const MAX_SAMPLE_LENGTH = 256;

/** A value within the limits of a schema that has no example. Patterns are not followed. */
export function sampleScalar(schema: Schema): Json {
  const { type, format = '', limits } = schema;
  if (type === 'boolean') return true;
  if (type === 'integer' || type === 'number') return sampleNumber(limits, type === 'integer');
  if (type !== 'string') return schema.nullable ? null : {};
  const shortest = Math.min(Number(limits.minLength ?? 0), MAX_SAMPLE_LENGTH);
  const longest = Number(limits.maxLength ?? MAX_SAMPLE_LENGTH);
  return FORMAT_SAMPLES.get(format) ?? 'string'.padEnd(shortest, 'string').slice(0, longest);
}

function sampleNumber(limits: Limits, isInteger: boolean): Json {
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf } = limits;
  const above = Number(exclusiveMinimum ?? -Infinity);
  const below = Number(exclusiveMaximum ?? Infinity);
  const lowest = Number(minimum ?? -Infinity);
  const highest = Number(maximum ?? Infinity);
  const step = Number(multipleOf ?? 1);
  const floor = Math.max(lowest, above);
  const ceiling = Math.min(highest, below);
  const [up, down] = [Math.ceil(floor / step) * step, Math.floor(ceiling / step) * step];
  const candidates = [0, up, up + step, down, down - step, ...(isInteger ? [] : [(floor + ceiling) / 2])];
  const fits = (value: number): boolean =>
    value >= lowest && value > above && value <= highest && value < below;
  const value = candidates.find(fits) ?? 0;
  // A bound beyond 2^53 is used as written, since arithmetic would round it.
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? (minimum ?? maximum ?? value) : value;
}
