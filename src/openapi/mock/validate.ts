import { safeName, type CallFinding } from '../drift/finding.js';
import { asText, entriesOf, isObject, member, type Json, type JsonObject } from '../json.js';
import { childPath } from '../schema/fields.js';
import { allowsType, jsonTypeOf } from '../schema/json-type.js';
import { fieldSchemas, itemSchema, taggedVariants, withVariants } from '../schema/members.js';
import type { Schema } from '../schema/schema.js';
import type { Choice } from '../schema/schema-choice.js';
import { valueProblem, type ValueRules } from './value-rules.js';

export interface Violation {
  /** A path in the value, such as `lines[0].sku`. Empty for all of it. */
  field: string;
  /** Follows the field's name: "must be at least 1". */
  problem: string;
}

export interface Rules extends ValueRules {
  direction?: 'request' | 'response';
  /** Holds a `oneOf` to exactly one variant. Real services seldom do, so only generated values are held to it. */
  isExact?: boolean;
  /** Variants within variants multiply. The default takes about a second. */
  maxSteps?: number;
}

/** How a real body differs from its schema. Each `location` is a path in the body. */
export interface Comparison {
  findings: CallFinding[];
  /** Whether the schema gave the type of any field in it. If not, a lack of findings means nothing. */
  hasCompared: boolean;
}

const MAX_DEPTH = 64;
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
  /** Set in a lenient check, which notes each difference here and goes on. */
  comparison?: Comparison;
}

/**
 * Checks values against schemas, strictly or leniently. It reads the model, and so has its repairs of real documents.
 * All its strict checks share one allowance of steps, beyond which they throw a `TooCostlyError`.
 */
export class Validator {
  #steps = 0;
  /** How often a schema was met inside its own check. */
  #circles = 0;
  readonly #fitted = new Map<Json, Verdicts>();

  constructor(private readonly rules: Rules) {}

  /** Strict: the first way in which a value breaks its schema. */
  violationOf(schema: Schema, value: Json, field = ''): Violation | undefined {
    return this.#check([schema], value, { field, depth: 0, above: [] });
  }

  /** Strict, for a value that is built from the inside out: a part that was checked before is not checked again. */
  fits(schema: Schema, value: Json): boolean {
    return !this.#inside([schema], value, { field: '', depth: 0, above: [], inner: this.#fitted }, '');
  }

  /**
   * Lenient, for real traffic: names and types only. It is quiet wherever real documents are merely loose, so `null`
   * fits everywhere and a value may mix the variants of a choice.
   */
  compare(schema: Schema, value: Json): Comparison {
    const comparison: Comparison = { findings: [], hasCompared: false };
    this.#check([schema], value, { field: '', depth: 0, above: [], comparison });
    const distinct = new Map(comparison.findings.map((each) => [`${each.code} ${each.location}`, each]));
    return { ...comparison, findings: [...distinct.values()] };
  }

