import { compareShown, type Comparable } from '../../catalog/tasks/compare.js';
import { readWhole } from '../../catalog/tasks/inspect.js';
import { unpack } from '../../catalog/tasks/packing.js';
import type { Comparison } from '../../openapi/diff/change.js';
import { asObject, copyJson, type JsonObject } from '../../openapi/json.js';
import { DocumentError } from '../../openapi/reading/document-error.js';

export interface CandidateInput {
  /** As a user saved it, perhaps gzipped. */
  candidate: Uint8Array;
  maxSize: number;
  /** Without it, the candidate is only read. */
  baseline?: Comparable;
}

/** Runs in a worker thread. Throws a `DocumentError` for a fault of the candidate. */
export async function compareCandidate(input: CandidateInput): Promise<Comparison | undefined> {
  const { candidate: bytes, maxSize, baseline } = input;
  const url = 'file:///candidate';
  const read = await readWhole({ bytes, maxSize, url, label: 'The document', siblings: new Map() });
  if ('missing' in read || read.hasUnreadParts)
    throw new DocumentError('it refers to other files. Bundle it into one, as "gatefold impact" does.');
  if (!baseline) return undefined;
  const { gzip, rule } = baseline;
  // What is excluded would otherwise read as added.
  const excluded = rule?.excludePaths.length
    ? { ...rule, grants: undefined, isExternal: undefined }
    : undefined;
  const readCandidate = (): JsonObject => (excluded ? asObject(copyJson(read.document)) : read.document);
  const running = { read: () => unpack(gzip), rule };
  return compareShown(running, { read: readCandidate, rule: excluded }, { doubtsPrefix: true });
}
