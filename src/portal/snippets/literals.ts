export const unicodeEscape = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** A string literal that JavaScript and Python read alike. */
export const quoted = (text: string): string =>
  JSON.stringify(text).replace(/[\p{Cc}\u2028\u2029]/gu, unicodeEscape);

/** The inside of a literal that spans lines, where quotes and line feeds stand as they are. */
export const spanning = (text: string): string =>
  quoted(text)
    .slice(1, -1)
    .replace(/\\(.)/g, (escape, letter) => (letter === 'n' ? '\n' : letter === '"' ? '"' : escape));

export const isAscii = (text: string): boolean => /^[ -~]*$/.test(text);

/** A bracketed list with one item on each line. */
export const listed = (open: string, items: string[], close: string, margin: string, step: string): string =>
  `${open}\n${items.map((item) => `${margin}${step}${item},\n`).join('')}${margin}${close}`;
