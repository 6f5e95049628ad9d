import { places, type Match, type MatchPlace } from './match-word.js';
import { foldForSearch, none, type SearchIndex, type SearchItem } from './search-index.js';
import { textAt } from './text-table.js';

export interface Searchable {
  service: string;
  serviceName: string;
  /** The document group, whose guides are the only ones to be found. */
  group?: string;
  index: SearchIndex;
}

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

/** An item with its matches, for each word of the query. */
export interface Candidate {
  document: Searchable;
  root: number;
  score: number;
  matches: [word: string, matches: Match[]][];
}

export const itemAt = ({ items, texts }: SearchIndex, root: number): SearchItem =>
  JSON.parse(textAt(items, texts[root]!)) as SearchItem;

const excerptLength = { before: 24, whole: 140 };

function excerptOf(text: string, word: string): string {
  const plain = text.replace(/\s+/g, ' ').trim();
  const at = foldForSearch(plain).indexOf(word);
  const start = at > 2 * excerptLength.before ? at - excerptLength.before : 0;
  const end = start + excerptLength.whole;
  const whole = plain.slice(start, end).replace(/\p{Surrogate}/gu, '');
  return `${start > 0 ? '…' : ''}${whole}${end < plain.length ? '…' : ''}`;
}

const isInHeading = ({ place }: Match): boolean => place === 'path' || place === 'summary';

export function hitOf({ document: { service, serviceName, index }, root, matches }: Candidate): Hit {
  const { kind, key, title, method, path, tags, deprecated } = itemAt(index, root);
  const matched = places.filter((place) => matches.some(([, all]) => all.some((one) => one.place === place)));
  const hit = { service, serviceName, kind, key, title, method, path, tags, deprecated, matched };
  const [best] = matches
    .flatMap(([word, all]) => (all.some(isInHeading) ? [] : all.map((match) => ({ word, ...match }))))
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
