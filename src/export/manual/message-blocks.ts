import { elementOf, type FieldView } from '../../openapi/fields.js';
import { mediaKind, preferredContent, sendableMediaType } from '../../openapi/media-type.js';
import type { Body, Content, Example, Response } from '../../openapi/model-types.js';
import { bodyText } from '../../openapi/sample-text.js';
import { sampleOf } from '../../openapi/sample.js';
import { bold, joined, label, lines, muted, paragraph, plain, type Block, type Span } from './blocks.js';
import type { Context } from './context.js';
import { fieldTable, parameterTable } from './field-table.js';
import { richText } from './rich-text.js';
import { schemaNotes, typeSpans } from './schema-spans.js';

export function bodyBlocks(body: Body, view: FieldView, context: Context): Block[] {
  const { words } = context;
  return [
    label(plain(words.body), ...(body.required ? [] : [muted(` (${words.optional})`)])),
    ...richText(body.description),
    ...contentBlocks(body.contents, { ...view, hides: body.hides }, context),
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
  const details = responses.flatMap((response) => {
    const { status, headers, contents } = response;
    const heading = (title: string): Block => label(plain(title), muted(` ${status}`));
    return [
      ...(headers.length > 0 ? [heading(words.responseHeaders), ...parameterTable(headers, context)] : []),
      ...(needsDetails(response, responses, context)
        ? [heading(words.responseBody), ...contentBlocks(contents, view, context)]
        : []),
    ];
  });
  const table = context.table(
    [
      ['status', 12],
      ['type', 35],
      ['description', 53],
    ],
    rows,
  );
  return [label(plain(words.responses)), ...table, ...details];
}

/** The error model that every operation shares is linked to, and written once. */
function needsDetails({ status, contents }: Response, all: Response[], { anchors }: Context): boolean {
  const content = preferredContent(contents);
  if (!content) return false;
  const firstSuccess = all.find((other) => other.status.startsWith('2') && other.contents.length > 0);
  const name = content.schema && elementOf(content.schema).name;
  const isLinked = name !== undefined && (anchors.has(name) || anchors.size === 0);
  return status === (firstSuccess ?? all[0])?.status || content.examples.length > 0 || !isLinked;
}

/** Media types with one schema are described together. */
function contentBlocks(contents: Content[], view: FieldView, context: Context): Block[] {
  const groups = new Map<unknown, Content[]>();
  for (const content of contents) {
    const key = content.schema && elementOf(content.schema).definition;
    groups.set(key, [...(groups.get(key) ?? []), content]);
  }
  return [...groups.values()].flatMap((group) => {
    const content = preferredContent(group)!;
    const { schema } = content;
    const mediaTypes = group.map(({ mediaType }): Span[] => [muted(mediaType)]);
    const kind = joined([schema ? typeSpans(schema, context) : [], ...mediaTypes], muted(' · '));
    const notes = schema && !elementOf(schema).properties.length ? schemaNotes(schema, context) : [];
    return [
      ...paragraph(lines(kind, notes)),
      ...(schema ? fieldTable(schema, view, context, context.rowBudget) : []),
      ...examplesOf(content, view, context).flatMap((example) => exampleBlocks(content, example, context)),
    ];
  });
}

/** The content's own, or else one made from its schema. */
export function examplesOf({ examples, schema }: Content, view: FieldView, { rowBudget }: Context): Example[] {
  if (examples.length > 0 || !schema || schema.isFile) return examples;
  return [{ name: 'default', value: sampleOf(schema, view, rowBudget) }];
}

function exampleBlocks(content: Content, example: Example, { words }: Context): Block[] {
  const text = bodyText(content, example.value);
  if (!text) return [];
  const kind = mediaKind(sendableMediaType(content));
  const name = example.summary ?? (example.name === 'default' ? undefined : example.name);
  return [
    label(muted(name === undefined ? words.example : words.example + words.colon + name)),
    ...richText(example.description),
    { kind: 'code', text, language: kind === 'json' || kind === 'xml' ? kind : undefined },
  ];
}
