import { taggedVariants, type Direction } from '../drift/check-body.js';
import {
  asText,
  entriesOf,
  isNumeric,
  isObject,
  member,
  stringifyJson,
  type ExactNumber,
  type Json,
  type JsonObject,
} from '../json.js';
import { childPath } from '../schema/fields.js';
import { allowsType, jsonTypeOf } from '../schema/json-type.js';
import type { Schema } from '../schema/schema.js';
import type { Choice } from '../schema/schema-choice.js';

export interface Violation {
  /** A path in the value, such as `lines[0].sku`. Empty for all of it. */
  field: string;
  /** Follows the field's name: "must be at least 1". */
  problem: string;
}

export interface Rules {
  direction: Direction;
  /** Runs a document's pattern. It answers true for one that it cannot run, or cannot run safely. */
  matches: (pattern: string, text: string) => boolean;
  /** Holds a `oneOf` to exactly one variant. Real services seldom do, so only generated values are held to it. */
  isExact?: boolean;
}

const MAX_DEPTH = 64;
const DATE = '\\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\\d|3[01])';
const TIME = '([01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(\\.\\d+)?(Z|[+-]\\d\\d:?\\d\\d)';

const FORMATS = new Map(
  Object.entries({
    date: DATE,
    time: TIME,
    'date-time': `${DATE}T${TIME}`,
    uuid: '[\\da-f]{8}(-[\\da-f]{4}){3}-[\\da-f]{12}',
    email: '[!-?A-~]+@[\\w-]+(\\.[\\w-]+)+',
    uri: '[a-z][\\w+.-]*:[!#-;=?-[\\]_a-z~]*',
    ipv4: '\\d{1,3}(\\.\\d{1,3}){3}',
    byte: '([\\d+/a-z]{4})*([\\d+/a-z]{2}==|[\\d+/a-z]{3}=)?',
  }).map(([format, source]) => [format, new RegExp(`^${source}$`, 'i')]),
);

const INTEGER_BITS = new Map([
  ['int32', 31n],
  ['int64', 63n],
]);

/** Variants within variants multiply. This many take about a second. */
const MAX_VARIANT_STEPS = 500_000;
/** A reason may hold the reasons of further variants, and would double with each level. */
const MAX_REASON_LENGTH = 300;

export class TooCostlyError extends Error {}

type Verdicts = Map<Schema, Violation | undefined>;

/** Where a check is in a value. */
interface Place {
  field: string;
  depth: number;
  /** The schemas whose variants are being tried on this same value. */
  above: Schema[];
  /** What is known of this value, while variants are tried. */
  verdicts?: Verdicts;
  /** The same for the objects and arrays inside it. */
  inner?: Map<Json, Verdicts>;
}

/**
 * Checks values against schemas. It reads the model, and so has its repairs of real documents. All its checks share
 * one allowance of steps, beyond which they throw a `TooCostlyError`.
 */
export class Validator {
  #steps = 0;
  /** How often a schema was met inside its own check. */
  #circles = 0;

  constructor(private readonly rules: Rules) {}

  /** The first way in which a value breaks its schema. */
  violationOf(schema: Schema, value: Json, field = ''): Violation | undefined {
    return this.#check(schema, value, { field, depth: 0, above: [] });
  }

  /** Variants often share their parts, and each part is checked only once against a value. */
  #check(schema: Schema, value: Json, place: Place): Violation | undefined {
    const { above, verdicts } = place;
    if (!verdicts) return this.#judge(schema, value, place);
    if (++this.#steps > MAX_VARIANT_STEPS) throw new TooCostlyError();
    if (above.includes(schema)) return void this.#circles++;
    if (verdicts.has(schema)) return verdicts.get(schema);
    const circles = this.#circles;
    const verdict = this.#judge(schema, value, place);
    // A verdict that passed over a schema of `above` may not hold when that schema is not above.
    if (above.length === 0 || circles === this.#circles) verdicts.set(schema, verdict);
    return verdict;
  }

  #judge(schema: Schema, value: Json, place: Place): Violation | undefined {
    const { rules } = this;
    const { field, depth } = place;
    if (schema.isFile) return undefined;
    if (depth > MAX_DEPTH) return { field, problem: 'is nested too deeply' };
    if (value === null && schema.nullable) return undefined;
    const problem = ownProblem(schema, value, rules);
    if (problem) return { field, problem };
    const inside = (part: Schema, child: Json, path: string): Violation | undefined => {
      const { inner } = place;
      if (inner && typeof child === 'object' && child !== null && !inner.has(child))
        inner.set(child, new Map());
      const verdicts = inner && (inner.get(child) ?? (new Map() as Verdicts));
      return this.#check(part, child, { field: path, depth: depth + 1, above: [], verdicts, inner });
    };

    if (Array.isArray(value)) {
      const items = schema.keyword('prefixItems') ? undefined : schema.items;
      const found =
        items && first(value.entries(), ([index, item]) => inside(items, item, `${field}[${index}]`));
      if (found) return found;
    } else if (isObject(value)) {
      const found = memberViolation(schema, value, rules, field, inside);
      if (found) return found;
    }
    return this.#variantViolation(schema, value, place);
  }

