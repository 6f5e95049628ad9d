/** A JavaScript pattern as a tree. */
export type RegexNode =
  /** One character: a literal, an escape or a class. */
  | { kind: 'char'; source: string }
  | { kind: 'anchor'; at: 'start' | 'end' | 'boundary'; source: string }
  | { kind: 'reference' }
  | { kind: 'look'; isBehind: boolean; body: RegexNode }
  | { kind: 'capture'; name?: string; body: RegexNode }
  | { kind: 'repeat'; min: number; max: number; source: string; body: RegexNode }
  | { kind: 'sequence' | 'choice'; items: RegexNode[] };

export const lineBreaks = String.raw`\n\r\u0085\u2028\u2029`;

/** Java's `$`, which also holds before a final line break. */
export const endOfInput = String.raw`(?=(?:\r\n|[${lineBreaks}])?$)`;

const token =
  /\[(?:\\.|[^\]\\])*\]|\\(?:[upP]\{[^}]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|k<\w+>|\d+|.)|\((?:\?(?::|<?[=!]|<\w+>))?|(?:[*+?]|\{[\d,]+\})\??|./suy;

function repeat(body: RegexNode, source: string): RegexNode {
  const [, least, comma, most] = /^\{(\d+)(,?)(\d*)/.exec(source) ?? [];
  const min = Number(least ?? source.startsWith('+'));
  const max = source.startsWith('?') ? 1 : comma === '' ? min : Number(most || Infinity);
  return { kind: 'repeat', min, max, source, body };
}

function group(opening: string, body: RegexNode): RegexNode {
  if (opening === '(?:') return body;
  if (/[=!]$/.test(opening)) return { kind: 'look', isBehind: opening.includes('<'), body };
  return { kind: 'capture', name: opening.slice(3, -1) || undefined, body };
}

function single(source: string): RegexNode {
  if (source === '^') return { kind: 'anchor', at: 'start', source };
  if (source === '$' || source === endOfInput) return { kind: 'anchor', at: 'end', source: '$' };
  if (/^\\[bB]/.test(source)) return { kind: 'anchor', at: 'boundary', source };
  return /^\\[1-9k]/.test(source) ? { kind: 'reference' } : { kind: 'char', source };
}

/** Parses the source of a pattern that JavaScript has accepted. */
export function parseRegex(source: string): RegexNode {
  let position = 0;

  function next(): string {
    token.lastIndex = position;
    const text = source.startsWith(endOfInput, position) ? endOfInput : (token.exec(source)?.[0] ?? '');
    position += text.length;
    return text;
  }

  function choice(): RegexNode {
    const branches: RegexNode[][] = [[]];
    for (let text = next(); text !== '' && text !== ')'; text = next()) {
      const items = branches.at(-1)!;
      if (text === '|') branches.push([]);
      else if (/^(?:[*+?]|\{\d)/.test(text)) items.push(repeat(items.pop()!, text));
      else items.push(text.startsWith('(') && text !== endOfInput ? group(text, choice()) : single(text));
    }
    const sequences = branches.map((items): RegexNode =>
      items.length === 1 ? items[0]! : { kind: 'sequence', items },
    );
    return sequences.length === 1 ? sequences[0]! : { kind: 'choice', items: sequences };
  }

  return choice();
}

export const childrenOf = (node: RegexNode): RegexNode[] =>
  'items' in node ? node.items : 'body' in node ? [node.body] : [];

/** Whether it has a lookaround or a back reference, which no linear engine runs. */
export const needsBacktracking = (node: RegexNode): boolean =>
  node.kind === 'look' || node.kind === 'reference' || childrenOf(node).some(needsBacktracking);
