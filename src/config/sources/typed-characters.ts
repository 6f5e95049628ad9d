import { reportTo, type Problem } from '../problem.js';

const names: Record<string, string> = {
  '\u00a0': 'a no-break space',
  '\u202f': 'a narrow no-break space',
  '\u3000': 'an ideographic space',
  '\u200b': 'a zero-width space',
  '\ufeff': 'a byte-order mark',
  '\uff1a': 'a full-width colon',
  '\uff1d': 'a full-width equals sign',
  '\uff0c': 'a full-width comma',
  '\u201c': 'a curly quote',
  '\u201d': 'a curly quote',
};

/** What web pages, chat programs and input methods put in place of a space, or of nothing. */
const oddSpaces = '\\u00a0\\u2000-\\u200a\\u202f\\u205f\\u3000';
const invisible = '\\u200b\\u2060\\ufeff';
const blank = `[ \\t${oddSpaces}${invisible}]`;
const odd = new RegExp(`[${oddSpaces}${invisible}\\uff1a\\uff1d]`, 'g');

/** Where each format has syntax, and not a value: up to the end of a key's separator, and before a comment. */
const syntax = {
  yaml: new RegExp(
    `(?:^${blank}*(?:-${blank}+)*|(?<=\\{[^}\\n]{0,500})(?<=[{,])${blank}*)(?:[\\w.[\\]-]+${blank}*[:\\uff1a]${blank}*)?|(?<!${blank})${blank}+(?=#)`,
    'gm',
  ),
  properties: new RegExp(
    `(?<!\\\\\\n)^${blank}*(?:[\\w.[\\]-]+${blank}*[=:\\uff1a\\uff1d]?${blank}*)?`,
    'gm',
  ),
  json: new RegExp(`"(?:\\\\.|[^"\\\\\\n])*"|(${blank}+)`, 'g'),
};

export const hasTypedCharacters = (text: string): boolean => text.search(odd) >= 0;

export function nameCharacter(character: string): string {
  const code = character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
  return `${names[character] ?? (/\s/.test(character) ? 'an unusual space' : 'a stray character')} (U+${code})`;
}

/**
 * Reads look-alikes of a space, a colon or `=` as those, where they are syntax, and warns once for each kind.
 * `isText` says which offsets lie in quoted text.
 */
export function mendTypedCharacters(
  text: string,
  format: keyof typeof syntax,
  { file, problems, isText }: { file: string; problems: Problem[]; isText?: (offset: number) => boolean },
): string {
  const lines = new Map<string, Set<number>>();
  const mended = text.replace(syntax[format], (found: string, ...rest: unknown[]) => {
    const start = rest.find((argument) => typeof argument === 'number')!;
    if (found.startsWith('"')) return found;
    return found.replace(odd, (character, offset: number) => {
      if (isText?.(start + offset)) return character;
      const line = text.slice(0, start + offset).split('\n').length;
      lines.set(character, (lines.get(character) ?? new Set<number>()).add(line));
      return plainFor(character);
    });
  });
  for (const [character, [line, ...others]] of lines) {
    const plain = plainFor(character);
    const reading =
      plain === '' ? 'leaves it out' : `reads it as ${plain === ' ' ? 'a space' : `"${plain.trim()}"`}`;
    const elsewhere = others.length > 0 ? `, as do ${others.length} more` : '';
    const message = `this line has ${nameCharacter(character)}${elsewhere}. Gatefold ${reading}, but Spring would not. Type it again.`;
    reportTo(problems, { file, line }).warn('typed-character', message);
  }
  return mended;
}

function plainFor(character: string): string {
  if (new RegExp(`[${invisible}]`).test(character)) return '';
  return { '\uff1a': ': ', '\uff1d': '=' }[character] ?? ' ';
}
