import type { Json } from '../json.js';
import { TooCostlyError, Validator } from '../mock/validate.js';
import type { Content, Header } from '../model/model-types.js';
import type { FieldView } from '../schema/fields.js';
import type { Schema } from '../schema/schema.js';
import { generateValue, withoutHidden, type Recipe } from './generate.js';
import { matchesQuickly } from './pattern-text.js';

/** A plain value that fits a schema. A large one is cut, but keeps its top fields and all that are required. */
export function sampleOf(schema: Schema, view: FieldView = {}, maxValues = 250): Json {
  return generateValue(schema, {
    view,
    maxValues,
    fits: testOf(view, true),
    nearlyFits: testOf(view, false),
  });
}

/** The content's first example, or else a sample of its schema. */
export function sampleOfContent({ examples, schema }: Content, view: FieldView = {}): Json | undefined {
  return examples[0] ? withoutHidden(schema, examples[0].value, view) : schema && sampleOf(schema, view);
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

function testOf({ direction }: FieldView, isExact: boolean): Recipe['fits'] {
  const validator = new Validator({ direction, isExact, matches: matchesQuickly, maxSteps: 50_000 });
  return (schema, value) => {
    try {
      return validator.fits(schema, value);
    } catch (error) {
      // A page must not wait for a schema that has too many variants, so its example goes unchecked.
      if (error instanceof TooCostlyError) return true;
      throw error;
    }
  };
}
