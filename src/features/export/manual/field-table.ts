import type { Header } from '../../../openapi/model/model-types.js';
import { elementOf, fieldsOf, type Field, type FieldView } from '../../../openapi/schema/fields.js';
import type { Schema } from '../../../openapi/schema/schema.js';
import type { Choice } from '../../../openapi/schema/schema-choice.js';
import { code, lines, muted, plain, type Block, type Row, type Span } from './blocks.js';
import type { Context } from './context.js';
import { allOf, schemaNotes, typeSpans } from './schema-spans.js';

/** For the fields of unnamed schemas, which have no section of their own to link to. */
const MAX_ROWS = 1000;
const MAX_DEPTH = 10;
/** A type's label names this many branches. */
const LABELLED_BRANCHES = 4;

/** A schema's fields. Models are opened in place while the table stays within `budget` rows. */
export function fieldTable(schema: Schema, view: FieldView, context: Context, budget: number): Block[] {
  return table(fieldRows(fieldsOf(schema, view), 0, context, budget), context);
}

/** Parameters or response headers. One that is an object has its fields below it. */
export function parameterTable(parameters: Header[], context: Context): Block[] {
  const rows = parameters.flatMap((parameter): Row[] => {
    const { name, schema, required, deprecated, mediaType, examples } = parameter;
    const remarks = [...(deprecated ? [context.words.deprecated] : []), ...(mediaType ? [mediaType] : [])];
    const notes = lines(
      context.cell(parameter.description ?? schema.description),
      schemaNotes(schema, context, { remarks, example: examples[0]?.value }),
    );
    return [
      { depth: 0, cells: [[code(name)], typeSpans(schema, context), requiredCell(required, context), notes] },
      ...fieldRows(fieldsOf(schema, { direction: 'request' }), 1, context, context.rowBudget),
    ];
  });
  return table(rows, context);
}

function table(rows: Row[], context: Context): Block[] {
  return context.table(
    [
      ['name', 27],
      ['type', 20],
      ['required', 11],
      ['description', 42],
    ],
    rows,
  );
}

function requiredCell(required: boolean, { words }: Context): Span[] {
  return required ? [plain(words.yes)] : [];
}

function fieldRows(top: Field[], topDepth: number, context: Context, budget: number): Row[] {
  const { opened, cut } = chooseOpened(top, budget);
  const { words } = context;

  function rowsOf(fields: Field[], depth: number): Row[] {
    const choices = [...new Set(fields.flatMap(({ choice }) => choice ?? []))];
    return (saysNothing(fields) ? [] : fields).flatMap((field) => {
      const { schema, required, isCycle } = field;
      const remarks = [...(isCycle ? [words.recursive] : []), ...(cut.has(field) ? [words.cut] : [])];
      const notes = lines(
        context.cell(descriptionOf(field)),
        context.fact(words.required, allOf(field.branch?.requires ?? [])),
        schemaNotes(schema, context, { remarks }),
      );
      const cells = [
        nameCell(field, choices, context),
        typeSpans(schema, context),
        requiredCell(required, context),
        notes,
      ];
      return [{ depth, cells }, ...(opened.has(field) ? rowsOf(field.children(), depth + 1) : [])];
    });
  }

  return rowsOf(top, topDepth);
}

/** Level by level, so that one large member does not use up the rows before its siblings have any. */
function chooseOpened(top: Field[], budget: number): { opened: Set<Field>; cut: Set<Field> } {
  const opened = new Set<Field>();
  const cut = new Set<Field>();
  const listed = top.map((field) => ({ field, depth: 1 }));
  for (const { field, depth } of listed) {
    const children = field.isCycle ? [] : field.children();
    if (saysNothing(children)) continue;
    const isOptional = isDescribedElsewhere(field);
    if (depth < MAX_DEPTH && listed.length + children.length <= (isOptional ? budget : MAX_ROWS)) {
      opened.add(field);
      listed.push(...children.map((child) => ({ field: child, depth: depth + 1 })));
    } else if (!isOptional) cut.add(field);
  }
  return { opened, cut };
}

/** Its type names every model that it can hold, and links to them. */
function isDescribedElsewhere(field: Field): boolean {
  const isNamed = ({ schema }: Field): boolean => elementOf(schema).name !== undefined;
  const isLabelled = (child: Field): boolean =>
    child.kind !== 'property' && (isNamed(child) || isBare(child));
  return (
    isNamed(field) || (field.children().length <= LABELLED_BRANCHES && field.children().every(isLabelled))
  );
}

/** Rows below `map<string, string>` or `string | integer` would only repeat the type. */
function saysNothing(fields: Field[]): boolean {
  return (
    fields.length <= LABELLED_BRANCHES && fields.every((field) => field.kind !== 'property' && isBare(field))
  );
}

function isBare(field: Field): boolean {
  if (field.branch?.requires.length || field.branch?.values.length) return false;
  return !field.schema.description && !elementOf(field.schema).enum && field.children().length === 0;
}

/** Where a value makes several choices, each branch says which of them it belongs to. */
function nameCell({ kind, name, choice }: Field, choices: Choice[], { words }: Context): Span[] {
  if (!choice) return [kind === 'entry' ? muted(words.anyKey) : code(name)];
  const group = choices.length > 1 ? `${words.choice} ${choices.indexOf(choice) + 1}, ` : '';
  return [muted(group + words.variant + words.colon), plain(name)];
}

/** Generators make a title out of the name, but people write a description into it. */
function descriptionOf({ name, schema }: Field): string | undefined {
  const { description, title = '' } = schema;
  const letters = (text = ''): string => text.toLowerCase().replace(/[\s_-]/g, '');
  return description ?? ([name, schema.name].map(letters).includes(letters(title)) ? undefined : title);
}
