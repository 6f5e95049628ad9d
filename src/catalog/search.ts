import { fieldWeights, foldForSearch, type SearchField } from './search-fields.js';
import type { SearchRow } from './tasks/search-rows.js';
import { mapInSlices } from './time-slices.js';

export interface Searchable {
  service: string;
  serviceName: string;
  rows: readonly SearchRow[];
}

export interface Hit extends Omit<SearchRow, 'text'>, Omit<Searchable, 'rows'> {
  matched: SearchField[];
}

const fields = Object.keys(fieldWeights) as SearchField[];
const maxWords = 12;

/**
 * Operations that hold every word, best first. Words match as substrings, which suits paths,
 * camelCase names and Chinese alike, none of which have spaces to split at.
 */
export async function search(documents: readonly Searchable[], query: string, limit: number): Promise<Hit[]> {
  const words = [...new Set(foldForSearch(query).split(/\s+/))]
    .filter((word) => word !== '')
    .slice(0, maxWords);
  if (words.length === 0) return [];
  const byDocument = await mapInSlices(documents, (document) =>
    best(
      document.rows.map((row) => ({ document, row, score: scoreOf(row, words) })),
      limit,
    ),
  );
  return best(byDocument.flat(), limit).map(
    ({ document: { service, serviceName }, row: { text, ...row } }) => ({
      service,
      serviceName,
      ...row,
      matched: fields.filter((field) => words.some((word) => text[field].includes(word))),
    }),
  );
}

function best<Scored extends { score: number }>(scored: Scored[], limit: number): Scored[] {
  return scored
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .slice(0, limit);
}

function scoreOf({ text }: SearchRow, words: string[]): number {
  let total = 0;
  for (const word of words) {
    let score = 0;
    for (const field of fields) {
      // The more of a field a word makes up, the likelier it is what was meant.
      if (text[field].includes(word)) score += fieldWeights[field] * (1 + word.length / text[field].length);
    }
    if (score === 0) return 0;
    total += score;
  }
  return total;
}
