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

/** Lays out JSON, or the start of it. Several values in a row, as in NDJSON, follow one another. */
export function jsonLines(text: string): JsonLine[] {
  const lines: JsonLine[] = [];
  let parent: JsonLine | undefined;
  let key: string | undefined;
  for (const [token] of text.matchAll(tokens)) {
    const depth = parent ? parent.depth + 1 : 0;
    if (token === ':') {
      key = lines.pop()?.value;
    } else if (token === ',') {
      if (lines.length > 0) lines.at(-1)!.hasComma = true;
    } else if (parent && (token === '}' || token === ']')) {
      parent.end = lines.push({ depth: parent.depth, value: token, hasComma: false }) - 1;
      parent = parent.parent;
    } else {
      const line = {
        depth,
        key,
        value: /^[{[]/.test(token) ? token.replace(/\s+/, '') : token,
        hasComma: false,
        parent,
      };
      lines.push(line);
      key = undefined;
      if (token === '{' || token === '[') parent = line;
    }
  }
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
