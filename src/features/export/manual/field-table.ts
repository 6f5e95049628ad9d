import { notesOf, textsOf } from '../../../openapi/schema/field-notes.js';
import { elementOf, type Field } from '../../../openapi/schema/fields.js';
import type { Schema } from '../../../openapi/schema/schema.js';
import type { Choice } from '../../../openapi/schema/schema-choice.js';
import { unfold } from '../../../openapi/schema/unfold.js';
import { code, lines, muted, plain, type Block, type Row, type Span } from './blocks.js';
import type { Context } from './context.js';
import { factSpans, typeSpans } from './schema-spans.js';

/** For the fields of unnamed schemas, which have no section of their own to link to. */
const MAX_ROWS = 1000;
const MAX_DEPTH = 10;
/** A type's label names this many branches. */
const LABELLED_BRANCHES = 4;

/** Models are opened in place while the table stays within `budget` rows. */
export function fieldTable(top: Field[], context: Context, budget = context.rowBudget): Block[] {
  const opened = unfold(
    top,
    MAX_ROWS,
    (field, rows, depth) =>
      depth < MAX_DEPTH && !saysNothing(field.children()) && (rows <= budget || !isDescribedElsewhere(field)),
  );
  const { words } = context;

  function rowsOf(fields: Field[], depth: number): Row[] {
    const choices = [...new Set(fields.flatMap(({ choice }) => choice ?? []))];
    return (saysNothing(fields) ? [] : fields).flatMap((field) => {
      const { kind, schema, required, choice } = field;
      const notes = notesOf(field);
      const isCut = !opened.has(field) && !field.isCycle && !isDescribedElsewhere(field);
      const chosenBy = choice?.discriminator ? `${words.chosenBy} ${choice.discriminator}` : '';
      const remarks = [choice ? words[choice.kind] + chosenBy : '', isCut ? words.cut : ''];
      const cells = [
        nameCell(field, choices, context),
        kind === 'if' || kind === 'unless' ? [] : typeSpans(schema, context),
        required ? [plain(words.yes)] : [],
        lines(...notes.texts.map((text) => context.cell(text)), factSpans(schema, notes, context, remarks)),
      ];
      return [{ depth, cells }, ...(opened.has(field) ? rowsOf(field.children(), depth + 1) : [])];
    });
  }

  return context.table({ name: 27, type: 20, required: 11, description: 42 }, rowsOf(top, 0));
}

/** Whether a schema is a model, or a list of one, and says nothing that the model's own section does not. */
export function isMereReference(schema: Schema): boolean {
  const { name, definition } = elementOf(schema);
  return (
    hasModelsFields(schema) &&
    textsOf({ name, schema }).length <= textsOf({ name, schema: definition }).length
  );
}

function hasModelsFields(schema: Schema): boolean {
  const { name, definition, required } = elementOf(schema);
  return name !== undefined && required.length === definition.required.length;
}

/** Its type names every model that it can hold, and links to them. */
function isDescribedElsewhere(field: Field): boolean {
  if (hasModelsFields(field.schema)) return true;
  const children = field.children();
  const isLabelled = (child: Field): boolean =>
    isInLabel(child) && (isMereReference(child.schema) || isBare(child));
  return children.length <= LABELLED_BRANCHES && children.every(isLabelled);
}

const isInLabel = ({ kind, name }: Field): boolean =>
  kind === 'branch' || kind === 'position' || (kind === 'entry' && name === '*');

/** Rows below `map<string, string>` or `string | integer` would only repeat the type. */
function saysNothing(fields: Field[]): boolean {
  return fields.length <= LABELLED_BRANCHES && fields.every((field) => isInLabel(field) && isBare(field));
}

function isBare(field: Field): boolean {
  const { texts, flags, facts, more } = notesOf(field);
  const { name, schema, branch } = field;
  if (branch?.values.length || schema.title === name || more) return false;
  return texts.length + flags.length + facts.length + field.children().length === 0;
}

/** Where a value makes several choices, each branch says which of them it belongs to. */
function nameCell({ kind, name, choice }: Field, choices: Choice[], { words }: Context): Span[] {
  if (kind === 'if' || kind === 'unless') return [muted(`${words[kind]} `), code(name)];
  if (!choice) return [kind === 'entry' && name === '*' ? muted(words.anyKey) : code(name)];
  const group = choices.length > 1 ? `${words.choice} ${choices.indexOf(choice) + 1}, ` : '';
  return [muted(group + words.variant + words.colon), plain(name)];
}
