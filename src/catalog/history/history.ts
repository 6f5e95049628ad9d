import type { Logger } from 'pino';
import { messageOf } from '../../config/problem.js';
import type { Settings } from '../../config/settings.js';
import type { Comparison } from '../../openapi/diff/change.js';
import type { Store } from '../../store/store.js';
import { KeyedMutex } from '../../store/keyed-mutex.js';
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
  catalog: Pick<Catalog, 'onDocument' | 'refresh' | 'entries' | 'workers'>;
  store: Store;
  logger: Logger;
}

const FIRST_RETRY_MILLIS = 1_000;
const LONGEST_RETRY_MILLIS = 60_000;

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
  const mutex = new KeyedMutex();
  const alarms = new Alarms(closing);
  const returns = new Map<string, number>();
  const newest = new Map<string, Sighting>();
  /** What each service gave while the history was off, which the first change afterwards is measured from. */
  const skipped = new Map<string, Sighting>();

  /** Any other document of the service calls off the second look that this one was waiting for. */
  function lookAgain(sighting: Sighting, millis: number, look: () => void): void {
    if (newest.get(sighting.service) === sighting) alarms.set(sighting.service, millis, look);
  }

  function observe(sighting: Sighting, failures = 0): void {
    const { service } = sighting;
    newest.set(service, sighting);
    alarms.clear(service);
    void mutex.run(service, async () => {
      try {
        if (!(await record(sighting))) settleLater(sighting);
      } catch (error) {
        if (closing.aborted) return;
        if (failures === 0) logger.warn({ service }, `A version cannot be recorded yet: ${messageOf(error)}`);
        const pause = Math.min(FIRST_RETRY_MILLIS * 2 ** failures, LONGEST_RETRY_MILLIS);
        lookAgain(sighting, pause, () => observe(sighting, failures + 1));
      }
    });
  }

  function settleLater(sighting: Sighting): void {
    lookAgain(sighting, settings().history.settleTime, () => void settle(sighting));
  }

  /** Silence proves no rollback, since nobody may have asked the service meanwhile. It has to say so again. */
  async function settle(sighting: Sighting): Promise<void> {
    const { service } = sighting;
    await catalog.refresh({ id: service, force: true });
    if (newest.get(service) !== sighting) return;
    const status = catalog.entries().find(({ id }) => id === service)?.status;
    if (status === 'up') observe({ ...sighting, isSettled: true });
    else if (status !== undefined) settleLater(sighting);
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

  catalog.onDocument(({ id, version, operations }, { gzip, etag }) => {
    const sighting = { service: id, gzip, etag, label: version, operations, isSettled: false };
    if (!settings().history.enabled) return void skipped.set(id, sighting);
    catchUp(id);
    observe(sighting);
  });

  function catchUp(service: string): void {
    const sighting = skipped.get(service);
    skipped.delete(service);
    if (sighting) observe(sighting);
  }

  return {
    versions(service) {
      catchUp(service);
      return mutex.run(service, () => archive.versions(service));
    },
    returnedTo: (service) => returns.get(service),
    compare: (from, to) => comparisons.between(from, to),
    async close() {
      closer.abort();
      await mutex.finished();
      await outbox.finished();
    },
  };
}
