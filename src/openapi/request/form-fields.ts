import { entriesOf, isObject, type Json } from '../json.js';
import { JSON_TYPE, mediaKind, MULTIPART_TYPE, preferredContent } from '../model/media-type.js';
import type { Body, Content } from '../model/model-types.js';
import { holdsFiles } from '../model/parameters.js';
import { variantsOf, visibleProperties } from '../schema/fields.js';
import type { Schema } from '../schema/schema.js';
import { isStructured, plainEntry, type Entry, type Given } from './entries.js';

/** An object goes as JSON, unless its `encoding` gives it a style. `value` tells where the schema does not. */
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
  const optional = variantsOf(schema)
    .flatMap((variant) => visibleProperties(variant, view, ''))
    .map((property) => ({ ...property, required: false }));
  const fields = holdsFiles(schema)
    ? [{ name: body?.name ?? (schema.items ? 'files' : 'file'), required: body?.required ?? false, schema }]
    : [...visibleProperties(schema, view, ''), ...optional];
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

/** The ways to send a body, the likeliest first. */
export function sendableContents({ contents }: Body): Content[] {
  const preferred = preferredContent(contents)!;
  const declared = [...new Set([preferred, ...contents])];
  if (!hasFiles(preferred.schema) || preferred.schema?.isFile) return declared;
  // Generators write JSON for any controller that does not say what it consumes, an upload too.
  const upload = declared.find(({ mediaType }) => mediaKind(mediaType) === 'multipart');
  return [...new Set([upload ?? { ...preferred, mediaType: MULTIPART_TYPE }, ...declared])];
}

export const isForm = (mediaType: string): boolean => ['form', 'multipart'].includes(mediaKind(mediaType));
