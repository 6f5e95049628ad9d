import { join } from 'node:path';
import { createGateway } from '../../src/index.js';
import { onCleanup, tempFolder } from './cleanup.js';
import { call } from './http.js';

/**
 * Starts a gateway in this process, on a free loopback port. `config` is the text of an
 * application.yml, or the same as an object. Its log entries are kept in `logs`.
 */
export async function startGateway(config, { properties, folder = tempFolder(), ...options } = {}) {
  const text = typeof config === 'string' ? config : JSON.stringify(config, null, 1);
  const file = join(tempFolder({ 'application.yml': text }), 'application.yml');
  const logs = [];
  const gateway = await createGateway({
    files: [file],
    env: {},
    properties: {
      'server.address': '127.0.0.1',
      'server.port': 0,
      'gatefold.data-dir': join(folder, 'data'),
      ...properties,
    },
    log: { write: (line) => logs.push(JSON.parse(line)) },
    ...options,
  });
  onCleanup(() => gateway.close());
  const url = await gateway.listen();
  return { gateway, url, file, folder, logs, call: (path, request) => call(url, path, request) };
}

/** The config for a list of routes, with further `spring.cloud.gateway` settings. */
export const withRoutes = (routes, settings = {}) => ({ 'spring.cloud.gateway': { routes, ...settings } });
