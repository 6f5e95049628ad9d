import { asObject, member, type Json } from '../../../openapi/json.js';
import { holdsFiles } from '../../../openapi/model/parameters.js';
import { isStructured } from '../../../openapi/request/entries.js';
import { sampleOf } from '../../../openapi/sample/sample.js';
import { visibleProperties } from '../../../openapi/schema/fields.js';
import type { Schema } from '../../../openapi/schema/schema.js';
import { valueText } from '../../../openapi/schema/schema-label.js';
import type { Draft } from './draft.js';

/** One row of the form. */
export interface Input {
  id: string;
  label: string;
  /** Where its value goes inside an object parameter; empty for a whole value. */
  keys: string[];
  kind: 'text' | 'list' | 'json' | 'file';
  required: boolean;
  description?: string;
  schema?: Schema;
  /** The values to choose from, if they are limited. */
  options?: string[];
  /** What the document suggests. A required input starts with it. */
  example: string[];
  /** Shown in an empty input, in place of the example. It is no value. */
  hint?: string;
}

interface Described extends Pick<Input, 'id' | 'label' | 'required' | 'description'> {
  schema: Schema;
  example?: Json;
}

const mostNestedFields = 12;

export function plainInput(id: string, label: string): Input {
  return { id, label, keys: [], kind: 'text', required: false, example: [] };
}

function kindOf(schema: Schema): Input['kind'] {
  if (holdsFiles(schema)) return 'file';
  if (isStructured(schema)) return 'json';
  return schema.items ? 'list' : 'text';
}

function exampleOf({ schema, example, required }: Described, kind: Input['kind']): string[] {
  const element = schema.items ?? schema;
  const onlyChoice = required ? element.enum?.[0] : undefined;
  const given =
    example ?? schema.examples[0] ?? schema.default ?? element.examples[0] ?? element.default ?? onlyChoice;
  if (kind === 'json') return [valueText(given ?? sampleOf(schema, { direction: 'request' }))];
  if (given === undefined || given === null || kind === 'file') return [];
  return (kind === 'list' && Array.isArray(given) ? given : [given]).map(valueText);
}

export function wholeInput(
  described: Described,
  kind = kindOf(described.schema),
  keys: string[] = [],
): Input {
  const { id, label, required, schema, description = schema.description } = described;
  const element = schema.items ?? schema;
  const allowed = element.enum ?? (element.type === 'boolean' ? [true, false] : undefined);
  const options = allowed?.filter((value) => value !== null && value !== '').map(valueText);
  const example = exampleOf(described, kind);
  return { id, label, keys, kind, required, description, schema, options, example };
}

/** One input for each property of an object, and of the small objects directly inside it. */
export function spreadInputs(described: Described, keys: string[] = []): Input[] {
  const { id, label, required, schema, example = schema.examples[0] } = described;
  const properties = visibleProperties(schema, { direction: 'request' }, '');
  const room = [Infinity, mostNestedFields][keys.length] ?? 0;
  if (properties.length === 0 || properties.length > room) return [wholeInput(described, undefined, keys)];
  return properties.flatMap((property) =>
    spreadInputs(
      {
        id: `${id}/${encodeURIComponent(property.name)}`,
        label: label ? `${label}.${property.name}` : property.name,
        required: required && property.required,
        schema: property.schema,
        example: member(asObject(example), property.name),
      },
      [...keys, property.name],
    ),
  );
}

/** A body starts as its example even where it is optional, which is what generators say of most. */
export const shownTexts = ({ id, required, example }: Input, draft: Draft): string[] =>
  draft.values[id] ?? draft.examples?.[id] ?? (required || id.startsWith('body:') ? example : []);

export const takesFiles = (input: Input, draft: Draft): boolean =>
  input.kind === 'file' || draft.asFiles.includes(input.id);
