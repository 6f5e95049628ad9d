import { entriesOf, isObject, stringifyJson, type Json } from '../../../openapi/json.js';
import {
  JSON_TYPE,
  mediaKind,
  preferredContent,
  sendableMediaType,
} from '../../../openapi/model/media-type.js';
import type { Body, Content } from '../../../openapi/model/model-types.js';
import { parameterPairs } from '../../../openapi/model/parameter-style.js';
import { holdsFiles } from '../../../openapi/model/parameters.js';
import { sampleOfContent, sampleOf } from '../../../openapi/sample/sample.js';
import { sampleText } from '../../../openapi/sample/sample-text.js';
import { visibleProperties, type FieldView } from '../../../openapi/schema/fields.js';
import { literal } from './variables.js';

const BRACES = { json: '\\u007b', xml: '&#123;', text: undefined };

/** Postman writes the Content-Type of a form itself, with the boundary. */
export function bodyOf(body: Body): { body: object; contentType?: string } {
  const content = preferredContent(body.contents)!;
  const view: FieldView = { direction: 'request', hides: body.hides };
  const contentType = sendableMediaType(content);
  const kind = mediaKind(contentType);
  if (kind === 'form') return { body: { mode: 'urlencoded', urlencoded: formFields(content, view, false) } };
  if (kind === 'multipart') return { body: { mode: 'formdata', formdata: formFields(content, view, true) } };
  if (content.schema?.isFile) return { body: { mode: 'file', file: { src: '' } }, contentType };
  const language = kind === 'json' || kind === 'xml' ? kind : 'text';
  const raw = literal(sampleText(content, view) ?? '', BRACES[language]);
  return { body: { mode: 'raw', raw, options: { raw: { language } } }, contentType };
}

/** An optional field is on only if the document has an example of it. */
function formFields(content: Content, view: FieldView, isMultipart: boolean): object[] {
  const properties = content.schema ? visibleProperties(content.schema, view, '') : [];
  const sample = new Map(entriesOf(sampleOfContent(content, view)));
  const names = new Set([...properties.map(({ name }) => name), ...sample.keys()]);
  return [...names].flatMap((name): object[] => {
    const { schema, required = true } = properties.find((property) => property.name === name) ?? {};
    const isGiven = content.examples.length > 0 ? sample.has(name) : Boolean(schema?.examples.length);
    const disabled = !required && !isGiven;
    if (isMultipart && schema && holdsFiles(schema))
      return [{ key: literal(name), type: 'file', src: [], disabled }];
    const value: Json = sample.get(name) ?? (schema ? sampleOf(schema, view) : null);
    const encoding = content.encoding.get(name);
    const isJson = isMultipart && [value].flat().some(isObject);
    const pairs = isJson
      ? [[name, stringifyJson(value)] as const]
      : parameterPairs(name, value, encoding ?? { style: 'form', explode: true });
    const part = { type: 'text', contentType: encoding?.contentType ?? (isJson ? JSON_TYPE : undefined) };
    return pairs.map(([key, text]) => ({
      key: literal(key),
      value: literal(text),
      disabled,
      ...(isMultipart && part),
    }));
  });
}
