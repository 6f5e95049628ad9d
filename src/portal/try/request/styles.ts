import { entriesOf, isObject, type Json } from '../../../openapi/json.js';
import type { ParameterStyle, Serialization } from '../../../openapi/model-types.js';
import { valueText } from '../../../openapi/schema-label.js';
import type { NamedText } from './api-request.js';

export type Escape = (text: string) => string;

export const verbatim: Escape = (text) => text;

/** Escapes as UTF-8 whatever `unsafe`, a global pattern, matches. Half a surrogate pair does not make it throw. */
export const escaping =
  (unsafe: RegExp): Escape =>
  (text) =>
    text.replace(unsafe, (run) =>
      Array.from(
        new TextEncoder().encode(run),
        (byte) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`,
      ).join(''),
    );

export const escapeComponent = escaping(/[^\w.~-]+/g);

/** For `allowReserved`. A `#` would end the URL, so it is escaped all the same. */
export const escapeUnreserved = escaping(/[^\w.~:/?@!$&()*+,;=[\]%-]+|%(?![\da-f]{2})/gi);

const delimiters: Partial<Record<ParameterStyle, string>> = {
  spaceDelimited: ' ',
  pipeDelimited: '|',
  tabDelimited: '\t',
};

/** The items of a list, or an object's keys and values in turn. */
function itemsOf(value: Json): string[] {
  if (isObject(value)) return entriesOf(value).flat().map(valueText);
  return (Array.isArray(value) ? value : [value]).map(valueText);
}

/** Nesting has no standard form. This is the one that Spring binds: `page.size` and `items[0].id`. */
function leavesOf(key: string, value: Json, isDeep: boolean): NamedText[] {
  if (Array.isArray(value)) {
    return value.flatMap((item, index) =>
      leavesOf(isObject(item) || Array.isArray(item) ? `${key}[${index}]` : key, item, isDeep),
    );
  }
  if (!isObject(value)) return [[key, value === null ? '' : valueText(value)]];
  const keyOf = (name: string): string => (isDeep ? `${key}[${name}]` : key ? `${key}.${name}` : name);
  return entriesOf(value).flatMap(([name, item]) => leavesOf(keyOf(name), item, isDeep));
}

/** A value of a query, a cookie or a form, as names and values. Only the values are escaped. */
export function styledPairs(
  name: string,
  value: Json,
  { style, explode }: Serialization,
  escape: Escape,
): NamedText[] {
  if (explode || style === 'deepObject') {
    const root = isObject(value) && style !== 'deepObject' ? '' : name;
    return leavesOf(root, value, style === 'deepObject').map(([key, text]) => [key, escape(text)]);
  }
  const delimiter = delimiters[style];
  return [
    [
      name,
      itemsOf(value)
        .map(escape)
        .join(delimiter ? escape(delimiter) : ','),
    ],
  ];
}
