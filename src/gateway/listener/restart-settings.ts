import { isDeepStrictEqual } from 'node:util';
import type { Settings } from '../../config/settings.js';

/** What is read once, at start-up, by the key that a user knows it as. */
const readOnce: Record<string, (settings: Settings) => unknown> = {
  'server.port': ({ server }) => server.port,
  'server.address': ({ server }) => server.address,
  'server.ssl': ({ server }) => server.ssl,
  'spring.data.redis': ({ redis }) => redis,
  'gatefold.data-dir': ({ dataDir }) => dataDir,
  'gatefold.limits': ({ limits }) => [limits.headerSize, limits.headersTimeout, limits.idleTimeout],
  'gatefold.log': ({ log }) => log,
  'gatefold.plugins': ({ plugins }) => plugins,
  'gatefold.store': ({ store }) => store,
  'gatefold.workers': ({ workers }) => workers,
};

/** The keys that have changed, but cannot take effect in a running gateway. */
export function settingsNeedingRestart(before: Settings, after: Settings): string[] {
  return Object.entries(readOnce)
    .filter(([, read]) => !isDeepStrictEqual(read(before), read(after)))
    .map(([key]) => key);
}
