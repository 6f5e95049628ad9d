import { entriesOf, isObject, objectOf, type Json, type JsonObject } from '../json.js';
import type { Content, Header } from '../model/model-types.js';
import { childPath, elementOf, visibleProperties, type FieldView } from '../schema/fields.js';
import type { Schema } from '../schema/schema.js';
import { sampleScalar } from './sample-scalar.js';

const MAX_DEPTH = 8;
const MAX_VALUES = 250;

/**
 * A value that fits a schema, from its examples where it has some. A model is not repeated inside itself,
 * and a large one is cut at the deepest level that still fits, so that its top fields are always there.
 */
export function sampleOf(schema: Schema, view: FieldView = {}, maxValues = MAX_VALUES): Json {
  let sample = new Sampler(view, 1, Infinity).sample(schema, '', []);
  for (let depth = 2; depth <= MAX_DEPTH; depth++) {
    const sampler = new Sampler(view, depth, maxValues);
    const deeper = sampler.sample(schema, '', []);
    if (sampler.remaining < 0) break;
    sample = deeper;
    if (!sampler.wasCut) break;
  }
  return sample;
}

/** The content's first example, or else a sample of its schema. */
export function sampleOfContent({ examples, schema }: Content, view?: FieldView): Json | undefined {
  return examples[0]?.value ?? (schema && sampleOf(schema, view));
}

export function sampleOfParameter({
  examples,
  schema,
  pathPattern,
}: Header & { pathPattern?: string }): Json {
  const given =
    examples[0]?.value ?? (pathPattern && (schema.examples[0] ?? pathPattern.replace(/\*+/g, '1')));
  return given ?? sampleOf(schema, { direction: 'request' });
}

class Sampler {
  wasCut = false;

  constructor(
    private readonly view: FieldView,
    private readonly depth: number,
    public remaining: number,
  ) {}

  /** `above` has the definition of each enclosing object. */
  sample(schema: Schema, path: string, above: Schema[], hops = 0): Json {
    if (--this.remaining < 0) return null;
    const { items } = schema;
    const given = schema.examples[0] ?? schema.default ?? schema.enum?.[0];
    // An annotation on a list usually gives an example of one item.
    if (given !== undefined && given !== null && given !== '')
      return items && !Array.isArray(given) ? [given] : given;
    if (hops > MAX_DEPTH) return null;
    if (items) {
      const isClosed = isComposite(elementOf(items)) && !this.canOpen(elementOf(items), above);
      return isClosed ? [] : [this.sample(items, path, above, hops + 1)];
    }

    let value = schema.type === 'object' ? this.sampleObject(schema, path, above) : undefined;
    for (const { branches, discriminator } of schema.choices) {
      const branch = branches.find((candidate) => !above.includes(candidate.schema.definition));
      const chosen = branch ? this.sample(branch.schema, path, above, hops + 1) : null;
      if (chosen === null) continue;
      if (!isObject(chosen)) return chosen;
      const tag = branch?.values[0];
      const marker = discriminator && tag ? [[discriminator, tag] as const] : [];
      value = objectOf([...entriesOf(value), ...entriesOf(chosen), ...marker]);
    }
    return value ? withOneAlternative(value, schema) : sampleScalar(schema);
  }

  private canOpen(schema: Schema, above: Schema[]): boolean {
    if (above.includes(schema.definition)) return false;
    this.wasCut ||= above.length >= this.depth;
    return above.length < this.depth;
  }

  private sampleObject(schema: Schema, path: string, above: Schema[]): JsonObject {
    if (!isComposite(schema) || !this.canOpen(schema, above)) return {};
    const values = schema.additionalProperties;
    const members =
      values && schema.properties.length === 0
        ? [{ name: 'key', schema: values }]
        : visibleProperties(schema, this.view, path);
    const ancestors = [...above, schema.definition];
    return objectOf(
      members.map(({ name, schema: member }) => [
        name,
        this.sample(member, childPath(path, name), ancestors),
      ]),
    );
  }
}

/** A value with both `email` and `phone` matches two branches of their `oneOf`, and so is refused. */
function withOneAlternative(value: JsonObject, { choices, requirements, required }: Schema): JsonObject {
  const lists = [...choices, ...requirements].filter(({ kind }) => kind === 'oneOf');
  const needed = new Set([...required, ...lists.flatMap(({ branches }) => branches[0]?.requires ?? [])]);
  const named = new Set(lists.flatMap(({ branches }) => branches.flatMap(({ requires }) => requires)));
  if (named.size === 0) return value;
  return objectOf(entriesOf(value).filter(([name]) => needed.has(name) || !named.has(name)));
}

function isComposite({ properties, additionalProperties: values }: Schema): boolean {
  return properties.length > 0 || Boolean(values && (values.type ?? values.choices[0]));
}
