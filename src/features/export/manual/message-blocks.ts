import { asObject, asText, entriesOf } from '../../../openapi/json.js';
import { mediaKind, preferredContent, sendableMediaType } from '../../../openapi/model/media-type.js';
import type { Body, Content, Example, Response } from '../../../openapi/model/model-types.js';
import { mainResponse } from '../../../openapi/model/responses.js';
import { sampleOf } from '../../../openapi/sample/sample.js';
import { bodyText } from '../../../openapi/sample/sample-text.js';
import { notesOf, textsOf } from '../../../openapi/schema/field-notes.js';
import { contentFields, elementOf, headerField, type FieldView } from '../../../openapi/schema/fields.js';
import { typeLabel } from '../../../openapi/schema/schema-label.js';
import {
  bold,
  code,
  joined,
  label,
  lines,
  muted,
  paragraph,
  plain,
  type Block,
  type Span,
} from './blocks.js';
import type { Context } from './context.js';
import { fieldTable, isMereReference } from './field-table.js';
import { richText } from './rich-text.js';
import { factSpans, typeSpans } from './schema-spans.js';

export function bodyBlocks(body: Body, view: FieldView, context: Context): Block[] {
  const { words } = context;
  return [
    label(plain(words.body), ...(body.required ? [] : [muted(` (${words.optional})`)])),
    ...richText(body.description),
    ...contentBlocks(body.contents, view, context),
  ];
}

/** A table of all statuses, then what each carries. */
export function responseBlocks(responses: Response[], view: FieldView, context: Context): Block[] {
  if (responses.length === 0) return [];
  const { words } = context;
  const rows = responses.map(({ status, description, contents }) => {
    const schema = preferredContent(contents)?.schema;
    const cells = [[bold(status)], schema ? typeSpans(schema, context) : [], context.cell(description)];
    return { depth: 0, cells };
  });
  const main = mainResponse(responses);
  const details = responses.flatMap((response) => {
    const { status, headers, contents, links } = response;
    const headed = (title: string, blocks: Block[]): Block[] =>
      blocks.length > 0 ? [label(plain(title), muted(` ${status}`)), ...blocks] : [];
    // The error model that every operation shares is linked to, and written once.
    const isLinked =
      response !== main &&
      contents.every((each) => each.schema && isMereReference(each.schema) && isAlike(each, contents[0]!));
    const body = isLinked ? ownExamples(contents, context) : contentBlocks(contents, view, context);
    const next = entriesOf(links).flatMap(([name, link]) => [
      ...paragraph([code(asText(asObject(link).operationId) ?? name)]),
      ...richText(asText(asObject(link).description)),
    ]);
    return [
      ...headed(
        words.responseHeaders,
        fieldTable(
          headers.map((each) => headerField(each, view)),
          context,
        ),
      ),
      ...headed(words.responseBody, body),
      ...headed(words.links, next),
    ];
  });
  const table = context.table({ status: 12, type: 35, description: 53 }, rows);
  return [label(plain(words.responses)), ...table, ...details];
}

function isAlike(first: Content, second: Content): boolean {
  const [one, other] = [first.schema, second.schema];
  if (first.encoding !== second.encoding && first.encoding.size + second.encoding.size > 0) return false;
  if (!one || !other) return one === other;
  const [label, otherLabel] = [one, other].map((schema) =>
    [typeLabel(schema), ...textsOf({ schema })].join(),
  );
  return elementOf(one).definition === elementOf(other).definition && label === otherLabel;
}

/** Media types with one schema are described together. */
function contentBlocks(contents: Content[], view: FieldView, context: Context): Block[] {
  return contents.flatMap((each) => {
    const group = contents.filter((other) => isAlike(each, other));
    if (group[0] !== each) return [];
    const content = preferredContent(group) ?? each;
    const { schema } = content;
    const mediaTypes = group.map(({ mediaType }): Span[] => [muted(mediaType)]);
    const kind = joined([schema ? typeSpans(schema, context) : [], ...mediaTypes], muted(' · '));
    const notes = schema && notesOf({ schema });
    const examples = group.some((member) => member.examples.length > 0)
      ? ownExamples(group, context)
      : exampleBlocks(content, examplesOf(content, view, context.rowBudget), context);
    return [
      ...paragraph(lines(kind, notes ? factSpans(schema, notes, context) : [])),
      ...(notes?.texts ?? []).flatMap(richText),
      ...fieldTable(contentFields(content, view), context),
      ...examples,
    ];
  });
}

/** The content's own, or else one made from its schema. */
export function examplesOf({ examples, schema }: Content, view: FieldView, maxValues?: number): Example[] {
  if (examples.length > 0 || !schema || schema.isFile) return examples;
  return [{ name: 'default', value: sampleOf(schema, view, maxValues) }];
}

/** In Swagger 2, all media types of a body share one list of examples. */
function ownExamples(contents: Content[], context: Context): Block[] {
  return [...new Set(contents.map(({ examples }) => examples))].flatMap((examples) => {
    const content = preferredContent(contents.filter((other) => other.examples === examples));
    return content ? exampleBlocks(content, examples, context) : [];
  });
}

function exampleBlocks(content: Content, examples: Example[], { words }: Context): Block[] {
  const kind = mediaKind(sendableMediaType(content));
  return examples.flatMap(({ name, summary, description, value }): Block[] => {
    const text = bodyText(content, value);
    if (!text) return [];
    const title = summary ?? (name === 'default' ? undefined : name);
    return [
      { kind: 'caption', spans: [muted(title ? words.example + words.colon + title : words.example)] },
      ...richText(description),
      { kind: 'code', text, language: kind === 'json' || kind === 'xml' ? kind : undefined },
    ];
  });
}
