import type { Entry } from './entries.js';

type Escape = (text: string) => string;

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

/** For the text of a path around its variables. */
export const escapeLiteral = escaping(/[^\w.~!$&()*+,;=:@/%-]+|%(?![\da-f]{2})/gi);

/** Tokens go as they are; only what would end the cookie, or is not ASCII, is escaped. */
export const escapeCookie = escaping(/[^!-~]+|;/g);

/** `allowReserved` still escapes what would end the value or change it, such as `&`, `+` and `#`. */
const escapeUnreserved = escaping(/[^\w.~:/?@!$()*,;=%-]+|%(?![\da-f]{2})/gi);

export function escapeFor({
  in: location,
  allowReserved,
  pathPattern = '',
  style,
  explode,
  schema,
}: Entry): Escape {
  if (location === 'header') return (text) => text;
  if (location === 'cookie') return escapeCookie;
  if (location !== 'path') return allowReserved ? escapeUnreserved : escapeComponent;
  const escape = allowReserved ? escapeLiteral : escapeComponent;
  // A variable such as `{name=shelves/*}` spans segments.
  const slash = /\/|\*\*/.test(pathPattern) ? '/' : '%2F';
  const dot = style === 'label' && explode && (schema?.items ?? schema?.type === 'object') ? '%2E' : '.';
  return (text) => text.split('/').map(escape).join(slash).replaceAll('.', dot);
}
