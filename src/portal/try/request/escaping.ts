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

/** For `allowReserved`. A `#` would end the URL, so it is escaped all the same. */
export const escapeUnreserved = escaping(/[^\w.~:/?@!$&()*+,;=[\]%-]+|%(?![\da-f]{2})/gi);