  #variantViolation(schema: Schema, value: Json, place: Place): Violation | undefined {
    const { rules } = this;
    const [excluded, choices] = [schema.subschemas('not'), [...schema.choices, ...schema.requirements]];
    if (excluded.length + choices.length === 0) return undefined;
    const { field, depth, above, verdicts = new Map(), inner = new Map() } = place;
    const same: Place = { field, depth, above: [...above, schema], verdicts, inner };
    const beside = (other: Schema): Violation | undefined => this.#check(other, value, same);
    if (excluded.some((other) => !beside(other))) return { field, problem: 'has a value that is ruled out' };
    return first(choices, (choice) => {
      const [tagged] = choice.discriminator && !rules.isExact ? taggedVariants([choice], value) : [];
      if (tagged) return beside(tagged);
      if (choice.kind === 'subtypes') return undefined;
      return choiceViolation(
        choice,
        choice.branches.map((branch) => beside(branch.schema)),
        rules,
        field,
      );
    });
  }
}

/** A schema that requires a field and also forbids it has misspelled the name. */
export const undeclaredNeeds = (schema: Schema): string[] =>
  schema.additionalProperties === false ? [] : schema.undeclaredRequired;

function first<Item>(
  items: Iterable<Item>,
  find: (item: Item) => Violation | undefined,
): Violation | undefined {
  for (const item of items) {
    const found = find(item);
    if (found) return found;
  }
  return undefined;
}

function memberViolation(
  schema: Schema,
  value: JsonObject,
  { direction }: Rules,
  field: string,
  inside: (schema: Schema, value: Json, field: string) => Violation | undefined,
): Violation | undefined {
  const declared = new Map(schema.properties.map((property) => [property.name, property.schema]));
  const required = [
    ...schema.properties.flatMap((each) => (each.required ? each.name : [])),
    ...undeclaredNeeds(schema),
  ];
  const travels = (name: string): boolean =>
    !declared.get(name)?.[direction === 'request' ? 'readOnly' : 'writeOnly'];
  const missing = required.find((name) => member(value, name) === undefined && travels(name));
  if (missing !== undefined) return { field: childPath(field, missing), problem: 'is required' };
  const others = schema.keyword('patternProperties') ? undefined : schema.additionalProperties;
  return first(entriesOf(value), ([name, child]) => {
    const inner = declared.get(name) ?? others;
    if (inner === false) return { field: childPath(field, name), problem: 'is not allowed' };
    return inner && inside(inner, child, childPath(field, name));
  });
}

function choiceViolation(
  { kind, branches }: Choice,
  results: (Violation | undefined)[],
  { isExact }: Rules,
  field: string,
): Violation | undefined {
  const matched = results.filter((result) => !result).length;
  const onlyRequire = branches.every(({ requires }) => requires.length > 0);
  if (matched > 1 && kind === 'oneOf' && (isExact || onlyRequire))
    return { field, problem: 'fits more than one of its variants' };
  if (matched > 0) return undefined;
  const shortened = (text: string): string =>
    text.length > MAX_REASON_LENGTH ? `${text.slice(0, MAX_REASON_LENGTH)}…` : text;
  const reasons = new Set(
    results.slice(0, 4).map((each) => shortened(`${each?.field || 'it'} ${each?.problem}`)),
  );
  return { field, problem: `fits none of its variants (${[...reasons].join('; or ')})` };
}

function ownProblem(schema: Schema, value: Json, { matches }: Rules): string | undefined {
  const { types, limits, format = '' } = schema;
  if (value === null ? types.length > 0 : !allowsType(types, jsonTypeOf(value)))
    return `must be of type ${types.join(' or ')}`;
  const allowed = schema.enum?.map((each) => stringifyJson(each));
  if (allowed && !allowed.includes(stringifyJson(value)))
    return `must be one of ${allowed.slice(0, 20).join(', ')}${allowed.length > 20 ? ', …' : ''}`;
  if (isNumeric(value)) return numberProblem(schema, value);
  if (typeof value === 'string') {
    const pattern = schema.parts
      .map((part) => asText(part.pattern))
      .find((each) => each && !matches(each, value));
    if (pattern) return `must match ${pattern}`;
    if (FORMATS.get(format)?.test(value) === false) return `must have the format ${format}`;
    return sizeProblem([...value].length, limits.minLength, limits.maxLength, 'characters');
  }
  if (isObject(value))
    return sizeProblem(Object.keys(value).length, limits.minProperties, limits.maxProperties, 'fields');
  if (!Array.isArray(value)) return undefined;
  if (limits.uniqueItems && new Set(value.map((item) => stringifyJson(item))).size < value.length)
    return 'must not repeat an item';
  return sizeProblem(value.length, limits.minItems, limits.maxItems, 'items');
}

type Numeric = number | ExactNumber;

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
  const ratio = Number(given) / Number(multipleOf);
  if (Math.abs(ratio - Math.round(ratio)) > 1e-9) return `must be a multiple of ${String(multipleOf)}`;
  const bits = INTEGER_BITS.get(format);
  return bits && (value >= 2n ** bits || value < -(2n ** bits)) ? `must fit ${format}` : undefined;
}
