import { translateJavaRegex } from '../config/java-regex.js';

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

/** Compiles a segment with `?`, `*`, `{name}` and `{name:regex}`. */
export function segmentTest(segment: string): SegmentTest {
  const names: string[] = [];
  const source = segment.replace(/\{((?:\\.|[^{}\\]|\{[^{}]*\})*)\}|\*+|./gs, (token, variable?: string) => {
    if (token.startsWith('*')) return '[^]*';
    if (token === '?') return '[^]';
    if (variable === undefined) return token.replace(/[\\^$.+()[\]{}|/]/, '\\$&');
    const [, name, regex] = /^([\p{L}_$][\p{L}\p{N}_$-]*)(?::(.+))?$/su.exec(variable) ?? [];
    if (name === undefined) throw new Error(`${token} is not a variable; write {name} or {name:regex}`);
    return `(?<v${names.push(name) - 1}>${regex === undefined ? '[^]*' : translateJavaRegex(regex)})`;
  });
  const regex = new RegExp(`^${source}$`, 'u');

  return (text, variables) => {
    const match = regex.exec(text);
    if (!match || (text === '' && names.length > 0)) return false;
    names.forEach((name, index) => (variables[name] = match.groups![`v${index}`]!));
    return true;
  };
}
