import { translateJavaRegex } from '../java-regex.js';
import { linearRegex, warnOfSlowRegex, type Warn } from '../regex/linear-regex.js';

/** Tests one segment of a path or host name, and adds what it captures to `variables`. */
export type SegmentTest = (segment: string, variables: Record<string, string>) => boolean;

/** Splits a pattern on a separator, except inside `{...}`, where a regex may hold anything. */
export function splitPattern(pattern: string, separator: string): string[] {
  const segments = [''];
  let depth = 0;
  for (const [token] of pattern.matchAll(/\\.|./gs)) {
    if (token === '{') depth++;
    if (token === '}' && --depth < 0) break;
    if (token === separator && depth === 0) segments.push('');
    else segments[segments.length - 1] += token;
  }
  if (depth !== 0) throw new Error(`the pattern ${pattern} has unbalanced braces`);
  return segments;
}

export const isLiteral = (segment: string): boolean => !/[*?{]/.test(segment);

/**
 * What each wildcard between the fixed pieces stands for, if the text matches. Each piece is put as far
 * right as it goes, which gives what greedy wildcards would capture, and never has to be undone.
 */
export function matchWildcards(pieces: readonly string[], text: string): string[] | undefined {
  const [head = '', tail = ''] = [pieces[0], pieces.at(-1)];
  if (pieces.length === 1) return text === head ? [] : undefined;
  let end = text.length - tail.length;
  if (end < head.length || !text.startsWith(head) || !text.endsWith(tail)) return undefined;
  const captured: string[] = [];
  for (let index = pieces.length - 2; index > 0; index--) {
    const piece = pieces[index]!;
    const start = end < piece.length ? -1 : text.lastIndexOf(piece, end - piece.length);
    if (start < head.length) return undefined;
    captured[index] = text.slice(start + piece.length, end);
    end = start;
  }
  captured[0] = text.slice(head.length, end);
  return captured;
}

/** `*` has neither a name nor a regex, and `?` only a regex. */
interface Wildcard {
  name?: string;
  /** In JavaScript's syntax. Without one, any text will do. */
  regex?: string;
}

function parseSegment(segment: string): { pieces: string[]; wildcards: Wildcard[] } {
  const pieces = [''];
  const wildcards: Wildcard[] = [];
  for (const [token, variable] of segment.matchAll(/\{((?:\\.|[^{}\\]|\{[^{}]*\})*)\}|\*+|./gs)) {
    if (variable !== undefined) {
      const [, name, regex] = /^([\p{L}_$][\p{L}\p{N}_$-]*)(?::(.+))?$/su.exec(variable) ?? [];
      if (name === undefined) throw new Error(`${token} is not a variable; write {name} or {name:regex}`);
      wildcards.push({ name, regex: regex && translateJavaRegex(regex) });
    } else if (token === '?') wildcards.push({ regex: '[^]' });
    else if (token.startsWith('*')) wildcards.push({});
    else pieces[pieces.length - 1] += token;
    pieces[wildcards.length] ??= '';
  }
  return { pieces, wildcards };
}

function regexMatcher(
  pieces: readonly string[],
  wildcards: readonly Wildcard[],
  onSlow: () => void,
): (text: string) => string[] | undefined {
  const escaped = pieces.map((piece) => piece.replace(/[\\^$.+()[\]{}|/]/g, '\\$&'));
  const parts = wildcards.map(({ name, regex = '[^]*' }, index) => {
    return (name === undefined ? regex : `(?<v${index}>${regex})`) + escaped[index + 1];
  });
  const regex = linearRegex(new RegExp(`^${escaped[0]}${parts.join('')}$`, 'u'), onSlow);
  return (text) => {
    const match = regex.exec(text);
    return match ? wildcards.map((_, index) => match.groups?.[`v${index}`] ?? '') : undefined;
  };
}

/** Compiles a segment with `?`, `*`, `{name}` and `{name:regex}`. */
export function segmentTest(segment: string, warn?: Warn): SegmentTest {
  const { pieces, wildcards } = parseSegment(segment);
  const hasVariables = wildcards.some(({ name }) => name !== undefined);
  const match = wildcards.some(({ regex }) => regex !== undefined)
    ? regexMatcher(pieces, wildcards, () => warnOfSlowRegex(`in ${segment}`, warn))
    : (text: string) => matchWildcards(pieces, text);

  return (text, variables) => {
    const captured = match(text);
    if (!captured || (text === '' && hasVariables)) return false;
    wildcards.forEach(({ name }, index) => name !== undefined && (variables[name] = captured[index]!));
    return true;
  };
}
