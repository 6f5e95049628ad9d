import { isDeepStrictEqual } from 'node:util';
import { originOf } from '../../discovery/instance.js';
import { confirmAddresses } from '../addressing/confirm.js';
import type { Confirmation } from '../addressing/confirmation.js';
import type { CatalogContext } from '../context.js';
import type { Failure, TrackedDocument } from '../entry.js';
import type { FetchedDocument } from '../fetched-document.js';
import type { Check, Outcome } from '../scheduler.js';
import type { Source } from '../selection/source.js';
import type { inspectDocument } from '../tasks/inspect.js';
import type { WorkerPool } from '../worker-pool.js';
import { FetchError } from './fetch-error.js';
import type { HttpClient } from './http-client.js';
import { locate, type Found } from './locate.js';
import { readCopy, type Reader } from './read-copy.js';
import { instancesOf, ServiceClient } from './service-client.js';

/** An origin, or undefined for a source that has no instances to choose from. */
export type Instance = string | undefined;

/** A document that an instance gave, and what that instance says of its addresses. */
export type Sighted = Found & { confirmation?: Confirmation };

export type Answer = { found: Sighted[] } | { failure: Failure; outcome: Outcome; cause: unknown };

interface Fetching extends Check {
  source: Source;
  context: CatalogContext;
  instance: Instance;
  /** What this instance gave last time, or else what another did. */
  previous: readonly TrackedDocument[];
  /** The routes or settings are not those under which `previous` was confirmed. */
  isContextNew: boolean;
  http: HttpClient;
  workers: WorkerPool;
}

const outcomes = { absent: 'absent', unusable: 'refused', fatal: 'failed' } as const;

export function instancesToAsk(source: Source, context: CatalogContext): Instance[] {
  const origins = instancesOf(source, context);
  return origins.length > 0 ? origins : [undefined];
}

/** Fetches and reads every document that one instance of a source has. Never rejects. */
export async function fetchInstance(fetching: Fetching): Promise<Answer> {
  const { source, context, instance, http, workers, slot, isQuick } = fetching;
  const previous = fetching.previous.map(({ group, url, document }) => ({
    group,
    url,
    copy: document?.fetched,
  }));
  const known = previous.flatMap(({ copy }) => copy ?? []);
  const reader: Reader = {
    known,
    maxSize: context.settings.docs.maxSize,
    inspect: (input) =>
      slot.working(workers.run<typeof inspectDocument>('catalog/tasks/inspect.js', 'inspectDocument', input)),
  };
  try {
    const found = await locate({
      source,
      context,
      previous,
      quick: isQuick,
      brief: isQuick && known.length === 0,
      client: new ServiceClient(http, source, context, {
        origin: instance ?? known[0]?.place.origin,
        pinned: instance !== undefined,
      }),
      read: (retrieved, place) => readCopy(retrieved, place, reader),
    });
    const sighted: Sighted[] = [];
    for (const each of found) sighted.push({ ...each, confirmation: await confirm(each, fetching) });
    return { found: sighted };
  } catch (error) {
    if (error instanceof FetchError) {
      const { message, reason, failure, cause } = error;
      return { failure: { message, reason }, outcome: outcomes[failure], cause };
    }
    const message = "The fetch failed; the gateway's log says why.";
    return { failure: { message, reason: { code: 'other' } }, outcome: 'failed', cause: error };
  }
}

/** Whether a fetch has given what the last one gave, from the same place. */
export function isAsBefore(copy: FetchedDocument, last: TrackedDocument | undefined): boolean {
  const { hash, place, outline } = last?.document?.fetched ?? {};
  return (
    !last?.failure && hash === copy.hash && outline === copy.outline && isDeepStrictEqual(place, copy.place)
  );
}

async function confirm({ group, copy }: Found, fetching: Fetching): Promise<Confirmation | undefined> {
  if (!copy) return undefined;
  const last = fetching.previous.find((each) => each.group?.id === group?.id);
  const previous = last?.document?.confirmation;
  if (previous && !previous.retry && !fetching.isContextNew && isAsBefore(copy, last)) return previous;
  return confirmAddresses({ ...fetching, document: copy, previous });
}

/** Text that changes whenever a fetch might go elsewhere or carry something else. */
export function fetchTerms({ mounts, settings }: Source, { discovery }: CatalogContext): string {
  const ways = mounts.map(({ route: { definition, filters, target }, prefix, url }) => [
    [prefix, url, definition.uri],
    filters.map(({ description }) => description),
    target.kind === 'service' && discovery.instances(target.name).map(originOf),
  ]);
  return JSON.stringify([ways, settings]);
}
