import { anyInLine, endOfInput } from '../core/regex/syntax.js';
import { linearRegex, warnOfSlowRegex, type Warn } from './regex/linear-regex.js';

const space = String.raw` \t-\r`;

/** Escapes that name a set, where Java's set differs from JavaScript's. */
const escapedSets: Record<string, string> = {
  s: space,
  h: String.raw` \t\xa0\u1680\u180e\u2000-\u200a\u202f\u205f\u3000`,
  v: String.raw`\n-\r\u0085\u2028\u2029`,
};

/** Java's POSIX classes cover ASCII only. */
const posixSets = new Map([
  ['Lower', 'a-z'],
  ['Upper', 'A-Z'],
  ['Alpha', 'a-zA-Z'],
  ['Digit', '0-9'],
  ['Alnum', 'a-zA-Z0-9'],
  ['XDigit', '0-9a-fA-F'],
  ['ASCII', String.raw`\x00-\x7f`],
  ['Punct', String.raw`!-\/:-@\[-\x60{-~`],
  ['Graph', '!-~'],
  ['Print', ' -~'],
  ['Blank', String.raw` \t`],
  ['Cntrl', String.raw`\x00-\x1f\x7f`],
  ['Space', space],
]);

const controls: Record<string, string> = { t: '\t', n: '\n', r: '\r', f: '\f', a: '\x07', e: '\x1b' };
const anchors: Record<string, string> = { A: '^', z: '$', Z: endOfInput, b: '\\b', B: '\\B' };
const letters = [...'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'];

const literal = (char: string): string =>
  /\w/.test(char) ? char : `\\u{${char.codePointAt(0)!.toString(16)}}`;
const otherCase = (letter: string): string => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase());

/** One character, or the inside of a character class. */
type Atom = { char: string } | { set: string; negated?: boolean };

/** Rewrites a Java pattern token by token. Flags are applied by hand, since Java's `(?i)` folds ASCII only. */
class Translator {
  #rest: string;
  #flags = { i: false, s: false };
  readonly #outerFlags: { i: boolean; s: boolean }[] = [];

