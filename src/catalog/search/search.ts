import { mapInSlices } from '../time-slices.js';
import { hitOf, itemAt, type Candidate, type Hit, type Searchable } from './hit.js';
import { matchUrl, pastedRequest, type PastedRequest } from './match-url.js';
import { matchWord, type Match } from './match-word.js';
import { foldForSearch, none, Role, searchKinds, type SearchKind } from './search-index.js';

export type { Hit, Searchable };

export interface SearchRequest {
  query: string;
  limit: number;
  offset?: number;
  /** An entry's id. */
  service?: string;
  kinds?: readonly SearchKind[];
  /** Aborting rejects the search, as a reader who types on has no use for it. */
  signal?: AbortSignal;
}

export interface SearchResults {
  /** How many hits there are in the wanted service and kinds. */
  total: number;
  hits: Hit[];
  /** The hits of the wanted kinds in each service that has any, whichever service is wanted. Most first. */
  services: { id: string; name: string; count: number }[];
  /** The hits of each kind in the wanted service, whichever kinds are wanted. */
  kinds: Record<SearchKind, number>;
  /** Each word costs a pass over every index, so the shortest of very many are not looked for. */
  ignoredWords: string[];
}

const mostWords = 16;

/** Most readers look for an operation, so it comes before a model that matches as well. */
const otherKindsFactor = 0.7;

const scoreOf = (matches: Match[]): number => matches.reduce((sum, { score }) => sum + score, 0);

function candidatesIn(document: Searchable, words: string[]): Candidate[] {
  const { index, group } = document;
  let candidates: Candidate[] | undefined;
  for (const word of words) {
    const found = matchWord(index, word);
    candidates ??= Array.from(found.keys(), (root) => ({ document, root, score: 0, matches: [] }));
    candidates = candidates.filter(({ root }) => found.has(root));
    if (candidates.length === 0) break;
    for (const candidate of candidates) {
      const matches = found.get(candidate.root)!;
      candidate.matches.push([word, matches]);
      candidate.score +=
        scoreOf(matches) * (index.roles[candidate.root]! > Role.webhook ? otherKindsFactor : 1);
    }
  }
  const isOtherGroups = (root: number): boolean =>
    index.roles[root] === Role.page && Boolean(group) && (itemAt(index, root).group ?? group) !== group;
  return (candidates ?? []).filter(({ root }) => !isOtherGroups(root)).sort((a, b) => a.root - b.root);
}

/** More than any words can score. */
const urlScore = 10_000;

/** The operations that a pasted request would reach, and then the other candidates. */
function withUrlMatches(document: Searchable, request: PastedRequest, others: Candidate[]): Candidate[] {
  const match: Match = { place: 'path', score: urlScore, source: none, row: none, schema: none };
  const reached = matchUrl(document.index, request).map(({ root, rank }): Candidate => ({
    document,
    root,
    score: urlScore - rank,
    matches: [[request.path, [match]]],
  }));
  const roots = new Set(reached.map(({ root }) => root));
  return [...reached, ...others.filter(({ root }) => !roots.has(root))];
}

const best = (candidates: Candidate[], count: number): Candidate[] =>
  candidates.sort((a, b) => b.score - a.score).slice(0, count);

/**
 * The items whose pages hold every word, best first. Words match as substrings, which suits paths,
 * camelCase names and Chinese alike, none of which have spaces to split at. A real URL finds its operation.
 */
export async function search(
  documents: readonly Searchable[],
  { query, limit, offset = 0, service, kinds = searchKinds, signal }: SearchRequest,
): Promise<SearchResults> {
  // The longest word is likely the rarest, and an index that lacks it is not read again.
  const words = [...new Set(foldForSearch(query).match(/\S+/g))].sort((a, b) => b.length - a.length);
  const results: SearchResults = {
    total: 0,
    hits: [],
    services: [],
    kinds: { operation: 0, webhook: 0, model: 0, page: 0 },
    ignoredWords: words.splice(mostWords),
  };
  const request = pastedRequest(query);
  const byDocument = await mapInSlices(documents, (document) => {
    signal?.throwIfAborted();
    const kindOf = ({ root }: Candidate): SearchKind => searchKinds[document.index.roles[root]!]!;
    const byWords = candidatesIn(document, words);
    const all = request ? withUrlMatches(document, request, byWords) : byWords;
    const wanted = all.filter((candidate) => kinds.includes(kindOf(candidate)));
    const { service: id, serviceName: name } = document;
    if (wanted.length > 0) results.services.push({ id, name, count: wanted.length });
    if (service !== undefined && service !== id) return [];
    for (const candidate of all) results.kinds[kindOf(candidate)]++;
    results.total += wanted.length;
    return best(wanted, offset + limit);
  });
  results.services.sort((a, b) => b.count - a.count);
  results.hits = await mapInSlices(best(byDocument.flat(), offset + limit).slice(offset), hitOf);
  return results;
}
