import { entriesOf, isObject, objectOf, stringifyJson, type Json } from '../json.js';
import { undeclaredNeeds } from '../mock/validate.js';
import { identityOf } from '../mock/value-rules.js';
import { childPath, elementOf, visibleProperties, type FieldView } from '../schema/fields.js';
import { edited, itemSchema } from '../schema/members.js';
import type { Schema } from '../schema/schema.js';
import { Dice } from './dice.js';
import { sampleScalars } from './sample-scalar.js';

type Test = (schema: Schema, value: Json) => boolean;

export interface Recipe {
  view: FieldView;
  /** Optional objects are cut at the deepest level at which the value stays this small. */
  maxValues: number;
  fits: Test;
  /** For where no value fits, as in a `oneOf` whose variants overlap. */
  nearlyFits?: Test;
  /** Without it the value is a plain one, of `"string"` and `0`, with one item in each list. */
  lifelike?: {
    /** The same seed gives the same value. */
    seed: string;
    /** The length of the outermost lists. */
    rows: number;
    suggest: (schema: Schema, position: Position, dice: Dice) => Json[];
  };
}

export interface Position {
  /** Of the nearest field. */
  name: string;
  /** As `FieldView.hides` takes it. */
  path: string;
  /** The index in each enclosing list. */
  indexes: number[];
  /** Above 0 where the value is to differ from an earlier one, as a later row or page does. */
  turn: number;
  /** The document's examples have made it the same as an earlier row. */
  isRepeat?: boolean;
  /** The definition of each enclosing object. */
  above: Schema[];
  nesting: number;
}

const MAX_DEPTH = 8;
/** Required fields that go on deeper than this, or make more values, have no end. */
const MAX_NESTING = 24;
const MAX_WORK = 20_000;
const MAX_ITEMS = 1000;

/** What tells rows apart, so that only the first row takes it from an example. */
const IDENTITY = /(^|_)(id|no|sn|name|title|email|sku)$|[a-z](Id|No|Sn|[nN]ame|Title)$/;

/** With only these keywords, a value fits if its parts do. To check it anyway would take most of the time. */
const UNDEMANDING =
  /^(type|properties|additionalProperties|items|required|\$ref|allOf|title|description|nullable|readOnly|x-.*)$/;

const isUndemanding = ({ parts }: Schema): boolean =>
  parts.every((part) => Object.keys(part).every((key) => UNDEMANDING.test(key)));

/** A value that is valid for a schema, as far as any is. It uses the schema's examples where they are valid. */
export function generateValue(schema: Schema, recipe: Recipe, start: Partial<Position> = {}): Json {
  const position = { name: '', path: '', indexes: [], turn: 0, above: [], nesting: 0, ...start };
  let generator = new ValueGenerator(recipe, 1, true);
  let value = generator.valueOf(schema, position);
  // Models that all require each other have no valid value, and a short one is of more use than a long one.
  const keepsRequired = !generator.hasNoEnd(schema, value);
  for (let depth = keepsRequired ? 2 : 1; depth <= MAX_DEPTH && (generator.wasCut || depth === 1); depth++) {
    generator = new ValueGenerator(recipe, depth, keepsRequired);
    const deeper = generator.valueOf(schema, position);
    if (depth > 1 && generator.isFull) break;
    value = deeper;
  }
  return value;
}

/** An example without the fields that do not travel in the view's direction, such as a reply's `password`. */
export function withoutHidden(schema: Schema | undefined, example: Json, view: FieldView, path = ''): Json {
  const isHidden = (field: Schema, at: string): boolean =>
    (view.direction === 'request' && field.readOnly) ||
    (view.direction === 'response' && field.writeOnly) ||
    (view.hides?.(at.replaceAll('[]', '').replace(/^\./, '')) ?? false);
  return edited(
    schema,
    example,
    (value, field, at) => (at !== path && isHidden(field, at) ? undefined : value),
    path,
  )!;
}

class ValueGenerator {
  wasCut = false;
  #count = 0;
  #hasMetCircle = false;
  /** How many parts were made that may not fit. */
  #misfits = 0;

  constructor(
    private readonly recipe: Recipe,
    private readonly depth: number,
    private readonly keepsRequired: boolean,
  ) {}

