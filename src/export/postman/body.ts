import { visibleProperties, type FieldView } from '../../openapi/fields.js';
import { asObject, member, stringifyJson, type Json } from '../../openapi/json.js';
import { mediaKind, preferredContent, sendableMediaType } from '../../openapi/media-type.js';
import type { Body, Content } from '../../openapi/model-types.js';
import { parameterPairs } from '../../openapi/parameter-style.js';
import { holdsFiles } from '../../openapi/parameters.js';
import { bodyText } from '../../openapi/sample-text.js';
import { sampleOf } from '../../openapi/sample.js';
import type { Property } from '../../openapi/schema.js';
import type { Context } from '../manual/context.js';
import { examplesOf } from '../manual/message-blocks.js';
import { literal } from './variables.js';

/** Postman writes the Content-Type of a form itself, with the boundary. */
export function bodyOf(body: Body, context: Context): { body: object; contentType?: string } {
  const content = preferredContent(body.contents)!;
  const view: FieldView = { direction: 'request', hides: body.hides };
  const contentType = sendableMediaType(content);
  const kind = mediaKind(contentType);
  const [example] = examplesOf(content, view, context);
  if (kind === 'form' || kind === 'multipart') {
    const mode = kind === 'form' ? 'urlencoded' : 'formdata';
    const properties = content.schema ? visibleProperties(content.schema, view, '') : [];
    const fields = properties.flatMap((property) => {
      const value = member(asObject(example?.value), property.name) ?? sampleOf(property.schema, view, 0);
      return fieldsOf(property, value, content, kind === 'multipart');
    });
    return { body: { mode, [mode]: fields } };
  }
  if (content.schema?.isFile) return { body: { mode: 'file', file: { src: '' } }, contentType };
  const text = (example && bodyText(content, example.value)) ?? '';
  const language = kind === 'json' || kind === 'xml' ? kind : 'text';
  const raw = literal(text, { json: '\\u007b', xml: '&#123;', text: undefined }[language]);
  return { body: { mode: 'raw', raw, options: { raw: { language } } }, contentType };
}

function fieldsOf({ name, schema, required }: Property, value: Json, content: Content, isMultipart: boolean): object[] {
  const isGiven = content.examples.length > 0 || schema.examples.length > 0;
  const common = { disabled: !required && !isGiven };
  if (isMultipart && holdsFiles(schema)) return [{ key: literal(name), type: 'file', src: [], ...common }];
  const encoding = content.encoding.get(name);
  const isJson = isMultipart && (schema.items ?? schema).type === 'object';
  const pairs = isJson
    ? [[name, stringifyJson(value)] as const]
    : parameterPairs(name, value, encoding ?? { style: 'form', explode: true });
  const contentType = encoding?.contentType ?? (isJson ? 'application/json' : undefined);
  return pairs.map(([key, text]) => ({
    key: literal(key),
    value: literal(text),
    ...common,
    ...(isMultipart && { type: 'text', contentType }),
  }));
}
