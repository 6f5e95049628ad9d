import type { Logger } from 'pino';
import type { Settings } from '../config/settings.js';
import { fileBackend } from './file-backend.js';
import { identifiedBackend } from './identified-backend.js';
import { Integrity } from './integrity.js';
import { MonitoredStore } from './monitored-store.js';
import { redisBackend } from './redis-backend.js';
import type { RedisConnection } from './redis-connection.js';
import type { Store } from './store.js';
import { versionedBackend } from './versioned-backend.js';

/** Never rejects: a store that cannot be used says so in health and the log, and traffic goes on. */
export async function openStore(
  settings: Pick<Settings, 'store' | 'dataDir' | 'applicationName'>,
  redis: RedisConnection,
  logger: Logger,
): Promise<Store> {
  // Replicas have one application name. Another gateway on the same Redis must not get their routes.
  const backend =
    settings.store === 'redis'
      ? redisBackend(redis, `gatefold:${settings.applicationName ?? 'gateway'}:`)
      : fileBackend(settings.dataDir);
  const integrity = new Integrity(logger);
  const identified = identifiedBackend(backend, () => integrity.noteEmptied());
  const store = new MonitoredStore(versionedBackend(identified), settings.store, logger, integrity);
  // Any read checks the format, so that health knows of a fault from the start.
  await store.get('').catch(() => {});
  return store;
}