  get isFull(): boolean {
    return this.#count > (this.depth === 1 ? MAX_WORK : this.recipe.maxValues);
  }

  hasNoEnd(schema: Schema, value: Json): boolean {
    const isLong = this.#count > this.recipe.maxValues;
    return this.isFull || (this.#hasMetCircle && isLong && !this.#mayKeep(schema, value));
  }

  valueOf(schema: Schema, position: Position): Json {
    this.#count++;
    const [tried, misfits] = [[] as Json[], this.#misfits];
    const hasRoom = !this.isFull && position.nesting <= MAX_NESTING;
    for (const value of hasRoom
      ? this.#candidates(schema, { ...position, nesting: position.nesting + 1 })
      : []) {
      const isSure = this.#misfits === misfits && isUndemanding(schema);
      if (isSure || this.isFull || this.recipe.fits(schema, value)) return value;
      tried.push(value);
    }
    this.#misfits++;
    return tried.find((value) => this.recipe.nearlyFits?.(schema, value)) ?? tried[0] ?? null;
  }

  *#candidates(schema: Schema, position: Position): Generator<Json> {
    const { view, lifelike } = this.recipe;
    const { name, path, indexes, turn, isRepeat } = position;
    const { items, enum: allowed, type } = schema;
    const given = [...schema.examples, schema.default ?? null]
      .filter((value) => value !== null && value !== '')
      // An annotation on a list usually gives an example of one item.
      .map((value) => withoutHidden(schema, items && !Array.isArray(value) ? [value] : value, view, path));
    const isVaried = isRepeat || (turn > 0 && (items || type === 'object' || IDENTITY.test(name)));
    if (!isVaried) yield* given;

    const content = schema.keyword('contentSchema');
    if (allowed) yield* [allowed[turn % allowed.length]!, ...allowed].filter((value) => value !== null);
    else if (items) yield* this.#lists(schema, position);
    else if (schema.choices.length + schema.requirements.length > 0) yield* this.#variants(schema, position);
    else if (type === 'object') yield* this.#objects(schema, position);
    else if (content) yield stringifyJson(this.valueOf(schema.graph.schemaOf(content), position));
    else {
      const dice = new Dice(`${lifelike?.seed} ${path} ${indexes.join()} ${turn}`);
      yield* lifelike?.suggest(schema, position, dice) ?? [];
      yield* sampleScalars(schema, turn, dice);
    }
    if (isVaried) yield* given;
  }

  /** Each turn takes the next branch of every choice. A branch that repeats an enclosing model comes last. */
  *#variants(schema: Schema, position: Position): Generator<Json> {
    const choices = [...schema.choices, ...schema.requirements];
    const isCycle = (branch: { schema: Schema }): number =>
      Number(position.above.includes(elementOf(branch.schema).definition));
    const orders = choices.map(({ branches }) => branches.toSorted((a, b) => isCycle(a) - isCycle(b)));
    const own = schema.type === 'object' ? this.#objects(schema, position).next().value : undefined;
    const rivals = choices.flatMap(({ kind, branches }) =>
      kind === 'oneOf' ? branches.flatMap(({ requires }) => requires) : [],
    );
    for (let turn = 0; orders.some(({ length }) => turn < length); turn++) {
      const chosen = orders.map((branches) => branches[turn % branches.length]!);
      const parts = schema.choices.map(({ discriminator }, index) => {
        const {
          schema: branch,
          values: [tag],
        } = chosen[index]!;
        const value = this.valueOf(branch, position);
        if (!discriminator || tag === undefined || !isObject(value)) return value;
        const tagged = { ...value, [discriminator]: tag };
        return this.#mayKeep(branch, tagged) ? tagged : value;
      });
      if (!parts.every(isObject)) {
        yield parts[0]!;
        continue;
      }
      // A value with both `email` and `phone` would match two branches of their `oneOf`.
      const needed = [...schema.required, ...chosen.flatMap(({ requires }) => requires)];
      const members = [own, ...parts].flatMap(entriesOf);
      yield objectOf(members.filter(([name]) => needed.includes(name) || !rivals.includes(name)));
    }
  }