  /** Only a lenient check has several `alternatives`. Variants often share parts, and each is checked only once. */
  #check(alternatives: Schema[], value: Json, place: Place): Violation | undefined {
    const [schema] = alternatives;
    const { above, verdicts } = place;
    if (!schema || !verdicts) return schema && this.#judge(alternatives, value, place);
    if (++this.#steps > (this.rules.maxSteps ?? 500_000)) throw new TooCostlyError();
    if (above.includes(schema)) return void this.#circles++;
    if (verdicts.has(schema)) return verdicts.get(schema);
    const circles = this.#circles;
    const verdict = this.#judge(alternatives, value, place);
    // A verdict that passed over a schema of `above` may not hold when that schema is not above.
    if (above.length === 0 || circles === this.#circles) verdicts.set(schema, verdict);
    return verdict;
  }

  #inside(alternatives: Schema[], child: Json, place: Place, field: string): Violation | undefined {
    const { inner, depth, comparison } = place;
    if (inner && typeof child === 'object' && child !== null && !inner.has(child))
      inner.set(child, new Map());
    const verdicts = inner && (inner.get(child) ?? (new Map() as Verdicts));
    return this.#check(alternatives, child, {
      field,
      depth: depth + 1,
      above: [],
      verdicts,
      inner,
      comparison,
    });
  }

  #judge(alternatives: Schema[], value: Json, place: Place): Violation | undefined {
    const { field, depth, comparison } = place;
    const schema = alternatives[0]!;
    const schemas = comparison ? withVariants(alternatives, value) : alternatives;
    const isLoose = comparison && schemas.some(saysNothing) && schemas.every((each) => !each.properties[0]);
    if (isLoose || schema.isFile || (value === null && (comparison || takesNull(schema)))) return undefined;
    if (depth > MAX_DEPTH) return fault(place, field, 'is nested too deeply');

    const types = [...new Set(schemas.flatMap((each) => each.types))];
    const actual = value === null ? undefined : jsonTypeOf(value);
    if (actual ? !allowsType(types, actual) : types.length > 0) {
      const finding = { code: 'wrong-type', expected: types.join(' | '), actual } as const;
      return fault(place, field, `must be of type ${types.join(' or ')}`, finding);
    }
    const isContainer = (actual === 'object' || actual === 'array') && /^$|\]$/.test(field);
    if (comparison && !isContainer) comparison.hasCompared = true;
    const problem = !comparison && valueProblem(schema, value, this.rules);
    if (problem) return { field, problem };

    const inside = Array.isArray(value)
      ? first(value.entries(), ([index, item]) => {
          const items = schemas.flatMap((each) => itemSchema(each, index) ?? []);
          return this.#inside(items, item, place, `${field}[${comparison ? '' : index}]`);
        })
      : isObject(value)
        ? (this.#missing(alternatives, value, place) ?? this.#members(schemas, value, place))
        : undefined;
    return inside ?? (comparison ? undefined : this.#variants(schema, value, place));
  }

  #missing(alternatives: Schema[], value: JsonObject, place: Place): Violation | undefined {
    if (alternatives.length > 1) return undefined;
    const [schema, isRequest] = [alternatives[0]!, this.rules.direction === 'request'];
    // Jackson may be set to leave out a null, and a service fills in a default.
    const mayBeAbsent = (field: Schema): boolean =>
      (isRequest ? field.readOnly : field.writeOnly) ||
      (place.comparison !== undefined && (field.nullable || (isRequest && field.default !== undefined)));
    const needed = [schema, ...(place.comparison ? taggedVariants(schema.choices, value) : [])]
      .flatMap(({ properties }) => properties)
      .flatMap(({ name, required, schema: field }) => (required && !mayBeAbsent(field) ? name : []));
    return first([...needed, ...(place.comparison ? [] : undeclaredNeeds(schema))], (name) =>
      member(value, name) === undefined
        ? fault(place, childPath(place.field, name), 'is required', { code: 'missing-field' })
        : undefined,
    );
  }

  #members(schemas: Schema[], value: JsonObject, place: Place): Violation | undefined {
    const { field, comparison } = place;
    const others = schemas.map((each) =>
      each.keyword('patternProperties') ? undefined : each.additionalProperties,
    );
    const maps = others.flatMap((values) => values || []);
    const isClosed = comparison ? !schemas.some(takesAnyKey) : others[0] === false;
    const isTag = (name: string): boolean =>
      schemas.some(({ choices }) => choices.some(({ discriminator }) => discriminator === name));
    // An object with none of its documented fields is likely to be a map, whose keys are data.
    const isForeign = comparison && Object.keys(value).every((name) => !fieldSchemas(schemas, name)[0]);
    return first(entriesOf(value), ([name, child]) => {
      const declared = fieldSchemas(schemas, name);
      if (declared.length > 0) return this.#inside(declared, child, place, childPath(field, name));
      if (maps.length > 0) return this.#inside(maps, child, place, childPath(field, comparison ? '*' : name));
      if (!isClosed || (comparison && (child === null || isTag(name)))) return undefined;
      const shown = isForeign ? '*' : comparison ? safeName(name) : name;
      return fault(place, childPath(field, shown), 'is not allowed', { code: 'undocumented-field' });
    });
  }

  #variants(schema: Schema, value: Json, place: Place): Violation | undefined {
    const { rules } = this;
    const [excluded, choices] = [schema.subschemas('not'), [...schema.choices, ...schema.requirements]];
    if (excluded.length + choices.length === 0) return undefined;
    const { field, depth, above, verdicts = new Map(), inner = new Map() } = place;
    const same: Place = { field, depth, above: [...above, schema], verdicts, inner };
    const beside = (other: Schema): Violation | undefined => this.#check([other], value, same);
    const isRuledOut = (other: Schema): boolean =>
      other.keyword('type') === 'null' ? value === null : !beside(other) && isDecidable(other, rules);
    if (excluded.some(isRuledOut)) return { field, problem: 'has a value that is ruled out' };
    return first(choices, (choice) => {
      const [tagged] = choice.discriminator && !rules.isExact ? taggedVariants([choice], value) : [];
      if (tagged) return beside(tagged);
      if (choice.kind === 'subtypes') return undefined;
      const results = choice.branches.map((branch) => beside(branch.schema));
      return choiceViolation(choice, results, rules, field);
    });
  }
}

