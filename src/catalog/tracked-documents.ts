import { messageOf } from '../core/errors.js';
import {
  addressDocument,
  type AddressedDocument,
  type Addressing,
  type Evidence,
} from './addressed-document.js';
import type { Failure, TrackedDocument } from './entry.js';
import { isAsBefore, type Sighted } from './fetching/fetch-instance.js';
import { assignIds } from './identity.js';

type Addressed = Pick<TrackedDocument, 'document' | 'failure'>;

/** Gives each document its id and its addresses. One that fails, in the fetch or here, keeps its last good copy. */
export function track(
  found: readonly Sighted[],
  known: readonly TrackedDocument[],
  addressing: Addressing,
): Promise<TrackedDocument[]> {
  const ids = assignIds(addressing.service.id, found, known);

  async function trackOne(id: string, sighted: Sighted): Promise<TrackedDocument> {
    const { group, url, copy, confirmation, error, errorReason = { code: 'other' } } = sighted;
    const last = known.find((each) => each.id === id);
    const failure = error === undefined ? undefined : { message: error, reason: errorReason };
    const tracked = { id, group, url, failure, document: last?.document };
    if (!copy) return tracked;
    if (last?.document && isAsBefore(copy, last) && confirmation === last.document.confirmation) {
      last.document.fetched = copy;
      return tracked;
    }
    return { ...tracked, ...(await address({ fetched: copy, confirmation }, last?.document, addressing)) };
  }

  return Promise.all(found.map((sighted, index) => trackOne(ids[index]!, sighted)));
}

/** Addresses documents anew, in place. One that is in the list twice is addressed once. */
export async function readdress(all: readonly TrackedDocument[], addressing: Addressing): Promise<void> {
  const results = new Map<AddressedDocument, Addressed>();
  for (const tracked of all) {
    const { document } = tracked;
    if (!document) continue;
    if (!results.has(document)) results.set(document, await address(document, document, addressing));
    Object.assign(tracked, results.get(document));
  }
}

export function withFailure<Tracked extends TrackedDocument>(
  all: readonly Tracked[],
  failure: Failure,
): Tracked[] {
  return all.map((tracked) => ({ ...tracked, failure }));
}

async function address(
  evidence: Evidence,
  previous: AddressedDocument | undefined,
  addressing: Addressing,
): Promise<Addressed> {
  try {
    return { document: await addressDocument(evidence, previous, addressing) };
  } catch (error) {
    const message = `The document cannot be addressed: ${messageOf(error)}`;
    return { failure: { message, reason: { code: 'unaddressable' } } };
  }
}
