import { longestQuickText } from '../../core/regex/backtracking.js';
import { spell } from '../../core/regex/spell.js';
import { parseRegex, type RegexNode } from '../../core/regex/syntax.js';
import type { Dice } from './dice.js';

interface Pattern {
  regex: RegExp;
  tree: RegexNode;
  /** A longer text could keep JavaScript's engine busy for long. */
  longestQuick: number;
}

const PLAIN = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';
/** A rule for passwords asks, in lookaheads, for a character of each kind. */
const MIXED = 'abcdABCD1234@$!%#_';
const TRIES = 40;

const patterns = new Map<string, Pattern | undefined>();

/** A document's pattern. Nothing if JavaScript cannot read it. */
export function readPattern(written: string): Pattern | undefined {
  if (patterns.has(written)) return patterns.get(written);
  if (patterns.size >= 1000) patterns.clear();
  // The `u` flag forbids what Java allows: a needless escape such as `\_`, and the hyphen in `[\w-.]`.
  const source = written.replace(/(\\[dws])-|\\(.)/gis, (escape, set?: string, character: string = '-') =>
    /[\da-z^$\\.*+?()[\]{}|/]/i.test(character)
      ? escape
      : `${set ?? ''}\\u{${character.charCodeAt(0).toString(16)}}`,
  );
  try {
    const tree = parseRegex(source);
    patterns.set(written, { regex: new RegExp(source, 'u'), tree, longestQuick: longestQuickText(tree) });
  } catch {
    patterns.set(written, undefined);
  }
  return patterns.get(written);
}

/** For a browser, which has no engine that runs in linear time. Nothing where it cannot tell quickly. */
export function matchesQuickly(written: string, text: string): boolean | undefined {
  const pattern = readPattern(written);
  return pattern && text.length <= pattern.longestQuick ? pattern.regex.test(text) : undefined;
}

/** Guesses at a text that the pattern matches, and that is as near to `length` as it allows. */
export function* patternTexts(written: string, length: number, dice: Dice): Generator<string> {
  const tree = readPattern(written)?.tree;
  const pick = dice.pick.bind(dice);
  for (let turn = 0; tree && turn < TRIES; turn++) {
    const spare = length - spell(tree, { pick }).length + [0, 0, -2, 4][turn % 4]!;
    const text = spell(tree, { pick, spare, alphabet: turn < 4 ? PLAIN : MIXED });
    // A pattern that lacks `^` or `$` allows more text on that side.
    const filler = dice.digits(6);
    yield* new Set([text.padEnd(length, filler), text.padStart(length, filler), text]);
  }
}
