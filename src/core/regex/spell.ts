import { anyInLine, childrenOf, type RegexNode } from './syntax.js';

export interface Spelling {
  /** The text for capturing groups. */
  values?: Map<RegexNode | undefined, string>;
  /** Whether what may be left out is spelled once. */
  withOptional?: boolean;
  /** Stands for a character of a class, in place of one that fits. */
  anyCharacter?: string;
  /** How many characters the repeats add to the shortest text, as far as they may. */
  spare?: number;
  /** The characters that a class is spelled with, if it has any of them. */
  alphabet?: string;
  /** Chooses a branch, or a character of a class. Without it, the first is taken and a dot stays a dot. */
  pick?: <Item>(items: readonly Item[]) => Item;
}

/** Counts inside counts multiply, as in `(a{1000}){1000}`. */
const mostSteps = 20_000;

const isDot = (node: RegexNode): boolean => node.kind === 'char' && [anyInLine, '[^]'].includes(node.source);

/** Text that the pattern is likely to match. It is a guess, for the caller to check. */
export function spell(pattern: RegexNode, spelling: Spelling): string {
  const { values, withOptional, anyCharacter, alphabet = '1aA', pick = (items) => items[0]! } = spelling;
  let { spare = 0 } = spelling;
  let steps = 0;

  function textOf(node: RegexNode): string {
    steps++;
    if (values?.has(node)) return values.get(node)!;
    if (node.kind === 'char') {
      if (isDot(node) && !spelling.pick) return '.';
      const standIn = node.source.startsWith('[') ? anyCharacter : undefined;
      return standIn ?? pick(membersOf(node.source, alphabet)) ?? '';
    }
    if (node.kind === 'choice') return textOf(pick(node.items));
    if (node.kind !== 'repeat') return node.kind === 'look' ? '' : childrenOf(node).map(textOf).join('');
    const least = values?.has(node.body) ? 1 : node.min || Number(!!withOptional && !isDot(node.body));
    let text = '';
    for (let count = 0; steps < mostSteps && (count < least || (count < node.max && spare > 0)); count++) {
      const piece = textOf(node.body);
      if (count >= least) spare -= piece.length || 1;
      text += piece;
    }
    return text;
  }

  return textOf(pattern);
}

/** Those of the alphabet, or else those that the class names itself, or else a few of other kinds. */
function membersOf(source: string, alphabet: string): string[] {
  const regex = new RegExp(source, 'u');
  const named = source.replace(/\\u\{(\w+)\}|\\u(\w{4})|\\x(\w\w)/g, (_, ...codes: (string | undefined)[]) =>
    String.fromCodePoint(parseInt(codes.find(Boolean)!, 16)),
  );
  const [usual = [], own = [], others = []] = [alphabet, named, ' -中\t\n\r'].map((characters) =>
    [...characters].filter((character) => regex.test(character)),
  );
  return [usual, own].find(({ length }) => length > 0) ?? others.slice(0, 1);
}
