/** A list of texts as UTF-8, which is compact, stays off the heap and crosses threads as two arrays. */
export interface TextTable {
  /** Each text is followed by a line break, so that no word is found across two of them. */
  bytes: Uint8Array;
  /** Where each text starts, and then the end of the last. */
  starts: Uint32Array;
}

const bufferOf = ({ bytes }: TextTable): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export function textTableOf(texts: readonly string[]): TextTable {
  const starts = new Uint32Array(texts.length + 1);
  for (const [id, text] of texts.entries()) starts[id + 1] = starts[id]! + Buffer.byteLength(text) + 1;
  return { bytes: new TextEncoder().encode(`${texts.join('\n')}\n`), starts };
}

export const textAt = (table: TextTable, id: number): string =>
  bufferOf(table).toString('utf8', table.starts[id], table.starts[id + 1]! - 1);

/** For each text, the share of it that `word` makes up: 0 if it lacks the word. Undefined if all lack it. */
export function sharesOf(table: TextTable, word: string): Float32Array | undefined {
  const { starts } = table;
  const [bytes, wanted] = [bufferOf(table), Buffer.from(word)];
  let at = bytes.indexOf(wanted);
  if (at === -1) return undefined;
  const shares = new Float32Array(starts.length - 1);
  for (let id = 0; at !== -1; at = bytes.indexOf(wanted, starts[id + 1])) {
    while (starts[id + 1]! <= at) id++;
    shares[id] = wanted.length / (starts[id + 1]! - starts[id]! - 1);
  }
  return shares;
}
