/** A line of formatted JSON. Its pieces are the reply's own text, so no number is ever rounded. */
export interface JsonLine {
  depth: number;
  /** With its quotes. */
  key?: string;
  /** A scalar, a bracket, or an empty pair of brackets. */
  value: string;
  hasComma: boolean;
  /** The line that opens the enclosing object or array. */
  parent?: JsonLine;
  /** For a line that opens one, the index of the line that closes it. */
  end?: number;
}

const tokens = /"[^"\\]*(?:\\.[^"\\]*)*"?|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s"{}[\],:]+/gs;

const scalar = /^("[^"\\]*(\\.[^"\\]*)*"|-?\d[\d.eE+-]*|true|false|null|\{\s*\}|\[\s*\])$/s;

/**
 * Lays out JSON, or the start of it if `isCut`. Several values in a row, as in NDJSON, follow one another.
 * Undefined for anything else, of which a layout would lose or add text.
 */
export function jsonLines(text: string, isCut = false): JsonLine[] | undefined {
  const lines: JsonLine[] = [];
  let parent: JsonLine | undefined;
  let key: string | undefined;
  let expected: 'key' | 'colon' | 'value' | 'separator' = 'value';
  const depth = (): number => (parent ? parent.depth + 1 : 0);
  for (const { 0: token, index } of text.matchAll(tokens)) {
    const isInObject = parent?.value === '{';
    if (expected === 'key' && token.startsWith('"')) {
      [key, expected] = [token, 'colon'];
    } else if (expected === 'colon' && token === ':') {
      expected = 'value';
    } else if (expected === 'separator' && token === ',') {
      lines.at(-1)!.hasComma = true;
      expected = isInObject ? 'key' : 'value';
    } else if (expected === 'separator' && parent && token === (isInObject ? '}' : ']')) {
      parent.end = lines.push({ depth: parent.depth, value: token, hasComma: false }) - 1;
      parent = parent.parent;
      expected = parent ? 'separator' : 'value';
    } else {
      const opens = token === '{' || token === '[';
      const isUnfinished = isCut && index + token.length === text.length;
      if (expected !== 'value' || !(opens || isUnfinished || scalar.test(token))) return undefined;
      const value = /^[{[]/.test(token) ? token.replace(/\s+/, '') : token;
      const line = { depth: depth(), key, value, hasComma: false, parent };
      lines.push(line);
      key = undefined;
      if (opens) parent = line;
      expected = token === '{' ? 'key' : opens || !parent ? 'value' : 'separator';
    }
  }
  if (parent && !isCut) return undefined;
  if (key !== undefined) lines.push({ depth: depth(), value: key, hasComma: false, parent });
  return lines;
}

/** The keys that lead to a line, without array positions. */
export function keysTo(line: JsonLine): string[] {
  const keys: string[] = [];
  for (let step: JsonLine | undefined = line; step; step = step.parent) {
    if (step.key !== undefined) keys.push(readable(step.key).slice(1, -1));
  }
  return keys.reverse();
}

/** Shows `\u4e2d` as the letter it stands for. Escapes of anything else stay, so the string means the same. */
export const readable = (token: string): string =>
  token.replace(/\\\\|\\u([\da-f]{4})/gi, (escape, hex?: string) => {
    const character = hex ? String.fromCharCode(parseInt(hex, 16)) : '';
    return /^[\p{L}\p{N}\p{P}\p{S}]$/u.test(character) && !'"\\'.includes(character) ? character : escape;
  });
