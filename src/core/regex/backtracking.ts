import { childrenOf, needsBacktracking, type RegexNode } from './syntax.js';

/** What a backtracking engine may spend on each character of a text: about a microsecond. */
const stepsPerCharacter = 1000;
const shortestText = 16;
const longestText = 2 ** 20;

/** A bit for each ASCII character, one for all other characters, and one for the end of the text. */
type CharSet = bigint;
const beyondAscii = 1n << 128n;
const endOfText = 1n << 129n;
const anything = (1n << 130n) - 1n;

/** What comes after a node: the characters that it can start with, and whether it is sure to match. */
interface Rest {
  first: CharSet;
  cannotFail: boolean;
}

/** For a text of some length: the most steps taken inside a node, and how often the rest is tried in earnest. */
type Cost = (length: number) => { steps: number; ways: number };

const charSets = new Map<string, CharSet>();

function charSetOf(source: string): CharSet {
  let set = charSets.get(source);
  if (set !== undefined) return set;
  const regex = new RegExp(source, 'u');
  const mayBeBeyond = /^\.|^\[\^|\\[pPDWsS]|\\u(?!\{[0-7]?.\})|\\x[^0-7]|[^\0-\x7f]/.test(source);
  set = mayBeBeyond ? beyondAscii : 0n;
  for (let code = 0; code < 128; code++) if (regex.test(String.fromCharCode(code))) set |= 1n << BigInt(code);
  charSets.set(source, set);
  return set;
}

/** The rest, as it looks from before the node. */
function before(node: RegexNode, rest: Rest): Rest {
  switch (node.kind) {
    case 'char':
      return { first: charSetOf(node.source), cannotFail: false };
    case 'anchor':
      return {
        first: node.at === 'end' ? endOfText : rest.cannotFail ? anything : rest.first,
        cannotFail: false,
      };
    case 'look':
    case 'reference':
      return { first: anything, cannotFail: false };
    case 'capture':
      return before(node.body, rest);
    case 'sequence':
      return node.items.reduceRight((later, item) => before(item, later), rest);
    case 'choice':
      return node.items.map((item) => before(item, rest)).reduce(either);
    case 'repeat':
      return node.min === 0 ? either(before(node.body, rest), rest) : before(node.body, rest);
  }
}

const either = (a: Rest, b: Rest): Rest => ({
  first: a.first | b.first,
  cannotFail: a.cannotFail || b.cannotFail,
});

const nothing: Rest = { first: 0n, cannotFail: false };
const canBeEmpty = (node: RegexNode): boolean =>
  (before(node, { first: endOfText, cannotFail: false }).first & endOfText) !== 0n;

function sequenceCost(items: readonly RegexNode[], rest: Rest): Cost {
  // A run of characters is one comparison, which nearly always ends at the first.
  const counted = items.filter((item, index) => item.kind !== 'char' || items[index - 1]?.kind !== 'char');
  const costs = counted.toReversed().map((item) => {
    const cost = costOf(item, rest);
    rest = before(item, rest);
    return cost;
  });
  return (length) =>
    costs.reduce(
      (later, cost) => {
        const { steps, ways } = cost(length);
        return { steps: steps + ways * later.steps, ways: ways * later.ways };
      },
      { steps: 0, ways: 1 },
    );
}

/** Branches that start with different characters are never both followed. */
function choiceCost(items: readonly RegexNode[], rest: Rest): Cost {
  const firsts = items.map((item) => before(item, rest).first);
  const overlap = firsts.some((first, index) => firsts.slice(0, index).some((other) => first & other));
  const costs = items.map((item) => costOf(item, rest));
  return (length) =>
    costs
      .map((cost) => cost(length))
      .reduce((a, b) => ({
        steps: a.steps + b.steps,
        ways: overlap ? a.ways + b.ways : Math.max(a.ways, b.ways),
      }));
}

function repeatCost({ body, min, max }: RegexNode & { kind: 'repeat' }, rest: Rest): Cost {
  // What such a loop reads is part of the match, so a search never reads it again.
  if (body.kind === 'char' && rest.cannotFail) return () => ({ steps: min, ways: 1 });
  const own = before(body, nothing).first;
  const bodyCost = costOf(body, max > 1 ? { first: own | rest.first, cannotFail: false } : rest);
  // If the rest cannot start as the body does, it fails at once on whatever the loop gives back.
  const isEndClear = (own & rest.first) === 0n && !canBeEmpty(body);
  const rereads = needsBacktracking(body);
  return (length) => {
    const { steps, ways } = bodyCost(length);
    const rounds = Math.min(max, length);
    const ends = isEndClear ? 1 : Math.max(1, rounds - min + 1);
    if (ways > 1) return { steps: ways ** (rounds - 1) * rounds * (steps + 1), ways: ways ** rounds * ends };
    return { steps: rereads ? rounds * steps : rounds + steps, ways: ends };
  };
}

const mirrored = (node: RegexNode): RegexNode =>
  'items' in node
    ? { ...node, items: node.items.map(mirrored).reverse() }
    : 'body' in node && node.kind !== 'look'
      ? { ...node, body: mirrored(node.body) }
      : node;

function costOf(node: RegexNode, rest: Rest): Cost {
  switch (node.kind) {
    case 'char':
    case 'anchor':
      return () => ({ steps: 1, ways: 1 });
    case 'reference':
      return (length) => ({ steps: length, ways: 1 });
    case 'look': {
      const cost = costOf(node.isBehind ? mirrored(node.body) : node.body, nothing);
      return (length) => ({ steps: cost(length).steps + 1, ways: 1 });
    }
    case 'capture':
      return costOf(node.body, rest);
    case 'sequence':
      return sequenceCost(node.items, rest);
    case 'choice':
      return choiceCost(node.items, rest);
    case 'repeat':
      return repeatCost(node, rest);
  }
}

function isAnchored(node: RegexNode): boolean {
  if (node.kind === 'anchor') return node.at === 'start';
  if (node.kind === 'choice') return node.items.every(isAnchored);
  return (
    (node.kind === 'sequence' || node.kind === 'capture') && childrenOf(node).slice(0, 1).some(isAnchored)
  );
}

/**
 * The length up to which a backtracking search for the pattern is sure to be quick, whatever the text:
 * `Infinity` if its time is linear. Where it cannot tell, it assumes the worst.
 */
export function longestQuickText(pattern: RegexNode): number {
  const cost = costOf(pattern, { first: 0n, cannotFail: true });
  const hasOneStart = isAnchored(pattern);
  let quick = 0;
  for (let length = shortestText; length <= longestText; length *= 2) {
    const steps = cost(length).steps * (hasOneStart ? 1 : length);
    if (!(steps <= stepsPerCharacter * length)) return quick;
    quick = length;
  }
  return Infinity;
}
