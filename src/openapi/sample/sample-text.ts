import { asObject, asText, entriesOf, isObject, stringifyJson, type Json } from '../json.js';
import { mediaKind, sendableMediaType } from '../model/media-type.js';
import type { Content } from '../model/model-types.js';
import { formText } from '../request/write-request.js';
import type { FieldView } from '../schema/fields.js';
import type { Schema } from '../schema/schema.js';
import { valueText } from '../schema/schema-label.js';
import { sampleOfContent } from './sample.js';

/** An example body in the content's media type. Undefined for bytes and for multipart, which are not text. */
export function sampleText(content: Content, view?: FieldView): string | undefined {
  const value = content.schema?.isFile ? undefined : sampleOfContent(content, view);
  return value === undefined ? undefined : bodyText(content, value);
}

/** A value, such as one of the content's examples, written in the content's media type. */
export function bodyText(content: Content, value: Json): string | undefined {
  const kind = mediaKind(sendableMediaType(content));
  const { schema } = content;
  if (kind === 'multipart') return undefined;
  if (typeof value === 'string') {
    // An annotation can only give a JSON example as text, and Spring writes a String body without quotes.
    const isQuoted = mediaKind(content.mediaType) === 'json' && !/^\s*["[{]/.test(value);
    return isQuoted ? stringifyJson(value) : value;
  }
  if (kind === 'xml') return xmlLines(schema?.name ?? 'root', value, schema, true).join('\n');
  return kind === 'form' ? formText(content, value) : stringifyJson(value, 2);
}

function xmlLines(fallback: string, value: Json, schema: Schema | undefined, isRoot = false): string[] {
  const xml = asObject(schema?.keyword('xml'));
  const name = xmlName(asText(xml.name) ?? fallback);
  const enclose = (lines: string[], attributes = ''): string[] =>
    lines.length === 0
      ? [`<${name}${attributes}/>`]
      : [`<${name}${attributes}>`, ...lines.map((line) => `  ${line}`), `</${name}>`];

  if (Array.isArray(value)) {
    const lines = value.flatMap((item) =>
      xmlLines((isRoot && schema?.items?.name) || name, item, schema?.items),
    );
    return xml.wrapped === true || isRoot ? enclose(lines) : lines;
  }
  if (!isObject(value)) return [`<${name}>${xmlText(value)}</${name}>`];

  let attributes = '';
  const children = entriesOf(value).flatMap(([key, member]) => {
    const property = schema?.properties.find((candidate) => candidate.name === key)?.schema;
    const { attribute, name: renamed } = asObject(property?.keyword('xml'));
    if (attribute !== true) return xmlLines(key, member, property);
    attributes += ` ${xmlName(asText(renamed) ?? key)}="${xmlText(member)}"`;
    return [];
  });
  return enclose(children, attributes);
}

function xmlName(name: string): string {
  return name.replace(/[^\p{L}\p{N}_.:-]+|^(?=[\d.-])/gu, '_');
}

function xmlText(value: Json): string {
  return value === null
    ? ''
    : valueText(value).replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
