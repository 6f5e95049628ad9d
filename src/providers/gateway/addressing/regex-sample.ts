import { javaRegex, translateJavaRegex } from '../../../config/java-regex.js';
import { anyInLine, childrenOf, parseRegex, type RegexNode } from '../../../config/regex/syntax.js';

/** A regular expression, or a part of one. */
export type Atom = RegexNode;

/** The tree of a Java regex. A leading `(?i)` is left out, since it would make a class of each letter. */
export const atomsOf = (regexp: string): Atom =>
  parseRegex(translateJavaRegex(regexp.replace(/^(\^?)\(\?i\)/, '$1')));

interface Spelling {
  /** The text for capturing groups. */
  values?: Map<Atom | undefined, string>;
  /** Whether what may be left out is spelled once. */
  withOptional: boolean;
  /** Stands for a character of a class, in place of one that fits. */
  anyCharacter?: string;
}

const mostRepeats = 200;

const isDot = (atom: Atom): boolean => atom.kind === 'char' && [anyInLine, '[^]'].includes(atom.source);

/** Text that the atom is likely to match. It is a guess, for the caller to check. */
export function spell(atom: Atom, spelling: Spelling): string {
  const { values, withOptional, anyCharacter } = spelling;
  if (values?.has(atom)) return values.get(atom)!;
  switch (atom.kind) {
    case 'char':
      if (isDot(atom)) return '.';
      return atom.source.startsWith('[') ? (anyCharacter ?? memberOf(atom.source)) : unescaped(atom.source);
    case 'repeat': {
      const count = values?.has(atom.body) ? 1 : atom.min || Number(withOptional && !isDot(atom.body));
      return spell(atom.body, spelling).repeat(Math.min(count, mostRepeats));
    }
    case 'choice':
      return spell(atom.items[0]!, spelling);
    case 'look':
      return '';
    default:
      return childrenOf(atom)
        .map((child) => spell(child, spelling))
        .join('');
  }
}

const unescaped = (source: string): string =>
  source.replace(/\\u\{(\w+)\}/g, (_, code: string) => String.fromCodePoint(parseInt(code, 16)));

function memberOf(characterClass: string): string {
  const regex = new RegExp(characterClass, 'u');
  return [...'1aA', ...unescaped(characterClass), ' '].find((character) => regex.test(character)) ?? '';
}

export function matches(regexp: string, text: string): boolean {
  try {
    return javaRegex(regexp, { whole: true }).test(text);
  } catch {
    return false;
  }
}

/** A value that a Java regular expression matches whole, if one is easy to find. */
export function regexSample(regexp: string): string | undefined {
  try {
    const spellings = [false, true].map((withOptional) => spell(atomsOf(regexp), { withOptional }));
    return ['1', ...spellings.flatMap((text) => [text.replace(/\.$/, '1'), text, `${text}1`])].find(
      (text) => text !== '' && matches(regexp, text),
    );
  } catch {
    return undefined;
  }
}

/**
 * The values of an expression that only lists some, such as `v2` or `(eu|us)`. A bare dot counts as a dot,
 * since that is what `1.0` is meant to be.
 */
export function regexChoices(regexp: string): string[] | undefined {
  const list = regexp.replace(/^\^|\$$/g, '').replace(/^\((?:\?:)?([^()]*)\)$/, '$1');
  const choices = list.split('|');
  const isPlain = (choice: string): boolean => /^([^\\^$()[\]{}*+?]|\\\W)+$/.test(choice);
  return choices.every(isPlain) ? choices.map((choice) => choice.replace(/\\(.)/g, '$1')) : undefined;
}
