import { createRequire } from 'node:module';
import type { RE2JS } from 're2js';
import { longestQuickText } from '../../core/regex/backtracking.js';
import {
  capturesOf,
  childrenOf,
  needsBacktracking,
  parseRegex,
  type RegexNode,
} from '../../core/regex/syntax.js';

/** Node's limit on the head of a request. */
const longestRequestText = 16_384;
/** RE2 expands counted repetitions, and refuses more than this many copies. */
const mostCopies = 1000;
/** Each match of a global search may read the rest of the text again. This bounds all those readings together. */
const mostCharactersRead = 2 ** 20;

/** A text has so many matches of a costly pattern that finding them all would hold up other requests. */
export class TooManyMatchesError extends Error {}

/** In RE2's syntax. It has no form of Java's `$` that also holds before a final line break. */
function re2Source(node: RegexNode): string {
  switch (node.kind) {
    case 'char':
      if (node.source === '[^]') return '(?s:.)';
      return node.source.replace(/\\u\{(\w+)\}|\\u(\w{4})/g, '\\x{$1$2}').replaceAll('{Script=', '{');
    case 'anchor':
      return node.source;
    case 'capture':
      return `(${re2Source(node.body)})`;
    case 'repeat':
      return `(?:${re2Source(node.body)})${node.source}`;
    default:
      return `(?:${childrenOf(node)
        .map(re2Source)
        .join(node.kind === 'choice' ? '|' : '')})`;
  }
}

function copiesIn(node: RegexNode): number {
  const inner = Math.max(1, ...childrenOf(node).map(copiesIn));
  return node.kind === 'repeat' ? inner * Math.max(1, node.max === Infinity ? node.min : node.max) : inner;
}

/** Gives a text to JavaScript's engine if it is too short to do harm there, and otherwise to re2js. */
class LinearRegExp extends RegExp {
  static override get [Symbol.species](): RegExpConstructor {
    return RegExp;
  }

  #re2: RE2JS | undefined;
  #charactersRead = 0;

  constructor(
    private readonly native: RegExp,
    private readonly tree: RegexNode,
    private readonly longestQuick: number,
  ) {
    super(native);
  }

  /** `test`, `match` and `replace` all come here. */
  override exec(text: string): RegExpExecArray | null {
    if (text.length <= this.longestQuick) return super.exec(text);
    const from = this.global ? this.lastIndex : 0;
    this.#charactersRead = from === 0 ? 0 : this.#charactersRead + text.length - from;
    this.lastIndex = 0;
    if (this.#charactersRead > mostCharactersRead)
      throw new TooManyMatchesError('the text has too many matches of a costly regex');
    this.#re2 ??= (createRequire(import.meta.url)('re2js') as { RE2JS: typeof RE2JS }).RE2JS.compile(
      re2Source(this.tree),
    );
    const matcher = this.#re2.matcher(text);
    if (from > text.length || !matcher.find(from)) return null;
    if (this.global) this.lastIndex = matcher.end();
    const names = capturesOf(this.tree).map(({ name }) => name);
    const captured = names.map((_, index) => matcher.group(index + 1) ?? undefined);
    const named = names.flatMap((name, index) => (name === undefined ? [] : [[name, captured[index]]]));
    const groups = named.length > 0 ? (Object.fromEntries(named) as object) : undefined;
    return Object.assign([matcher.group(), ...captured], {
      index: matcher.start(),
      input: text,
      groups,
    }) as RegExpExecArray;
  }

  /** V8 has a fast `replace` only for plain regexes. */
  override [Symbol.replace](text: string, replacement: never): string {
    if (text.length <= this.longestQuick) return text.replace(this.native, replacement);
    return super[Symbol.replace](text, replacement);
  }
}

/**
 * Gives a regex that matches as this one does, in time linear in the text. One that cannot backtrack
 * badly is given back as it is. So is one that re2js cannot run, after a call of `onSlow`.
 * The pattern has the `u` flag, and perhaps `g`.
 */
export function linearRegex(regex: RegExp, onSlow?: () => void): RegExp {
  const tree = parseRegex(regex.source);
  const longestQuick = longestQuickText(tree);
  if (longestQuick === Infinity) return regex;
  if (!needsBacktracking(tree) && copiesIn(tree) <= mostCopies)
    return new LinearRegExp(regex, tree, longestQuick);
  if (longestQuick < longestRequestText) onSlow?.();
  return regex;
}

/** Takes the code and the message of a warning. */
export type Warn = (code: string, message: string) => void;

export function warnOfSlowRegex(source: string, warn: Warn | undefined): void {
  warn?.(
    'slow-regex',
    `the regex ${source} may backtrack for so long that one request holds up all others. Without lookarounds, ` +
      `back references and counts above ${mostCopies} it would run in linear time; starting it with ^ may be enough.`,
  );
}