/** A strict check ends here. A lenient one notes the finding, if the fault is one, and goes on. */
function fault(
  { comparison }: Place,
  field: string,
  problem: string,
  finding?: Omit<CallFinding, 'location'>,
): Violation | undefined {
  if (finding) comparison?.findings.push({ ...finding, location: field });
  return comparison ? undefined : { field, problem };
}

/** A schema that requires a field and also forbids it has misspelled the name. */
export const undeclaredNeeds = (schema: Schema): string[] =>
  schema.additionalProperties === false ? [] : schema.undeclaredRequired;

/** Generators write a bare `object` for Java's `Object`, which may be anything. */
export function saysNothing({ types, properties, additionalProperties, choices, isFile }: Schema): boolean {
  const isBareObject = types.join() === 'object' && properties.length === 0 && !additionalProperties;
  return isFile || ((types.length === 0 || isBareObject) && choices.length === 0);
}

const takesNull = (schema: Schema): boolean => schema.nullable || (schema.enum?.includes(null) ?? false);

function takesAnyKey(schema: Schema): boolean {
  const isOpen =
    schema.keyword('additionalProperties') === true || schema.keyword('patternProperties') !== undefined;
  return isOpen || schema.missing !== undefined || (schema.type === 'object' && saysNothing(schema));
}

const EVALUATED =
  /^(type|enum|const|required|properties|items|pattern|multipleOf|uniqueItems|(min|max|exclusiveM)(?!Contains).+|allOf|anyOf|\$ref|\$comment|title|description|examples?|default|x-.+)$/;

/** Whatever is not evaluated counts as fitting, and under `not` that would refuse a valid value. */
function isDecidable(root: Schema, { matches }: Rules): boolean {
  const schemas = new Set([root]);
  for (const schema of schemas) {
    const isEvaluated = (part: JsonObject): boolean =>
      Object.keys(part).every((key) => EVALUATED.test(key)) &&
      part.type !== 'null' &&
      matches(asText(part.pattern) ?? '', '') !== undefined;
    if (schema.missing !== undefined || !schema.parts.every(isEvaluated)) return false;
    const branches = [...schema.choices, ...schema.requirements].flatMap((choice) => choice.branches);
    for (const each of [...schema.properties, ...branches]) schemas.add(each.schema);
    if (schema.items) schemas.add(schema.items);
  }
  return true;
}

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
