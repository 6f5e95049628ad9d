import { entriesOf, isObject, objectOf, stringifyJson, type Json } from '../json.js';
import { elementOf } from '../schema/fields.js';
import type { Schema } from '../schema/schema.js';
import { Dice } from './dice.js';
import { plausibleValues, type MockLanguage } from './plausible.js';
import { undeclaredNeeds, type Validator } from './validate.js';

export interface MockOptions {
  /** The same seed gives the same value. */
  seed: string;
  language: MockLanguage;
  /** One for the whole reply, so that its allowance bounds all the work. */
  validator: Validator;
}

/** Optional objects are left out below the deepest of these levels at which the value stays this small. */
const DEPTHS = [6, 4, 3, 2, 1];
const MAX_VALUES = 600;
/** Required fields that go on deeper than this, or make more values, have no end. */
const MAX_NESTING = 24;
const MAX_WORK = 50_000;
const MAX_ITEMS = 1000;

/** A lifelike value that is valid for a response's schema, as far as any is. */
export function generateValue(schema: Schema, options: MockOptions, name = ''): Json {
  let value: Json = null;
  for (const depth of DEPTHS) {
    const generator = new ValueGenerator(options, depth);
    value = generator.valueOf(schema, { name, path: '', above: [], nesting: 0 });
    if (generator.count <= MAX_VALUES) break;
  }
  return value;
}

export const isValidReply = (schema: Schema, value: Json, { validator }: MockOptions): boolean =>
  !validator.violationOf(schema, value);

interface Position {
  /** Of the nearest field. */
  name: string;
  path: string;
  /** The definition of each enclosing object. */
  above: Schema[];
  nesting: number;
}

class ValueGenerator {
  count = 0;

  constructor(
    private readonly options: MockOptions,
    private readonly depth: number,
  ) {}

  valueOf(schema: Schema, position: Position): Json {
    const limit = this.depth === DEPTHS.at(-1) ? MAX_WORK : MAX_VALUES;
    if (++this.count > limit || position.nesting > MAX_NESTING) return null;
    let fallback: Json | undefined;
    for (const value of this.candidates(schema, { ...position, nesting: position.nesting + 1 })) {
      if (isValidReply(schema, value, this.options)) return value;
      fallback = value;
    }
    return fallback ?? null;
  }

  private *candidates(schema: Schema, position: Position): Generator<Json> {
    const dice = new Dice(`${this.options.seed} ${position.path}`);
    const { items, enum: allowed } = schema;
    for (const given of [...schema.examples, schema.default ?? null]) {
      if (given !== null && given !== '') yield items && !Array.isArray(given) ? [given] : given;
    }
    if (allowed) yield* [dice.pick(allowed), ...allowed].filter((value) => value !== null);
    else if (items) yield this.arrayOf(schema, items, position);
    else if (schema.choices.length + schema.requirements.length > 0) yield* this.variants(schema, position);
    else if (schema.type === 'object') yield this.objectOf(schema, position);
    else yield* plausibleValues(schema, position.name, this.options.language, dice);
  }

  /** A value with every optional field tells variants apart best; one with none is the next to try. */
  private *variants(schema: Schema, position: Position): Generator<Json> {
    const choices = [...schema.choices, ...schema.requirements];
    const own = schema.type === 'object' ? this.objectOf(schema, position) : undefined;
    const most = Math.max(...choices.map(({ branches }) => branches.length));
    for (let turn = 0; turn < most; turn++) {
      const chosen = choices.map(({ branches }) => branches[turn % branches.length]!);
      const parts = chosen.flatMap((branch, index): Json[] => {
        if (index >= schema.choices.length) return [];
        const value = this.valueOf(branch.schema, position);
        const { discriminator } = choices[index]!;
        const [tag] = branch.values;
        if (!discriminator || tag === undefined || !isObject(value)) return [value];
        const tagged = { ...value, [discriminator]: tag };
        return [isValidReply(branch.schema, tagged, this.options) ? tagged : value];
      });
      if (!parts.every(isObject)) {
        yield parts[0]!;
        continue;
      }
      const needed = new Set([...schema.required, ...chosen.flatMap(({ requires }) => requires)]);
      const rivals = choices.flatMap(({ kind, branches }) =>
        kind === 'oneOf' ? branches.flatMap(({ requires }) => requires) : [],
      );
      const members = [own, ...parts]
        .flatMap(entriesOf)
        .filter(([name]) => needed.has(name) || !rivals.includes(name));
      yield objectOf(members);
    }
  }

  private arrayOf(schema: Schema, items: Schema, position: Position): Json[] {
    const { minItems = 0, maxItems = MAX_ITEMS, uniqueItems } = schema.limits;
    const tuple = schema.keyword('prefixItems');
    const itemAt = (index: number): Json => {
      const own = Array.isArray(tuple) ? tuple[index] : undefined;
      return this.valueOf(own ? schema.graph.schemaOf(own) : items, {
        ...position,
        path: `${position.path}[${index}]`,
      });
    };
    const usual = Array.isArray(tuple)
      ? tuple.length
      : this.mayOpen(items, position)
        ? position.above.length > 2
          ? 1
          : 2
        : 0;
    const length = Math.min(Math.max(usual, Number(minItems)), Number(maxItems), MAX_ITEMS);
    const values = Array.from({ length }, (_, index) => itemAt(index));
    if (!uniqueItems) return values;
    const distinct = new Map(
      [...values, ...(items.enum ?? [])].map((value) => [stringifyJson(value), value]),
    );
    return [...distinct.values()].slice(0, length);
  }

  private objectOf(schema: Schema, position: Position): Json {
    const above = [...position.above, schema.definition];
    const at = (name: string): Position => ({ ...position, name, above, path: `${position.path}.${name}` });
    const members = schema.properties.flatMap(({ name, required, schema: field }): [string, Json][] => {
      if (required)
        return [
          [name, !this.mayOpen(field, at(name)) && field.nullable ? null : this.valueOf(field, at(name))],
        ];
      if (field.writeOnly || (!field.items && !this.mayOpen(field, at(name)))) return [];
      const value = this.valueOf(field, at(name));
      return isValidReply(field, value, this.options) ? [[name, value]] : [];
    });
    const values = schema.additionalProperties || undefined;
    const wanted = values && members.length === 0 && this.mayOpen(values, at('key')) ? 1 : 0;
    const keys = Array.from(
      {
        length: Math.min(
          Math.max(wanted, Number(schema.limits.minProperties ?? 0) - members.length),
          MAX_ITEMS,
        ),
      },
      (_, index) => `key${index + 1}`,
    );
    const others = [...undeclaredNeeds(schema), ...keys].map(
      (name) => [name, this.valueOf(values ?? schema.graph.schemaOf(), at(name))] as const,
    );
    const isNeeded = ([name]: readonly [string, Json]): number => Number(schema.required.includes(name));
    const all = [...members, ...others];
    const most = Number(schema.limits.maxProperties ?? Infinity);
    return objectOf(
      all.length > most ? all.toSorted((a, b) => isNeeded(b) - isNeeded(a)).slice(0, most) : all,
    );
  }

  /** A model is not repeated inside itself, unless it must be. */
  private mayOpen(schema: Schema, { above }: Position): boolean {
    const element = elementOf(schema);
    const isComposite =
      element.properties.length > 0 ||
      element.choices.some(({ branches }) => branches.some((each) => each.schema.type === 'object'));
    return !isComposite || (above.length < this.depth && !above.includes(element.definition));
  }
}
