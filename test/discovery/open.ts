import { pino } from 'pino';
import { openConfig } from '../../src/config/live-config.js';
import { createDiscovery } from '../../src/gateway/discovery/discovery.js';
import { onCleanup } from '../support/cleanup.js';

export const quickRetries = { 'gatefold.discovery.max-backoff': 100 };

/** The config for the given properties alone, with any remote config that they name. */
export async function load(properties, options) {
  const config = await openConfig({ files: [], env: {}, properties, ...options });
  onCleanup(() => config.close());
  return config.current;
}

/** Started discovery, with its log entries and a count of the changes that it has announced since. */
export async function startDiscovery(properties) {
  const { settings, problems } = await load({
    'server.address': '127.0.0.1',
    ...quickRetries,
    ...properties,
  });
  expect(problems.filter(({ severity }) => severity === 'error')).toEqual([]);
  const logs = [];
  const logger = pino({ level: 'debug' }, { write: (line) => logs.push(JSON.parse(line)) });
  const discovery = createDiscovery({ settings, logger });
  onCleanup(() => discovery.close());
  await discovery.start();

  const ports = (name) =>
    discovery
      .instances(name)
      .map(({ port }) => port)
      .sort();
  const started = { discovery, logs, ports, changes: 0 };
  discovery.onChange(() => started.changes++);
  return started;
}
