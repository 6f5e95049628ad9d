import { isObject, type Json } from '../json.js';
import { mediaKind, MULTIPART_TYPE } from '../model/media-type.js';
import type { Content, Operation } from '../model/model-types.js';
import { parameterPairs, parameterText } from '../model/parameter-style.js';
import { valueText } from '../schema/schema-label.js';
import {
  isMultipart,
  placeOf,
  type ApiRequest,
  type NamedText,
  type Pair,
  type Part,
} from './api-request.js';
import type { Entry, Given } from './entries.js';
import { escapeComponent, escapeCookie, escapeFor, escapeLiteral } from './escaping.js';
import { fieldValues } from './form-fields.js';

/** A body, and the Content-Type header that it needs. */
export interface WrittenBody {
  body?: ApiRequest['body'];
  pairs: Pair[];
}

const writtenValue = ({ entry, value }: Given): Json => (entry.mediaType ? valueText(value) : value);

/** A value in its style, escaped for its place. The names are not escaped yet. */
export function pairsOf(given: Given): Pair[] {
  const { entry } = given;
  const { in: location, name, querystring } = entry;
  const [value, escape] = [writtenValue(given), escapeFor(entry)];
  if (querystring && isObject(value))
    return fieldValues(querystring, value)
      .flatMap(pairsOf)
      .map((pair) => ({ ...pair, in: location }));
  if (location === 'path' || location === 'header')
    return [{ in: location, name, value: parameterText(name, value, entry, escape) }];
  // A value that is the whole query string has no name.
  const pairs = parameterPairs(querystring && entry.mediaType ? '' : name, value, entry, escape);
  return pairs.map(([key, text]) => ({ in: location, name: key, value: text }));
}

/** A field of a form, with nothing escaped. */
export function partsOf(given: Given): (Part & { value: string })[] {
  const { entry } = given;
  const contentType = /^[^*,]+(?=,|$)/.exec(entry.contentType ?? '')?.[0];
  return parameterPairs(entry.name, writtenValue(given), entry).map(([name, value]) => ({
    name,
    value,
    contentType,
  }));
}

export const queryString = (pairs: Pair[]): string =>
  pairs.map(({ name, value }) => (name ? `${escapeComponent(name)}=${value}` : value)).join('&');

/** An object as a url-encoded body. */
export const formText = (content: Content, value: Json): string =>
  queryString(fieldValues(content, value).flatMap(pairsOf));

export const typedBody = (body: string | File, mediaType: string): WrittenBody => ({
  body,
  pairs: [{ in: 'header', name: 'Content-Type', value: mediaType }],
});

/** A url-encoded or multipart body. One with a ready-made part, such as a file, is always multipart. */
export function writeForm(mediaType: string, fields: (Given | Part)[]): WrittenBody {
  const multipartType = mediaKind(mediaType) === 'multipart' ? mediaType.split(';')[0]! : undefined;
  if (!multipartType && fields.every((field) => 'entry' in field))
    return typedBody(queryString(fields.flatMap(pairsOf)), mediaType);
  const parts = fields.flatMap((field) => ('entry' in field ? partsOf(field) : field));
  // It is text, because curl and others cannot write a multipart body with no part.
  if (parts.length === 0) return typedBody('--gatefold--\r\n', `${multipartType}; boundary=gatefold`);
  return { body: { mediaType: multipartType ?? MULTIPART_TYPE, parts }, pairs: [] };
}

/** Puts the values of `pairs` into a path, or a piece of one. Braces around any other name are plain text. */
export function fillPath(template: string, parameters: Entry[], pairs: Pair[]): string {
  const pieces = template.split(/\{([^{}]+)\}/).map((piece, index) => {
    if (index % 2 === 0) return escapeLiteral(piece);
    const isIt = (each: Entry | Pair): boolean => each.in === 'path' && each.name === piece;
    return parameters.some(isIt) ? (pairs.find(isIt)?.value ?? '') : escapeLiteral(`{${piece}}`);
  });
  return pieces.join('');
}

export const cookieText = ({ name, value }: Pair): string => `${escapeCookie(name)}=${value}`;

/** One header for each name. The sender of a multipart body writes its Content-Type, with the boundary. */
function headersOf(pairs: Pair[], hasBoundary: boolean): NamedText[] {
  const headers = new Map<string, NamedText>();
  const add = (name: string, value: string): void => {
    const key = name.toLowerCase();
    const earlier = headers.get(key)?.[1];
    const all = earlier === undefined ? value : `${earlier}${key === 'cookie' ? ';' : ','} ${value}`;
    headers.set(key, [key === 'cookie' ? 'Cookie' : name, all.replace(/\p{Cc}+/gu, ' ').trim()]);
  };
  for (const pair of pairs) if (pair.in === 'header') add(pair.name, pair.value);
  for (const pair of pairs) if (pair.in === 'cookie') add('Cookie', cookieText(pair));
  if (hasBoundary) headers.delete('content-type');
  return [...headers.values()];
}

/** Each layer of pairs replaces what the earlier ones have under the same name. */
export function writeRequest(
  { method, basePath, path, parameters }: Operation,
  layers: Pair[][],
  body: ApiRequest['body'],
  template = basePath + path,
): ApiRequest {
  const pairs = layers.reduce((below, layer) => {
    const taken = new Set(layer.map((pair) => placeOf(pair.in, pair.name)));
    return [...below.filter((pair) => !taken.has(placeOf(pair.in, pair.name))), ...layer];
  }, []);
  const query = queryString(pairs.filter((pair) => pair.in === 'query'));
  const url = fillPath(template, parameters, pairs) + (query && `?${query}`);
  return { method, url, headers: headersOf(pairs, isMultipart(body)), body };
}
