import type { Comparison } from '../../openapi/diff/change.js';
import { compareDocuments } from '../../openapi/diff/compare.js';
import type { JsonObject } from '../../openapi/json.js';
import { unpack } from '../tasks/packing.js';

// These run in the catalog's worker threads. Each document is gzipped JSON.

export function compare({ before, after }: { before?: Uint8Array; after?: Uint8Array }): Comparison {
  const [old, now] = [readStored(before), readStored(after)];
  if (old && now) return compareDocuments(old, now);
  throw new Error("A version's document is missing from the store, or damaged");
}

/** A document either means the same as one of the recent ones, or differs from the newest by these counts. */
export type Examination = { sameAs: number } | Pick<Comparison, 'breaking' | 'compatible'>;

/** `recent` is newest first. One that is lost is passed over, so that the history can go on without it. */
export function examine(input: { document: Uint8Array; recent: (Uint8Array | undefined)[] }): Examination {
  const seen = unpack(input.document);
  let counts = { breaking: 0, compatible: 0 };
  for (const [index, stored] of input.recent.entries()) {
    const known = readStored(stored);
    if (!known) continue;
    const { breaking, compatible } = compareDocuments(known, seen);
    if (breaking + compatible === 0) return { sameAs: index };
    if (index === 0) counts = { breaking, compatible };
  }
  return counts;
}

function readStored(gzip: Uint8Array | undefined): JsonObject | undefined {
  try {
    return gzip && unpack(gzip);
  } catch {
    return undefined;
  }
}
