import type { Candidate } from './best-candidates.js';
import { matchWord, places, type Match, type MatchPlace } from './match-word.js';
import { isFoundByUrl, type Query } from './score-items.js';
import { foldForSearch, itemAt, none, type Searchable, type SearchItem } from './search-index.js';
import { textAt } from './text-table.js';

export interface Hit extends Omit<SearchItem, 'group' | 'template'> {
  service: string;
  serviceName: string;
  matched: MatchPlace[];
  /** The field or parameter that has a word which the path and the title lack. */
  field?: string;
  /** The model that has that field. */
  model?: string;
  /** The text around that word, unless it is the field's name. */
  excerpt?: string;
}

/** A word's best match in each place of an item. */
type WordMatches = (Match & { word: string })[];

const excerptLength = { before: 24, whole: 140 };

function excerptOf(text: string, word: string): string {
  const plain = text.replace(/\s+/g, ' ').trim();
  const at = foldForSearch(plain).indexOf(word);
  const start = at > 2 * excerptLength.before ? at - excerptLength.before : 0;
  const end = start + excerptLength.whole;
  const whole = plain.slice(start, end).replace(/\p{Surrogate}/gu, '');
  return `${start > 0 ? '…' : ''}${whole}${end < plain.length ? '…' : ''}`;
}

const isInHeading = ({ place }: Match): boolean => places[place] === 'path' || places[place] === 'summary';

function hitOf({ service, serviceName, index }: Searchable, item: number, matches: WordMatches[]): Hit {
  const { kind, key, title, method, origin, path, tags, deprecated } = itemAt(index, item);
  const matched = places.filter((_, place) => matches.some((all) => all.some((one) => one.place === place)));
  const hit = { service, serviceName, kind, key, title, method, origin, path, tags, deprecated, matched };
  const [best] = matches
    .flatMap((all) => (all.some(isInHeading) ? [] : all))
    .sort((a, b) => b.score - a.score);
  if (!best) return hit;
  const textOf = (node: number): string | undefined =>
    node === none || index.texts[node] === none ? undefined : textAt(index.written, index.texts[node]!);
  return {
    ...hit,
    field: textOf(best.row),
    model: textOf(best.schema),
    excerpt: best.source === best.row ? undefined : excerptOf(textOf(best.source)!, best.word),
  };
}

/** The hit for each of a document's candidates. */
export function hitsIn(document: Searchable, candidates: Candidate[], { words }: Query): Hit[] {
  const { index } = document;
  const found = new Map(candidates.map(({ item }) => [item, words.map((): WordMatches => [])]));
  for (const [position, word] of words.entries()) {
    matchWord(index, word, (root, match) => {
      const known = found.get(index.texts[root]!)?.[position];
      if (!known) return;
      const at = known.findIndex(({ place }) => place === match.place);
      if (at === -1) known.push({ ...match, word });
      else if (known[at]!.score < match.score) known[at] = { ...match, word };
    });
  }
  return candidates.map(({ item, score }) =>
    isFoundByUrl(score)
      ? { ...hitOf(document, item, []), matched: ['path'] }
      : hitOf(document, item, found.get(item)!),
  );
}
