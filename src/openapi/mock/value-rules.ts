import { asText, isNumeric, isObject, stringifyJson, type ExactNumber, type Json } from '../json.js';
import { decimalOf } from '../schema/json-type.js';
import type { Schema } from '../schema/schema.js';

export interface ValueRules {
  /** Runs a document's pattern. It gives no answer for one that it cannot run, or cannot run safely. */
  matches: (pattern: string, text: string) => boolean | undefined;
  /** Holds dates and times to RFC 3339. Otherwise they may also be written as Java or an example does. */
  hasStandardTimes?: boolean;
  /** Those that stand beside the schema, as a parameter's or a body's do. */
  examples?: () => Json[];
}

type Numeric = number | ExactNumber;

const LEAP_YEAR = '(\\d\\d(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)';
const DATE = `(${LEAP_YEAR}-02-29|\\d{4}-(?!02-(29|3)|(0[469]|11)-31)(0[1-9]|1[0-2])-(0[1-9]|[12]\\d|3[01]))`;
const MINUTE = '([01]\\d|2[0-3]):[0-5]\\d';
const SECONDS = ':[0-5]\\d(\\.\\d+)?';
const ZONE = '(Z|[+-]\\d\\d:?\\d\\d)';
const JAVA_TIME = `${MINUTE}(${SECONDS})?(${ZONE}(\\[[\\w/+-]+\\])?)?`;

const wholly = (sources: Record<string, string>): Map<string, RegExp> =>
  new Map(Object.entries(sources).map(([format, source]) => [format, new RegExp(`^${source}$`, 'i')]));

const FORMATS = wholly({
  date: DATE,
  time: MINUTE + SECONDS + ZONE,
  'date-time': `${DATE}T${MINUTE}${SECONDS}${ZONE}`,
  uuid: '[\\da-f]{8}(-[\\da-f]{4}){3}-[\\da-f]{12}',
  email: '[!-?A-~]+@[\\w-]+(\\.[\\w-]+)+',
  uri: '[a-z][\\w+.-]*:[!#-;=?-[\\]_a-z~]*',
  ipv4: '\\d{1,3}(\\.\\d{1,3}){3}',
  byte: '([\\d+/a-z]{4})*([\\d+/a-z]{2}==|[\\d+/a-z]{3}=)?',
});
const JAVA_TIMES = wholly({ date: DATE, time: JAVA_TIME, 'date-time': `${DATE}[T ]${JAVA_TIME}` });

const INTEGER_BITS = new Map([
  ['int32', 31n],
  ['int64', 63n],
]);

/** How a value of the right type breaks its schema's enum, format, patterns or limits. */
export function valueProblem(schema: Schema, value: Json, rules: ValueRules): string | undefined {
  const { limits, enum: allowed } = schema;
  if (allowed && !allowed.map(identityOf).includes(identityOf(value))) {
    const listed = allowed.slice(0, 20).map((each) => stringifyJson(each));
    return `must be one of ${listed.join(', ')}${allowed.length > 20 ? ', …' : ''}`;
  }
  if (isNumeric(value)) return numberProblem(schema, value);
  if (typeof value === 'string') {
    const pattern = schema.parts
      .map((part) => asText(part.pattern))
      .find((each) => each && rules.matches(each, value) === false);
    if (pattern) return `must match ${pattern}`;
    if (!hasFormat(schema, value, rules)) return `must have the format ${schema.format}`;
    return sizeProblem([...value].length, limits.minLength, limits.maxLength, 'characters');
  }
  if (isObject(value))
    return sizeProblem(Object.keys(value).length, limits.minProperties, limits.maxProperties, 'fields');
  if (!Array.isArray(value)) return undefined;
  if (limits.uniqueItems && new Set(value.map(identityOf)).size < value.length)
    return 'must not repeat an item';
  const most = schema.keyword('items') === false ? (schema.tuple?.positions.length ?? 0) : limits.maxItems;
  return sizeProblem(value.length, limits.minItems, most, 'items');
}

/** The same for values that JSON Schema calls equal: `1.0` and `1`, or objects whose keys are in another order. */
export function identityOf(value: Json): string {
  if (isNumeric(value)) return decimalOf(value).join('e');
  if (Array.isArray(value)) return `[${value.map(identityOf).join()}]`;
  if (!isObject(value)) return JSON.stringify(value);
  return `{${Object.entries(value).map(identityOf).sort().join()}}`;
}

function hasFormat(schema: Schema, text: string, { hasStandardTimes, examples }: ValueRules): boolean {
  const { format = '' } = schema;
  if (FORMATS.get(format)?.test(text) !== false) return true;
  const asJava = JAVA_TIMES.get(format);
  if (!asJava || hasStandardTimes) return false;
  // An example such as `2025/05/06` shows the service's own format, and any digits may stand in it.
  const shapeOf = (time: string): string => time.replace(/\d/g, '0');
  const isShown = (example: Json): boolean =>
    typeof example === 'string'
      ? !asJava.test(example) && /\d\d.*\d\d/.test(example) && shapeOf(example) === shapeOf(text)
      : (isObject(example) || Array.isArray(example)) && Object.values(example).some(isShown);
  return asJava.test(text) || [...schema.examples, ...(examples?.() ?? [])].some(isShown);
}

function sizeProblem(
  size: number,
  least: Numeric | undefined,
  most: Numeric | undefined,
  unit: string,
): string | undefined {
  if (size < Number(least)) return `must have at least ${String(least)} ${unit}`;
  return size > Number(most) ? `must have at most ${String(most)} ${unit}` : undefined;
}

/** Integers are exact at any size. An absent limit is NaN, beside which every comparison is false. */
const exactly = (value: Numeric | undefined): number | bigint =>
  /^-?\d+$/.test(String(value)) ? BigInt(String(value)) : Number(value);

function numberProblem({ limits, format = '' }: Schema, given: Numeric): string | undefined {
  const value = exactly(given);
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf } = limits;
  if (value < exactly(minimum)) return `must be at least ${String(minimum)}`;
  if (value > exactly(maximum)) return `must be at most ${String(maximum)}`;
  if (value <= exactly(exclusiveMinimum)) return `must be above ${String(exclusiveMinimum)}`;
  if (value >= exactly(exclusiveMaximum)) return `must be below ${String(exclusiveMaximum)}`;
  if (multipleOf && !isMultiple(given, multipleOf)) return `must be a multiple of ${String(multipleOf)}`;
  const bits = INTEGER_BITS.get(format);
  return bits && (value >= 2n ** bits || value < -(2n ** bits)) ? `must fit ${format}` : undefined;
}

/** In decimal, since 150000.02 divided by 0.01 is no whole number in binary. */
function isMultiple(value: Numeric, step: Numeric): boolean {
  const [[digits, power], [stepDigits, stepPower]] = [decimalOf(value), decimalOf(step)];
  if (digits === '0' || stepDigits === '0') return true;
  // More zeros than the step has factors of 2 or 5 change nothing, and 1e999999999 would fill the memory.
  const zeros = Math.min(power - stepPower, stepDigits.length * 4);
  return zeros >= 0 && (BigInt(digits) * 10n ** BigInt(zeros)) % BigInt(stepDigits) === 0n;
}
