import { entriesOf, isObject, type Json } from '../json.js';
import {
  JSON_TYPE,
  mediaKind,
  MULTIPART_TYPE,
  preferredContent,
  sendableMediaType,
} from '../model/media-type.js';
import type { Body, Content, Parameter, Serialization } from '../model/model-types.js';
import { holdsFiles } from '../model/parameters.js';
import { variantsOf, visibleProperties } from '../schema/fields.js';
import type { Property, Schema } from '../schema/schema.js';
import type { Pair } from './api-request.js';

/** How a parameter or a field of a form travels. Writing and reading both follow it. */
export interface Entry extends Serialization, Pick<Parameter, 'pathPattern' | 'querystring'> {
  in: Pair['in'];
  name: string;
  required: boolean;
  schema?: Schema;
  /** Set where the value goes as one text in this media type, instead of a style. */
  mediaType?: string;
  /** Of its parts in a multipart body. It may list several types, or a range. */
  contentType?: string;
}

export interface Given {
  entry: Entry;
  value: Json;
}

/** For a value that the document does not list. */
export function plainEntry(location: Pair['in'], name: string): Entry {
  return { in: location, name, required: false, style: 'form', explode: true, allowReserved: false };
}

/** An object, or a list of anything but plain values. */
export function isStructured(schema: Schema): boolean {
  const element = schema.items ?? schema;
  if (element.type) return element.type === 'object' || element.type === 'array';
  const variants = variantsOf(element);
  return variants.length > 0 && variants.every(({ type }) => type === 'object');
}

/** An object whose properties travel under their own names, while its name is never sent. */
export const isSpread = ({ schema, style, explode, mediaType }: Entry): boolean =>
  explode &&
  style !== 'deepObject' &&
  !mediaType &&
  schema !== undefined &&
  !schema.items &&
  isStructured(schema);

export const propertiesOf = (schema?: Schema): Property[] =>
  schema ? [schema, ...variantsOf(schema)].flatMap(({ properties }) => properties) : [];

/** Whether a name in a query or a form belongs to an entry: `user`, `user.name` and `user[0]` all do to `user`. */
export function takesName(entry: Entry, sent: string): boolean {
  const isUnder = ({ name, schema }: Pick<Entry, 'name' | 'schema'>): boolean =>
    sent === name ||
    (sent.startsWith(name) &&
      /[.[]/.test(sent[name.length]!) &&
      /^(object|array|)$/.test(schema?.type ?? ''));
  return isSpread(entry) ? propertiesOf(entry.schema).some(isUnder) : isUnder(entry);
}

/** A map, or the whole query string: it takes the names that no other entry does. */
export const takesAnyName = (entry: Entry): boolean =>
  isSpread(entry)
    ? Boolean(entry.schema?.additionalProperties) || propertiesOf(entry.schema).length === 0
    : entry.querystring !== undefined;

function fieldEntry(field: Entry, { mediaType, encoding }: Content, value: Json = null): Entry {
  const own = encoding.get(field.name);
  const entry = { ...field, ...own };
  const isNested =
    [value].flat().some(isObject) || (field.schema !== undefined && isStructured(field.schema));
  const isJsonList =
    field.schema?.items && !holdsFiles(field.schema) && mediaKind(own?.contentType ?? '') === 'json';
  const isStyled = own && !own.contentType && (mediaKind(mediaType) === 'form' || own.style === 'deepObject');
  if (!isJsonList && (!isNested || isStyled)) return entry;
  const contentType = own?.contentType ?? JSON_TYPE;
  return { ...entry, contentType, mediaType: contentType };
}

/** The fields of a url-encoded or multipart form. Those of its variants are optional. */
export function fieldEntries(content: Content, body?: Body): Entry[] {
  const { schema } = content;
  if (!schema) return [];
  const view = { direction: 'request', hides: body?.hides } as const;
  const fields = holdsFiles(schema)
    ? [{ name: body?.name ?? (schema.items ? 'files' : 'file'), required: body?.required ?? false, schema }]
    : [
        ...visibleProperties(schema, view, ''),
        ...variantsOf(schema)
          .flatMap((variant) => visibleProperties(variant, view, ''))
          .map((property) => ({ ...property, required: false })),
      ];
  return fields
    .filter((field, index) => fields.findIndex(({ name }) => name === field.name) === index)
    .map((field) => fieldEntry({ ...plainEntry('form', field.name), ...field }, content));
}

/** Each member of an object, as a field of a form. */
export function fieldValues(content: Content, object: Json): Given[] {
  const listed = new Map(fieldEntries(content).map((entry) => [entry.name, entry]));
  return entriesOf(object).map(([name, value]) => ({
    entry: fieldEntry(listed.get(name) ?? plainEntry('form', name), content, value),
    value,
  }));
}

export const hasFiles = (schema?: Schema): boolean =>
  schema !== undefined && (holdsFiles(schema) || schema.properties.some((field) => holdsFiles(field.schema)));

/** The ways to send a body, the likeliest first. A range such as `text/*` has become one type. */
export function sendableContents({ contents }: Body): Content[] {
  const preferred = preferredContent(contents)!;
  const byType = new Map([preferred, ...contents].map((content) => [sendableMediaType(content), content]));
  const declared = Array.from(byType, ([mediaType, content]) => ({ ...content, mediaType }));
  if (!hasFiles(preferred.schema) || preferred.schema?.isFile) return declared;
  // Generators write JSON for any controller that does not say what it consumes, an upload too.
  const upload = declared.find(({ mediaType }) => mediaKind(mediaType) === 'multipart');
  return [
    upload ?? { ...preferred, mediaType: MULTIPART_TYPE },
    ...declared.filter((each) => each !== upload),
  ];
}

/** The content of this very type, or else of a range that has it. */
export function contentFor(contents: Content[], contentType: string): Content | undefined {
  const essence = (type: string): string => type.replace(/;.*/s, '').trim().toLowerCase();
  const sent = essence(contentType);
  return (
    contents.find(({ mediaType }) => essence(mediaType) === sent) ??
    contents.find(
      ({ mediaType }) => mediaType.includes('*') && sent.startsWith(essence(mediaType).replace(/\*.*/, '')),
    )
  );
}

export const isForm = (mediaType: string): boolean => ['form', 'multipart'].includes(mediaKind(mediaType));
