import { none, Role, View, type SearchIndex } from './search-index.js';
import { sharesOf } from './text-table.js';

export const places = ['path', 'summary', 'tag', 'parameter', 'field', 'description'] as const;

/** Where in an item a word can be found. */
export type MatchPlace = (typeof places)[number];

/** What finding a word in a node of each role is worth. */
const worths: Partial<Record<number, [place: MatchPlace, weight: number]>> = {
  [Role.path]: ['path', 8],
  [Role.summary]: ['summary', 8],
  [Role.tag]: ['tag', 4],
  [Role.parameter]: ['parameter', 3],
  [Role.field]: ['field', 2],
  [Role.namedSchema]: ['field', 1.5],
  [Role.parameterNote]: ['parameter', 1.2],
  [Role.fieldNote]: ['field', 1],
  [Role.description]: ['description', 1],
};

/** Puts first what is named in full. */
const wholeNameBonus = 32;

/** One place where an item has a word. The last three are nodes, or `none`. */
export interface Match {
  place: MatchPlace;
  score: number;
  /** The node whose text has the word. */
  source: number;
  /** The nearest field or parameter, at or above the source. */
  row: number;
  /** The nearest named schema above that row. */
  schema: number;
}

/** By root node: the best match in each place. */
export type Matches = Map<number, Match[]>;

/** The nodes whose own text has the word, in three ranks: whole names, parts of names, and notes. */
function rankedSources({ roles, texts }: SearchIndex, shares: Float32Array): Match[][] {
  const ranks: Match[][] = [[], [], []];
  for (let node = 0; node < roles.length; node++) {
    const share = roles[node]! > Role.page && texts[node] !== none ? shares[texts[node]!]! : 0;
    if (share === 0) continue;
    const [place, weight] = worths[roles[node]!]!;
    // The more of a text a word makes up, the likelier it is what was meant.
    const bonus = place === 'summary' && share === 1 ? wholeNameBonus : 0;
    const match = { place, score: weight * (1 + share) + bonus, source: node, row: none, schema: none };
    ranks[weight < 1.5 ? 2 : share < 1 ? 1 : 0]!.push(match);
  }
  return ranks;
}

/** A match as it is seen from one node further up. Each level of nesting lowers its score a little. */
function passedThrough(match: Match, node: number, role: number): Match {
  if (role === Role.field || role === Role.parameter) {
    if (match.row === none) return { ...match, row: node };
    return { ...match, score: match.score / (1 + match.score / 20) };
  }
  const isHolder = role === Role.namedSchema && match.row !== none && match.schema === none;
  return isHolder ? { ...match, schema: node } : match;
}

function keepBest(matches: Matches, root: number, match: Match): void {
  const known = matches.get(root);
  if (!known) return void matches.set(root, [match]);
  const at = known.findIndex(({ place }) => place === match.place);
  if (at === -1) known.push(match);
  else if (known[at]!.score < match.score) known[at] = match;
}

/** Passes matches up to the roots, breadth first. Each node passes on only one: the nearest of the best rank. */
function passUp(index: SearchIndex, ranks: Match[][], view: number, matches: Matches): void {
  const { roles, views, parents, nextUsers } = index;
  const isReached = new Uint8Array(roles.length);
  for (const sources of ranks) {
    const queue: [node: number, match: Match][] = [];
    const reach = (node: number, match: Match): void => {
      const role = roles[node]!;
      if (role <= Role.page) {
        if ((role === Role.model) === (view === View.model)) keepBest(matches, node, match);
      } else if (!isReached[node] && views[node]! & view) {
        isReached[node] = 1;
        queue.push([node, passedThrough(match, node, role)]);
      }
    };
    for (const match of sources) reach(match.source, match);
    for (const [node, match] of queue) {
      const role = roles[node];
      if (role !== Role.namedSchema && role !== Role.inlineSchema) {
        reach(parents[node]!, match);
        continue;
      }
      for (let user = parents[node]!; user !== none; user = nextUsers[user]!) {
        // A model is found by its own fields, and not by those of every model that it leads to.
        if (view !== View.model || role === Role.inlineSchema || roles[user] === Role.model)
          reach(user, match);
      }
    }
  }
}

/** The items whose pages have `word`, which is folded. */
export function matchWord(index: SearchIndex, word: string): Matches {
  const matches: Matches = new Map();
  const shares = sharesOf(index.folded, word);
  if (!shares) return matches;
  const ranks = rankedSources(index, shares);
  for (const view of [View.request, View.response, View.model]) passUp(index, ranks, view, matches);
  return matches;
}
