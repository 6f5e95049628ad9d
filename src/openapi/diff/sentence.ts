/** Puts a change's values into a sentence with `{from}` and `{to}`, in whatever language. */
export function fillSentence(sentence: string, values: { from?: string; to?: string }): string {
  return sentence.replace(/\{(from|to)\}/g, (_, name: 'from' | 'to') => values[name] ?? '');
}
