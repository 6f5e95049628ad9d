/** Where a word can be found in an operation, and what finding it there is worth. */
export const fieldWeights = { path: 8, summary: 8, tag: 4, parameter: 3, field: 2, description: 1 };

export type SearchField = keyof typeof fieldWeights;

/** Case does not count, nor do the full-width letters that Chinese input methods type. */
export function foldForSearch(text: string): string {
  return text.normalize('NFKC').toLowerCase();
}
