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

/** Writes for each text the share of it that `word` makes up, or 0. If all lack the word, it only returns false. */
export function writeShares(table: TextTable, word: string, shares: Float32Array): boolean {
  const { starts } = table;
  const [bytes, wanted] = [bufferOf(table), Buffer.from(word)];
  let at = bytes.indexOf(wanted);
  if (at === -1) return false;
  shares.fill(0, 0, starts.length);
  for (let id = 0; at !== -1; at = bytes.indexOf(wanted, starts[id + 1])) {
    while (starts[id + 1]! <= at) id++;
    shares[id] = wanted.length / (starts[id + 1]! - starts[id]! - 1);
  }
  return true;
}