  constructor(readonly source: string) {
    this.#rest = source.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (escape, quoted?: string) =>
      quoted === undefined ? escape : quoted.replace(/[^\p{L}\p{N}]/gu, '\\$&'),
    );
  }

  translate(): string {
    let result = '';
    while (this.#rest) result += this.#token();
    return result;
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    const match = pattern.exec(this.#rest);
    if (match) this.#rest = this.#rest.slice(match[0].length);
    return match;
  }

  #refuse(construct: string): never {
    throw new Error(`the regex ${this.source} uses ${construct}, which JavaScript would match differently`);
  }

  #token(): string {
    let match;
    if ((match = this.#take(/^(?:[*+?]|\{\d+(?:,\d*)?\})([+?]?)/))) {
      return match[1] === '+' ? this.#refuse(`the possessive quantifier ${match[0]}`) : match[0];
    }
    if (this.#rest.startsWith('{'))
      throw new Error(`the regex ${this.source} has a "{" that starts no repetition`);
    if (this.#rest.startsWith('(')) return this.#group();
    if (this.#take(/^\)/)) {
      this.#flags = this.#outerFlags.pop() ?? this.#flags;
      return ')';
    }
    if ((match = this.#take(/^\[(\^?)/))) return this.#class(match[1] === '^');
    if (this.#take(/^\./)) return this.#flags.s ? '[^]' : anyInLine;
    if (this.#take(/^\$/)) return endOfInput;
    if ((match = this.#take(/^[|^]/))) return match[0];
    if ((match = this.#take(/^\\([AzZbB])/))) return anchors[match[1]!]!;
    if ((match = this.#take(/^\\(?:[1-9]|k<\w+>)/))) {
      // A reference to a group that took no part fails in Java, and matches nothing in JavaScript.
      if (this.#flags.i || /\||\)[?*{]/.test(this.source)) this.#refuse(`the back reference ${match[0]}`);
      return `(?:${match[0]})`;
    }
    const atom = this.#atom();
    if ('set' in atom) return this.#bracket(atom.set, atom.negated);
    return this.#flags.i && letters.includes(atom.char) ? this.#bracket(atom.char) : literal(atom.char);
  }

  #group(): string {
    if (this.#rest.startsWith('(?>')) this.#refuse('an atomic group (?>...)');
    const inline = this.#take(/^\(\?([a-zA-Z]*)(?:-([a-zA-Z]+))?([:)])/);
    if (inline?.[3] !== ')') this.#outerFlags.push({ ...this.#flags });
    if (!inline) return this.#take(/^\((?:\?(?:<?[=!]|<\w+>))?/)![0];
    const [, set = '', cleared = '', end] = inline;
    for (const flag of set + cleared) {
      if (flag !== 'i' && flag !== 's') this.#refuse(`the flag (?${flag})`);
      this.#flags[flag] = !cleared.includes(flag);
    }
    return end === ':' ? '(?:' : '';
  }

  #class(negated: boolean): string {
    let set = '';
    do {
      if (!this.#rest) throw new Error(`the regex ${this.source} has a "[" that is never closed`);
      if (this.#rest.startsWith('[')) this.#refuse('a nested character class');
      if (this.#rest.startsWith('&&')) this.#refuse('a class intersection &&');
      set += this.#classMember();
    } while (!this.#take(/^\]/));
    return this.#bracket(set, negated);
  }

  #classMember(): string {
    const first = this.#atom();
    if ('set' in first) {
      if (!first.negated) return first.set;
      return first.set === space
        ? String.raw`\x00-\x08\x0e-\x1f!-\u{10ffff}`
        : this.#refuse('a negated set in a class');
    }
    if (!this.#take(/^-(?=[^\]])/)) return literal(first.char);
    const last = this.#atom();
    if ('set' in last) throw new Error(`the regex ${this.source} has a range that ends in a set`);
    return `${literal(first.char)}-${literal(last.char)}`;
  }

  #bracket(set: string, negated = false): string {
    const members = this.#flags.i ? letters.filter((letter) => new RegExp(`[${set}]`, 'u').test(letter)) : [];
    return `[${negated ? '^' : ''}${set}${members.map(otherCase).join('')}]`;
  }

  #atom(): Atom {
    let match;
    if ((match = this.#take(/^[^\\]|^\\([^a-zA-Z0-9])/u))) return { char: match[1] ?? match[0] };
    if ((match = this.#take(/^\\[dDwW]/))) return { set: match[0] };
    if ((match = this.#take(/^\\([shv])/i))) {
      return { set: escapedSets[match[1]!.toLowerCase()]!, negated: match[1]! < 'a' };
    }
    if ((match = this.#take(/^\\([tnrfae])/))) return { char: controls[match[1]!]! };
    if ((match = this.#take(/^\\(?:x([\da-fA-F]{2})|x\{([\da-fA-F]{1,5})\}|u([\da-fA-F]{4}))/))) {
      return { char: String.fromCodePoint(parseInt(match[1] ?? match[2] ?? match[3]!, 16)) };
    }
    if ((match = this.#take(/^\\0([0-3]?[0-7]{1,2})/)))
      return { char: String.fromCharCode(parseInt(match[1]!, 8)) };
    if ((match = this.#take(/^\\([pP])(?:\{([^}]+)\}|(\w))/)))
      return this.#property(match[1]!, match[2] ?? match[3]!);
    return this.#refuse(`the escape ${this.#rest.slice(0, 2)}`);
  }

  #property(letter: string, name: string): Atom {
    const posix = posixSets.get(name);
    if (posix) return { set: posix, negated: letter === 'P' };
    const category = /^(?:Is|gc=)?([LMNPSZC][a-z]?)$/.exec(name)?.[1];
    if (category) return { set: `\\${letter}{${category}}` };
    const script = /^(?:Is|sc=|script=)(Han|Latin|Greek|Cyrillic|Arabic|Hiragana|Katakana|Hangul|Thai)$/.exec(
      name,
    );
    return script
      ? { set: `\\${letter}{Script=${script[1]}}` }
      : this.#refuse(`the property \\${letter}{${name}}`);
  }
}

/** The source, for the `u` flag, of a JavaScript pattern that matches what the Java pattern does. */
export const translateJavaRegex = (source: string): string => new Translator(source).translate();

/**
 * Compiles a Java regex, or throws with the name of the construct that has no exact counterpart.
 * It matches in linear time, unless `warn` is told otherwise.
 */
export function javaRegex(
  source: string,
  { whole = false, global = false, warn }: { whole?: boolean; global?: boolean; warn?: Warn } = {},
): RegExp {
  try {
    const regex = new RegExp(translateJavaRegex(source), global ? 'gu' : 'u');
    return linearRegex(whole ? new RegExp(`^(?:${regex.source})$`, regex.flags) : regex, () =>
      warnOfSlowRegex(source, warn),
    );
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new Error(`the regex ${source} is not valid: ${error.message.split(': ').at(-1)}`, {
      cause: error,
    });
  }
}
