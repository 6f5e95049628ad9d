import { gunzipSync } from 'node:zlib';
import type { Comparison } from '../../openapi/diff/change.js';
import { compareDocuments } from '../../openapi/diff/compare.js';
import { asObject, type JsonObject, parseJson } from '../../openapi/json.js';

// These run in the catalog's worker threads. Each document is gzipped JSON.

export function compare({ before, after }: { before: Uint8Array; after: Uint8Array }): Comparison {
  return compareDocuments(unpack(before), unpack(after));
}

/** A document either means the same as one of the recent ones, or differs from the newest by these counts. */
export type Examination = { sameAs: number } | Pick<Comparison, 'breaking' | 'compatible'>;

/** `recent` is newest first. */
export function examine({ document, recent }: { document: Uint8Array; recent: Uint8Array[] }): Examination {
  const seen = unpack(document);
  const comparisons: Comparison[] = [];
  for (const known of recent) {
    const comparison = compareDocuments(unpack(known), seen);
    if (comparison.changes.length === 0) return { sameAs: comparisons.length };
    comparisons.push(comparison);
  }
  const { breaking = 0, compatible = 0 } = comparisons[0] ?? {};
  return { breaking, compatible };
}

const unpack = (gzip: Uint8Array): JsonObject => asObject(parseJson(gunzipSync(gzip).toString()));