  *#lists(schema: Schema, position: Position): Generator<Json> {
    const { minItems = 0, maxItems = MAX_ITEMS, uniqueItems } = schema.limits;
    const { lifelike } = this.recipe;
    const { indexes, above } = position;
    const rows = !lifelike || above.length > 2 ? 1 : indexes.length === 0 ? lifelike.rows : 2;
    const tuple = schema.tuple?.positions.length ?? 0;
    const usual = tuple || (this.#mayOpen(schema, above) ? rows : 0);
    const length = Math.min(Math.max(usual, Number(minItems)), Number(maxItems), MAX_ITEMS);
    const [list, seen] = [[] as Json[], new Set<string>()];
    for (let index = 0; index < length; index++) {
      const at = { ...position, indexes: [...indexes, index], turn: position.turn + index };
      const items = itemSchema(schema, index)!;
      let item = this.valueOf(items, at);
      if (length > 1 && !tuple) {
        for (let more = 0; seen.has(identityOf(item)) && more < (uniqueItems ? 10 : 1); more++)
          item = this.valueOf(items, { ...at, turn: at.turn + more, isRepeat: true });
        seen.add(identityOf(item));
      }
      list.push(item);
    }
    yield list;
    yield list.slice(0, Math.max(1, Number(minItems)));
    if (!Number(minItems)) yield [];
  }

  /** One with every optional field, unless the object is cut, and then one with only those that it needs. */
  *#objects(schema: Schema, position: Position): Generator<Json, undefined> {
    const { view, lifelike } = this.recipe;
    const { minProperties = 0, maxProperties = Infinity } = schema.limits;
    const isOpen = this.#mayOpen(schema, position.above);
    if (!isOpen && !this.keepsRequired) return void (yield {});
    const above = [...position.above, schema.definition];
    const at = (name: string): Position => ({
      ...position,
      name,
      above,
      path: childPath(position.path, name),
    });
    const properties = visibleProperties(schema, view, position.path);
    const members = properties.flatMap(({ name, required, schema: field }): [string, Json][] => {
      if (!required && !isOpen) return [];
      const isCut = !field.items && !this.#mayOpen(field, above);
      // A plain example shows where an optional object was cut, and a lifelike one leaves it out.
      if (isCut && (required ? field.nullable : lifelike)) return required ? [[name, null]] : [];
      const isCircle = above.filter((each) => each === field.definition).length > 1;
      this.#hasMetCircle ||= isCircle;
      const misfits = (this.#misfits += Number(isCircle));
      if (isCircle) return [];
      const value = this.valueOf(field, at(name));
      return required || misfits === this.#misfits || this.#mayKeep(field, value) ? [[name, value]] : [];
    });
    const values = schema.additionalProperties || schema.graph.schemaOf();
    const isMap = schema.properties.length === 0 && (values.type ?? values.choices[0]) !== undefined;
    const wanted = Math.max(Number(isMap && isOpen), Number(minProperties) - members.length);
    const keys = Array.from({ length: Math.min(wanted, MAX_ITEMS) }, (_, index) => `key${index || ''}`);
    const all = [
      ...members,
      ...[...undeclaredNeeds(schema), ...keys].map((name) => [name, this.valueOf(values, at(name))] as const),
    ];
    yield objectOf(all);
    const required = [...schema.required, ...properties.flatMap((each) => (each.required ? each.name : []))];
    const optional = all.filter(([name]) => !required.includes(name));
    for (const size of [maxProperties, minProperties]) {
      const left = optional.slice(Math.max(0, Number(size) - all.length + optional.length));
      if (left.length > 0) yield objectOf(all.filter((each) => !left.includes(each)));
    }
  }

  #mayKeep(schema: Schema, value: Json): boolean {
    return this.isFull || (this.recipe.nearlyFits ?? this.recipe.fits)(schema, value);
  }

  /** A model is not repeated inside itself, unless it must be. */
  #mayOpen(schema: Schema, above: Schema[]): boolean {
    const { properties, additionalProperties, choices, definition } = elementOf(schema);
    const hasObjects = choices.some(({ branches }) => branches.some((each) => each.schema.type === 'object'));
    if (properties.length === 0 && !additionalProperties && !hasObjects) return true;
    if (above.includes(definition)) return false;
    this.wasCut ||= above.length >= this.depth;
    return above.length < this.depth;
  }
}
