import { none, Role, View, type SearchIndex } from './search-index.js';
import { writeShares } from './text-table.js';
import { WorkArrays } from './work-arrays.js';

export const places = ['path', 'summary', 'tag', 'parameter', 'field', 'description'] as const;

/** Where in an item a word can be found. */
export type MatchPlace = (typeof places)[number];

/** What finding a word in a node of each role is worth. */
const worths: { place: number; weight: number }[] = [];
for (const [role, place, weight] of [
  [Role.path, 'path', 8],
  [Role.summary, 'summary', 8],
  [Role.tag, 'tag', 4],
  [Role.parameter, 'parameter', 3],
  [Role.field, 'field', 2],
  [Role.namedSchema, 'field', 1.5],
  [Role.parameterNote, 'parameter', 1.2],
  [Role.fieldNote, 'field', 1],
  [Role.description, 'description', 1],
] as const) {
  worths[role] = { place: places.indexOf(place), weight };
}

/** Puts first what is named in full. */
const wholeNameBonus = 32;

/** One place where an item has a word. The last three are nodes, or `none`. */
export interface Match {
  /** An index in `places`. */
  place: number;
  score: number;
  /** The node whose text has the word. */
  source: number;
  /** The nearest field or parameter, at or above the source. */
  row: number;
  /** The nearest named schema above that row. */
  schema: number;
}

/** `match` is overwritten by the next one, so copy it to keep it. An item may have several in one place. */
export type OnMatch = (root: number, match: Readonly<Match>) => void;

const byText = new WorkArrays((length) => new Float32Array(length));
const byNode = new WorkArrays((length) => ({
  /** The nodes whose own text has the word, in three ranks: whole names, parts of names, and notes. */
  ranks: [0, 1, 2].map(() => ({ nodes: new Int32Array(length), count: 0 })),
  isReached: new Uint8Array(length),
  /** The nodes that a match has reached, each with the fields of that match. */
  queue: new Int32Array(length),
  scores: new Float64Array(length),
  sources: new Int32Array(length),
  rows: new Int32Array(length),
  schemas: new Int32Array(length),
}));

function rankSources({ roles, texts }: SearchIndex, shares: Float32Array): void {
  const { ranks } = byNode.atLeast(roles.length);
  for (const rank of ranks) rank.count = 0;
  for (let node = 0; node < roles.length; node++) {
    const text = texts[node]!;
    if (text === none || roles[node]! <= Role.page || shares[text] === 0) continue;
    const rank = ranks[worths[roles[node]!]!.weight < 1.5 ? 2 : shares[text]! < 1 ? 1 : 0]!;
    rank.nodes[rank.count++] = node;
  }
}

/** Passes matches up to the roots, breadth first. Each node passes on only one: the nearest of the best rank. */
function passUp(index: SearchIndex, shares: Float32Array, view: number, onMatch: OnMatch): void {
  const { roles, views, texts, parents, nextUsers } = index;
  const { ranks, isReached, queue, scores, sources, rows, schemas } = byNode.atLeast(roles.length);
  const match: Match = { place: 0, score: 0, source: none, row: none, schema: none };
  let end = 0;
  let next = 0;

  function reach(node: number): void {
    const role = roles[node]!;
    if (role <= Role.page) {
      if ((role === Role.model) === (view === View.model)) onMatch(node, match);
      return;
    }
    if (isReached[node] || !(views[node]! & view)) return;
    const { score, source, row, schema } = match;
    const isRow = role === Role.field || role === Role.parameter;
    isReached[node] = 1;
    // Each level of nesting lowers the score a little.
    scores[end] = isRow && row !== none ? score / (1 + score / 20) : score;
    sources[end] = source;
    rows[end] = isRow && row === none ? node : row;
    schemas[end] = role === Role.namedSchema && row !== none && schema === none ? node : schema;
    queue[end++] = node;
  }

  isReached.fill(0, 0, roles.length);
  for (const { nodes, count } of ranks) {
    match.row = match.schema = none;
    for (let at = 0; at < count; at++) {
      const source = (match.source = nodes[at]!);
      if (!(views[source]! & view)) continue;
      const share = shares[texts[source]!]!;
      // The more of a text a word makes up, the likelier it is what was meant.
      const bonus = roles[source] === Role.summary && share === 1 ? wholeNameBonus : 0;
      match.score = worths[roles[source]!]!.weight * (1 + share) + bonus;
      reach(source);
    }
    for (; next < end; next++) {
      const node = queue[next]!;
      const role = roles[node];
      match.score = scores[next]!;
      match.source = sources[next]!;
      match.place = worths[roles[match.source]!]!.place;
      match.row = rows[next]!;
      match.schema = schemas[next]!;
      if (role !== Role.namedSchema && role !== Role.inlineSchema) {
        reach(parents[node]!);
        continue;
      }
      for (let user = parents[node]!; user !== none; user = nextUsers[user]!) {
        // A model is found by its own fields, and not by those of every model that it leads to.
        if (view !== View.model || role === Role.inlineSchema || roles[user] === Role.model) reach(user);
      }
    }
  }
}

/** Reports each place where an item's page has `word`, which is folded. */
export function matchWord(index: SearchIndex, word: string, onMatch: OnMatch): void {
  const shares = byText.atLeast(index.folded.starts.length);
  if (!writeShares(index.folded, word, shares)) return;
  rankSources(index, shares);
  for (const view of [View.request, View.response, View.model]) passUp(index, shares, view, onMatch);
}
