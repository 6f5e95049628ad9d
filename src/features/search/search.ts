import { mapInSlices } from '../../catalog/time-slices.js';
import { pastedRequest, withoutCurl } from '../../core/pasted-request.js';
import { BestCandidates, type Candidate } from './best-candidates.js';
import { hitsIn, type Hit } from './hit.js';
import { scoreItems, type Query } from './score-items.js';
import { foldForSearch, searchKinds, type Searchable, type SearchKind } from './search-index.js';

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

/** Only the hits that are returned are described, with one more pass over each index that has any. */
async function describe(candidates: Candidate[], query: Query, signal?: AbortSignal): Promise<Hit[]> {
  const hits = new Map<Candidate, Hit>();
  await mapInSlices([...new Set(candidates.map(({ document }) => document))], (document) => {
    signal?.throwIfAborted();
    const own = candidates.filter((candidate) => candidate.document === document);
    for (const [at, hit] of hitsIn(document, own, query).entries()) hits.set(own[at]!, hit);
  });
  return candidates.map((candidate) => hits.get(candidate)!);
}

/**
 * The items whose pages hold every word, best first. Words match as substrings, which suits paths,
 * camelCase names and Chinese alike, none of which have spaces to split at. A real URL finds its operation.
 */
export async function search(
  documents: readonly Searchable[],
  { query, limit, offset = 0, service, kinds = searchKinds, signal }: SearchRequest,
): Promise<SearchResults> {
  const text = withoutCurl(query);
  // The longest word is likely the rarest, and an index that lacks it is not read again.
  const words = [...new Set(foldForSearch(text).match(/\S+/g))].sort((a, b) => b.length - a.length);
  const ignoredWords = words.splice(mostWords);
  const parsed: Query = { words, request: pastedRequest(text) };
  const isWanted = searchKinds.map((kind) => kinds.includes(kind));
  const counts = searchKinds.map(() => 0);
  const services: SearchResults['services'] = [];
  const best = new BestCandidates(offset + limit);
  let total = 0;
  await mapInSlices(documents, (document) => {
    signal?.throwIfAborted();
    const { service: id, serviceName: name, index } = document;
    const isWantedService = service === undefined || service === id;
    const scores = scoreItems(document, parsed);
    let count = 0;
    for (let item = 0; item < index.kinds.length; item++) {
      if (scores[item] === 0) continue;
      if (isWantedService) counts[index.kinds[item]!]!++;
      if (!isWanted[index.kinds[item]!]) continue;
      count++;
      if (isWantedService) best.offer(document, item, scores[item]!);
    }
    if (count > 0) services.push({ id, name, count });
    if (isWantedService) total += count;
  });
  const [operation = 0, webhook = 0, model = 0, page = 0] = counts;
  return {
    total,
    hits: await describe(best.sorted().slice(offset), parsed, signal),
    services: services.sort((a, b) => b.count - a.count),
    kinds: { operation, webhook, model, page },
    ignoredWords,
  };
}
