import { RegExpParser, type AST } from '@eslint-community/regexpp';

/** A JavaScript pattern as a tree, without the groups that only hold it together. */
export type RegexNode =
  /** One character: a literal, an escape or a class. */
  | { kind: 'char'; source: string }
  | { kind: 'anchor'; at: 'start' | 'end' | 'boundary'; source: string }
  | { kind: 'reference' }
  | { kind: 'look'; isBehind: boolean; body: RegexNode }
  | { kind: 'capture'; name?: string; source: string; body: RegexNode }
  | { kind: 'repeat'; min: number; max: number; source: string; body: RegexNode }
  | { kind: 'sequence' | 'choice'; items: RegexNode[] };

const lineBreaks = String.raw`\n\r\u0085\u2028\u2029`;

/** Java's `.`. */
export const anyInLine = `[^${lineBreaks}]`;

/** Java's `$`, which also holds before a final line break. */
export const endOfInput = String.raw`(?=(?:\r\n|[${lineBreaks}])?$)`;

const joined = (kind: 'sequence' | 'choice', items: RegexNode[]): RegexNode =>
  items.length === 1 ? items[0]! : { kind, items };

const choiceOf = ({ alternatives }: { alternatives: AST.Alternative[] }): RegexNode =>
  joined(
    'choice',
    alternatives.map(({ elements }) => joined('sequence', elements.map(nodeOf))),
  );

function nodeOf(element: AST.Element): RegexNode {
  const source = element.raw;
  switch (element.type) {
    case 'Group':
      return choiceOf(element);
    case 'CapturingGroup':
      return { kind: 'capture', name: element.name ?? undefined, source, body: choiceOf(element) };
    case 'Quantifier': {
      const { min, max, element: body } = element;
      return { kind: 'repeat', min, max, source: source.slice(body.raw.length), body: nodeOf(body) };
    }
    case 'Backreference':
      return { kind: 'reference' };
    case 'Assertion':
      if (source === endOfInput) return { kind: 'anchor', at: 'end', source: '$' };
      return 'alternatives' in element
        ? { kind: 'look', isBehind: element.kind === 'lookbehind', body: choiceOf(element) }
        : { kind: 'anchor', at: element.kind === 'word' ? 'boundary' : element.kind, source };
    default:
      return { kind: 'char', source };
  }
}

const parser = new RegExpParser({ ecmaVersion: 2024 });

/** Parses the source of a pattern with the `u` flag. Syntax that Node 20 lacks, such as `(?i:a)`, is refused. */
export function parseRegex(source: string): RegexNode {
  return choiceOf(parser.parsePattern(source, 0, source.length, { unicode: true }));
}

export const childrenOf = (node: RegexNode): RegexNode[] =>
  'items' in node ? node.items : 'body' in node ? [node.body] : [];

/** Whether it has a lookaround or a back reference, which no linear engine runs. */
export const needsBacktracking = (node: RegexNode): boolean =>
  node.kind === 'look' || node.kind === 'reference' || childrenOf(node).some(needsBacktracking);

/** The capturing groups, in the order of their numbers. */
export const capturesOf = (node: RegexNode): (RegexNode & { kind: 'capture' })[] => [
  ...(node.kind === 'capture' ? [node] : []),
  ...childrenOf(node).flatMap(capturesOf),
];
