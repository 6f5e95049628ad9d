import type { Json } from '../../../openapi/json.js';
import { elementOf, variantsOf } from '../../../openapi/schema/fields.js';
import type { Schema } from '../../../openapi/schema/schema.js';
import { limitLabels, typeLabel, valueText } from '../../../openapi/schema/schema-label.js';
import { code, joined, lines, muted, plain, type Span } from './blocks.js';
import type { Context } from './context.js';

/** A longer list of values is given once, in its model's section. */
const MAX_REPEATED_VALUES = 24;
const MAX_EXAMPLE_LENGTH = 120;

/** A schema's type, in which each model's name links to its section. */
export function typeSpans(schema: Schema, { anchors }: Context): Span[] {
  const label = typeLabel(schema);
  const names = namesIn(schema, 2).filter((name) => name !== '' && anchors.has(name));
  if (names.length === 0) return [plain(label)];
  const alternatives = names.map((name) => name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|');
  const parts = label.split(new RegExp(`(?<=^|[ (])(${alternatives})(?=$|[[>)]| \\|)`));
  const spans = parts.map((text, index) => ({ text, anchor: index % 2 ? anchors.get(text) : undefined }));
  return spans.filter(({ text }) => text !== '');
}

function namesIn(schema: Schema, depth: number): string[] {
  const element = elementOf(schema);
  const { name, additionalProperties: values } = element;
  if (schema.name !== undefined || name !== undefined) return [schema.name ?? name ?? ''];
  const members = [...(values ? [values] : []), ...variantsOf(element)];
  return depth > 0 ? members.flatMap((member) => namesIn(member, depth - 1)) : [];
}

interface NoteOptions {
  /** Remarks that are about the place where the schema is used. */
  remarks?: string[];
  example?: Json;
  /** The notes are for the model's own section. */
  isDefinition?: boolean;
}

/** The values that a schema allows, a line for each kind of fact. */
export function schemaNotes(schema: Schema, context: Context, options: NoteOptions = {}): Span[] {
  const { words } = context;
  const { remarks = [], example = schema.examples[0], isDefinition } = options;
  const element = elementOf(schema);
  const flags = (['deprecated', 'nullable', 'readOnly', 'writeOnly'] as const).filter((flag) => schema[flag]);
  const isUndefined = element.missing !== undefined && !element.isFile;
  const traits = new Set([...remarks, ...flags.map((flag) => words[flag]), ...limitLabels(schema)]);
  if (isUndefined) traits.add(words.undefined);
  const isWorthShowing =
    example !== undefined &&
    !schema.enum &&
    (isDefinition || valueText(example).length <= MAX_EXAMPLE_LENGTH);
  return lines(
    context.fact(words.allowed, allowedValues(element, context, isDefinition)),
    requirementNotes(element, context),
    joined(
      [
        traits.size > 0 ? [muted([...traits].join(' · '))] : [],
        context.fact(words.default, schema.default === undefined ? [] : [valueSpan(schema.default)]),
        context.fact(words.example, isWorthShowing ? [valueSpan(example)] : []),
      ],
      muted(' · '),
    ),
  );
}

/** A line for each "email or phone". */
export function requirementNotes({ requirements }: Schema, context: Context): Span[] {
  const { words } = context;
  const facts = requirements.map(({ kind, branches }) => {
    const alternatives = branches.map(({ requires }) => allOf(requires));
    const title = kind === 'oneOf' ? words.requiresOne : words.requiresAny;
    return context.fact(title, joined(alternatives, muted(` ${words.or} `)));
  });
  return lines(...facts);
}

export const allOf = (names: string[]): Span[] =>
  joined(
    names.map((name) => [code(name)]),
    plain(' + '),
  );

function allowedValues(
  { enum: values = [], name }: Schema,
  { anchors }: Context,
  isDefinition = false,
): Span[] {
  const anchor = name === undefined || isDefinition ? undefined : anchors.get(name);
  const isCut = anchor !== undefined && values.length > MAX_REPEATED_VALUES;
  const shown = (isCut ? values.slice(0, MAX_REPEATED_VALUES) : values).map((value) => [valueSpan(value)]);
  return joined([...shown, isCut ? [{ text: `… ${name}`, anchor }] : []], plain(', '));
}

function valueSpan(value: Json): Span {
  return code(valueText(value) || '""');
}
