import { javaRegex } from '../../../config/java-regex.js';

/** One item of a regular expression. */
export interface Atom {
  source: string;
  /** How often its quantifier wants it at least. */
  least: number;
  /** For a group: its first alternative, and the name and number by which a replacement can refer to it. */
  group?: { body: string; atoms: Atom[]; references: string[] };
}

const token =
  /\\[pP]\{\w+\}|\\.|\[(?:\\.|[^\]\\])*\]|\(\?[a-z]+\)|\((?:\?(?:<\w+>|<?[=!]|[a-z]*:|>))?|(?:[?*+]|\{[\d,]+\})[?+]?|./gs;

const leastOf = (quantifier: string): number =>
  /^[?*]/.test(quantifier) ? 0 : Math.min(Number(/\d+/.exec(quantifier)?.[0] ?? 1), 200);

export function atomsOf(regexp: string): Atom[] {
  const tokens = [...regexp.matchAll(token)];
  let groupCount = 0;

  function sequence(): { atoms: Atom[]; end: number } {
    const alternatives: Atom[][] = [[]];
    for (let next = tokens.shift(); next; next = tokens.shift()) {
      const [source] = next;
      const atoms = alternatives.at(-1)!;
      if (source === ')') return { atoms: alternatives[0]!, end: next.index };
      if (source === '|') alternatives.push([]);
      else if (/^([?*+]|\{[\d,]+\})/.test(source))
        Object.assign(atoms.at(-1) ?? {}, { least: leastOf(source) });
      else if (source.startsWith('(') && !source.endsWith(')'))
        atoms.push(group(source, next.index + source.length));
      else atoms.push({ source, least: 1 });
    }
    return { atoms: alternatives[0]!, end: regexp.length };
  }

  function group(opening: string, start: number): Atom {
    const name = /^\(\?<(\w+)>$/.exec(opening)?.[1];
    const references =
      name === undefined && opening !== '(' ? [] : [String(++groupCount), ...(name ? [name] : [])];
    const { atoms, end } = sequence();
    const isLookaround = /[=!]$/.test(opening);
    const body = regexp.slice(start, end);
    return {
      source: opening,
      least: 1,
      group: { body, atoms: isLookaround ? [] : atoms, references },
    };
  }

  return sequence().atoms;
}

interface Spelling {
  /** The text for groups, by name or number. */
  values?: Map<string, string>;
  /** Whether what may be left out is spelled once. */
  withOptional: boolean;
  /** Stands for a character of a class, in place of one that fits. */
  anyCharacter?: string;
}

const isClass = (source: string): boolean => /^(\[.+|\\[dDwWsSpP].*)$/s.test(source);

/** Text that the atoms are likely to match. It is a guess, for the caller to check. */
export function spell(atoms: Atom[], spelling: Spelling): string {
  const { values, withOptional, anyCharacter } = spelling;
  const spelled = atoms.map(({ source, least, group }) => {
    const value = group?.references.map((each) => values?.get(each)).find((text) => text !== undefined);
    if (value !== undefined) return value;
    const count = least === 0 && withOptional && source !== '.' ? 1 : least;
    if (group) return spell(group.atoms, spelling).repeat(count);
    if (/^([$^]|\(.*|\\[bBAZz])$/.test(source)) return '';
    if (!isClass(source)) return source.replace(/^\\/, '').repeat(count);
    return (anyCharacter ?? memberOf(source)).repeat(count);
  });
  return spelled.join('');
}

function memberOf(characterClass: string): string {
  return [...'1aA', ...characterClass, ' '].find((character) => matches(characterClass, character)) ?? '';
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
  const atoms = atomsOf(regexp);
  const spellings = [false, true].map((withOptional) => spell(atoms, { withOptional }));
  return ['1', ...spellings.flatMap((text) => [text.replace(/\.$/, '1'), text, `${text}1`])].find(
    (text) => text !== '' && matches(regexp, text),
  );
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
