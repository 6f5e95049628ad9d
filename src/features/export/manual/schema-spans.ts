import { stringifyJson } from '../../../openapi/json.js';
import type { Fact, Notes } from '../../../openapi/schema/field-notes.js';
import { elementOf, variantsOf } from '../../../openapi/schema/fields.js';
import type { Schema } from '../../../openapi/schema/schema.js';
import { typeLabel } from '../../../openapi/schema/schema-label.js';
import { code, joined, lines, muted, plain, type Span } from './blocks.js';
import type { Context } from './context.js';

/** A longer list of values is given once, in its model's section. */
const MAX_REPEATED_VALUES = 24;

/** A schema's type, in which each model's name links to its section. */
export function typeSpans(schema: Schema, { anchors }: Context): Span[] {
  const label = typeLabel(schema);
  const names = namesIn(schema, 2).filter((name) => name !== '' && anchors.has(name));
  if (names.length === 0) return [plain(label)];
  const alternatives = names.map((name) => name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|');
  const parts = label.split(new RegExp(`(?<=^|[ ([])(${alternatives})(?=$|[[\\]>),]| \\|)`));
  const spans = parts.map((text, index) => ({ text, anchor: index % 2 ? anchors.get(text) : undefined }));
  return spans.filter(({ text }) => text !== '');
}

function namesIn(schema: Schema, depth: number): string[] {
  const element = elementOf(schema);
  const { name, additionalProperties: values } = element;
  if (schema.name !== undefined || name !== undefined) return [schema.name ?? name ?? ''];
  const members = [...(values ? [values] : []), ...variantsOf(element), ...(element.tuple?.positions ?? [])];
  return depth > 0 ? members.flatMap((member) => namesIn(member, depth - 1)) : [];
}

/** These may be long, so each gets a line of its own. */
const OWN_LINE = /^(requires|exactlyOne|atLeastOne|allowed|written)$/;

/** The notes of a schema, all but its texts. `remarks` are about the place where it is used. */
export function factSpans(schema: Schema, notes: Notes, context: Context, remarks: string[] = []): Span[] {
  const { words } = context;
  const { flags, mediaType, facts, more } = notes;
  const element = elementOf(schema);
  const traits = [
    ...remarks,
    ...flags.map((flag) => words[flag]),
    mediaType,
    schema.nullable && words.nullable,
    element.missing !== undefined && !element.isFile && words.missing,
    ...(facts.find(({ label }) => label === 'limits')?.values ?? []),
  ].filter(Boolean);
  // In a model's own section, the schema is the definition itself.
  const anchor =
    element === schema && schema === schema.definition ? undefined : context.anchors.get(element.name ?? '');
  const spansOf = ({ label, values, isChoice, note }: Fact): Span[] => {
    const isCut = label === 'allowed' && anchor !== undefined && values.length > MAX_REPEATED_VALUES;
    const shown = (isCut ? values.slice(0, MAX_REPEATED_VALUES) : values).map((value) => [
      code(value || '""'),
    ]);
    const rest = isCut ? [{ text: `… ${element.name}`, anchor }] : [];
    const list = joined([...shown, rest], isChoice ? muted(` ${words.or} `) : plain(', '));
    return context.fact(words[label], note ? [...list, plain(` (${note})`)] : list);
  };
  const short = facts.filter(({ label }) => label !== 'limits' && !OWN_LINE.test(label));
  return lines(
    ...facts.filter(({ label }) => OWN_LINE.test(label)).map(spansOf),
    joined([traits.length > 0 ? [muted(traits.join(' · '))] : [], ...short.map(spansOf)], muted(' · ')),
    context.fact(words.more, more ? [code(stringifyJson(more))] : []),
  );
}
