import type { Logger } from 'pino';
import { messageOf } from '../../config/problem.js';
import type { Settings } from '../../config/settings.js';
import type { Comparison } from '../../openapi/diff/change.js';
import type { Store } from '../../store/store.js';
import { Turns } from '../../store/turns.js';
import type { Catalog } from '../catalog.js';
import { Alarms } from './alarms.js';
import { Archive, type Version } from './archive.js';
import { Comparisons } from './comparisons.js';
import { Outbox } from './outbox.js';
import { Recorder, type Sighting } from './recorder.js';

/** The versions of each service's document. */
export interface History {
  /** Newest first, with every document that the catalog has seen so far taken into account. */
  versions(service: string): Promise<Version[]>;
  /** The number of an earlier version that the service is back on, while that is not yet a rollback. */
  returnedTo(service: string): number | undefined;
  compare(from: Version, to: Version): Promise<Comparison>;
  close(): Promise<void>;
}

interface HistoryParts {
  settings(this: void): Pick<Settings, 'history'>;
  catalog: Pick<Catalog, 'onDocument' | 'workers'>;
  store: Store;
  logger: Logger;
}

const FIRST_RETRY_MILLIS = 1_000;
const LONGEST_RETRY_MILLIS = 300_000;

export function createHistory({ settings, catalog, store, logger }: HistoryParts): History {
  const closer = new AbortController();
  const closing = closer.signal;
  const archive = new Archive(store);
  const comparisons = new Comparisons(archive, catalog.workers);
  const recorder = new Recorder(archive, comparisons, closing);
  const outbox = new Outbox({
    settings: () => settings().history.webhook,
    archive,
    comparisons,
    logger,
    closing,
  });
  const turns = new Turns();
  const alarms = new Alarms(closing);
  const returns = new Map<string, number>();
  const newest = new Map<string, string>();

  /** Any other document of the service calls off the second look that this one was waiting for. */
  function observe(sighting: Sighting, failures = 0): void {
    const { service, etag } = sighting;
    newest.set(service, etag);
    alarms.clear(service);
    const lookAgain = (millis: number, look: () => void) => {
      if (newest.get(service) === etag) alarms.set(service, millis, look);
    };
    void turns.take(service, async () => {
      try {
        if (await record(sighting)) return;
        lookAgain(settings().history.settleTime, () => observe({ ...sighting, isSettled: true }));
      } catch (error) {
        if (closing.aborted) return;
        if (failures === 0) logger.warn({ service }, `A version cannot be recorded yet: ${messageOf(error)}`);
        const pause = Math.min(FIRST_RETRY_MILLIS * 2 ** failures, LONGEST_RETRY_MILLIS);
        lookAgain(pause, () => observe(sighting, failures + 1));
      }
    });
  }

  /** False for an earlier version, which may be just an instance that a rolling deploy has not reached. */
  async function record(sighting: Sighting): Promise<boolean> {
    const { service } = sighting;
    closing.throwIfAborted();
    const outcome = await recorder.record(sighting, settings().history);
    outbox.send(service);
    if (outcome.kind === 'recorded') logger.info({ service, version: outcome.number }, 'Recorded a version');
    if (outcome.kind === 'returned') returns.set(service, outcome.number);
    else returns.delete(service);
    return outcome.kind !== 'returned';
  }

  catalog.onDocument(({ id, status, version, operations }, { gzip, etag }) => {
    if (!settings().history.enabled || status !== 'up') return;
    observe({ service: id, gzip, etag, label: version, operations, isSettled: false });
  });

  return {
    versions: (service) => turns.take(service, () => archive.versions(service)),
    returnedTo: (service) => returns.get(service),
    compare: (from, to) => comparisons.between(from, to),
    async close() {
      closer.abort();
      await turns.finished();
      await outbox.finished();
    },
  };
}
