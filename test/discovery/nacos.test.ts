import { until } from '../support/until.js';
import { nacosContract, nacosWithoutLoginContract } from './contracts/nacos.js';
import { registryContract } from './contracts/registry.js';
import { trafficContract } from './contracts/traffic.js';
import { nacosDriver } from './drivers/nacos.js';
import { fakeNacos } from './fakes/nacos.js';
import { startDiscovery } from './open.js';

describe.each(['v1', 'v3'])('the %s API', (api) => {
  let driver;
  beforeAll(async () => {
    driver = nacosDriver(await fakeNacos(api));
  });

  registryContract(() => driver);
  nacosContract(() => driver);
  if (api === 'v3') nacosWithoutLoginContract(() => driver);
  describe('behind a gateway', () => trafficContract(() => driver));
});

async function following(api) {
  const driver = nacosDriver(await fakeNacos(api));
  await driver.add('orders', { port: 9001 });
  const { server } = driver;
  const callsTo = (ending) => server.requests.filter(({ path }) => path.endsWith(ending)).length;
  const moreReads = (count, from = callsTo('/instance/list')) =>
    until(() => callsTo('/instance/list') > from + count);
  return { driver, server, callsTo, moreReads };
}

test.each([100, 205])(
  'sees all %i services where the count is that of the page, as in Nacos 2.0.3',
  async (count) => {
    const driver = nacosDriver(await fakeNacos('v1'));
    driver.server.countsOnlyThePage = true;
    await driver.add('service-0', { port: 9001 });
    await Promise.all(
      Array.from({ length: count }, (_, index) => driver.add(`service-${index}`, { port: 9001 })),
    );
    const { discovery } = await startDiscovery(driver.properties());
    await until(() => expect(discovery.services.size).toBe(count));
  },
);

test('as a hub, reads the registry and writes nothing to it', async () => {
  const { driver, server, moreReads } = await following('v1');
  server.requests.length = 0;
  const { discovery, ports } = await startDiscovery({
    ...driver.properties(),
    'spring.application.name': 'their-gateway',
    'gatefold.hub.gateway': 'http://127.0.0.1:1',
  });
  discovery.register({ port: 9002, secure: false });
  await moreReads(2);

  expect(ports('orders')).toEqual([9001]);
  expect(server.requests.filter(({ method, path }) => method !== 'GET' && !path.endsWith('/login'))).toEqual(
    [],
  );
});

test('keeps one token until it nears its end', async () => {
  const { driver, server, callsTo, moreReads } = await following('v1');
  server.requests.length = 0;
  await startDiscovery(driver.properties());
  await moreReads(3);
  expect(callsTo('/login')).toBe(1);
});

test('logs in again before the token ends, without being told to', async () => {
  const { driver, server, callsTo } = await following('v1');
  server.tokenTtl = 0.2;
  server.tokens.get = () => Infinity;
  await startDiscovery(driver.properties());
  await until(() => expect(callsTo('/login')).toBeGreaterThan(3));
});

test('logs in again when the server has forgotten the token, and fails no read', async () => {
  const { driver, server, moreReads } = await following('v1');
  const { logs, ports } = await startDiscovery(driver.properties());

  server.tokens.clear();
  await moreReads(3);
  expect(ports('orders')).toEqual([9001]);
  expect(logs).toEqual([]);
});

test('does without a login that fails, on a server that asks for none', async () => {
  const { driver, server } = await following('v1');
  server.tokens.get = () => Infinity;
  const { ports } = await startDiscovery(driver.properties('not-known-there'));
  expect(ports('orders')).toEqual([9001]);
});

test('follows a server that is upgraded in place', async () => {
  const { driver, server } = await following('v1');
  const { discovery, ports } = await startDiscovery(driver.properties());

  server.api = 'v3';
  await until(() => discovery.health().nacos.details.api === 'v3');
  expect(ports('orders')).toEqual([9001]);
});
