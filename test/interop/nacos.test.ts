import { nacosContract, nacosWithoutLoginContract } from '../discovery/contracts/nacos.js';
import { nacosConfigContract } from '../discovery/contracts/nacos-config.js';
import { registryContract } from '../discovery/contracts/registry.js';
import { trafficContract } from '../discovery/contracts/traffic.js';
import { nacosDriver } from '../discovery/drivers/nacos.js';
import { send } from '../discovery/drivers/send.js';
import { serve } from '../support/http.js';
import { startJava } from '../support/java.js';

/** The first user is always named so. */
const account = { username: 'nacos', password: 's3cr:t@word' };

/** Nacos also takes three ports at fixed distances. These lie below those that the system hands out. */
async function freePortWithNeighbours() {
  for (let port = 21_000; ; port += 2) {
    const tried = await Promise.allSettled(
      [0, -1000, 1000, 1001].map((distance) => serve(() => {}, port + distance)),
    );
    await Promise.all(tried.map(({ value }) => value?.close()));
    if (tried.every(({ value }) => value)) return port;
  }
}

describe.each([
  ['nacos-2', 'v1', '/v1/auth/users/admin'],
  ['nacos-3', 'v3', '/v3/auth/user/admin'],
])('%s', (project, api, firstUserPath) => {
  let driver;
  beforeAll(async () => {
    const port = await freePortWithNeighbours();
    const properties = { 'nacos.server.main.port': port };
    const server = await startJava(project, { port, properties, readyLine: /Nacos is ready/ });
    await send(`${server.url}/nacos${firstUserPath}`, { method: 'POST', form: account });
    driver = nacosDriver({ ...server, api, account });
  });

  registryContract(() => driver);
  nacosContract(() => driver);
  if (api === 'v3') nacosWithoutLoginContract(() => driver);
  describe('config', () => nacosConfigContract(() => driver));
  describe('behind a gateway', () => trafficContract(() => driver));
});
