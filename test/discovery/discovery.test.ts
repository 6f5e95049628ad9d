import { execFileSync } from 'node:child_process';
import { pino } from 'pino';
import { createDiscovery } from '../../src/gateway/discovery/discovery.js';
import { tempFolder } from '../support/cleanup.js';
import { startCli } from '../support/cli.js';
import { startGateway } from '../support/gateway.js';
import { call, serveEcho } from '../support/http.js';
import { until } from '../support/until.js';
import { consulDriver } from './drivers/consul.js';
import { eurekaDriver } from './drivers/eureka.js';
import { nacosDriver } from './drivers/nacos.js';
import { fakeConsul } from './fakes/consul.js';
import { fakeEureka } from './fakes/eureka.js';
import { fakeNacos } from './fakes/nacos.js';
import { load, startDiscovery } from './open.js';

const staticInstances = (services) => ({ 'spring.cloud.discovery.client.simple.instances': services });
const newEureka = async () => eurekaDriver(await fakeEureka());

function moreRequests(server, count, from = server.requests.length) {
  return until(() => server.requests.length >= from + count);
}

test('serves static instances without being started, and contacts nothing until then', async () => {
  const eureka = await newEureka();
  const { settings } = await load({
    ...eureka.properties(),
    ...staticInstances({
      Orders: [{ uri: 'https://orders.test' }, { host: '::1', port: 81, metadata: { a: 'b' } }],
    }),
  });
  const discovery = createDiscovery({ settings, logger: pino({ enabled: false }) });
  discovery.update(settings);
  await discovery.close();

  expect(discovery.instances('ORDERS')).toEqual([
    { serviceId: 'Orders', host: 'orders.test', port: 443, secure: true, metadata: {} },
    { serviceId: 'Orders', host: '::1', port: 81, secure: false, metadata: { a: 'b' } },
  ]);
  expect(eureka.server.requests).toEqual([]);
});

test('takes a service from the registry when it is there, and from the config when it is not', async () => {
  const eureka = await newEureka();
  await eureka.add('orders', { port: 9001 });
  const { ports } = await startDiscovery({
    ...eureka.properties(),
    ...staticInstances({ orders: [{ uri: 'http://127.0.0.1:9002' }] }),
  });
  expect(ports('orders')).toEqual([9001]);

  await eureka.remove('orders', 9001);
  await until(() => expect(ports('orders')).toEqual([9002]));
});

test('moves to another registry on a reload, and stays put on a reload that does not concern it', async () => {
  const [old, next] = [await newEureka(), await newEureka()];
  await old.add('orders', { port: 9001 });
  await next.add('orders', { port: 9002 });
  const own = { 'spring.application.name': 'edge', 'server.address': '127.0.0.1' };
  const configFor = (driver, others) => ({
    ...own,
    ...driver.properties(),
    'gatefold.discovery.max-backoff': 100,
    ...others,
  });
  const { discovery, ports } = await startDiscovery(configFor(old));
  discovery.register({ port: 9000, secure: false });
  await until(async () => expect(await old.listed('edge')).toHaveLength(1));

  discovery.update(
    (await load(configFor(old, staticInstances({ extra: [{ uri: 'http://a.test:1' }] })))).settings,
  );
  expect(ports('extra')).toEqual([1]);
  await moreRequests(old.server, 3);
  expect(old.server.requests.map(({ method }) => method)).not.toContain('DELETE');

  discovery.update((await load(configFor(next))).settings);
  await until(() => expect(ports('orders')).toEqual([9002]));
  await until(async () => expect(await next.listed('edge')).toHaveLength(1));
  expect(await old.listed('edge')).toEqual([]);
});

test.each([
  ['eureka.client.register-with-eureka', false],
  ['spring.cloud.service-registry.auto-registration.enabled', false],
])('does not register with %s=%s', async (key, value) => {
  const eureka = await newEureka();
  const { discovery } = await startDiscovery({
    ...eureka.properties(),
    'spring.application.name': 'edge',
    [key]: value,
  });
  discovery.register({ port: 9000, secure: false });

  await moreRequests(eureka.server, 3);
  expect(eureka.server.requests.filter(({ method }) => method !== 'GET')).toEqual([]);
});

test('with 500 services, a poll that finds no change rebuilds nothing', async () => {
  const eureka = await newEureka();
  await eureka.add('model', { port: 9001 });
  const { instances } = eureka.server;
  const [model] = instances.values();
  instances.clear();
  for (let index = 0; index < 1000; index++) {
    const name = `service-${index % 500}`;
    instances.set(index, {
      ...model,
      app: name,
      vipAddress: name,
      port: { $: 9001 + index },
      metadata: { a: '1', b: '2' },
    });
  }
  const started = await startDiscovery(eureka.properties());
  const { gateway } = await startGateway({
    ...eureka.properties(),
    'spring.cloud.gateway.discovery.locator.enabled': true,
    'gatefold.docs.enabled': false,
  });
  await until(() => gateway.routes.length === 500 && started.discovery.services.size === 500);
  const [services, routes, changes] = [started.discovery.services, gateway.routes, started.changes];

  const reordered = [...instances].reverse();
  instances.clear();
  for (const [key, instance] of reordered) {
    instances.set(key, {
      ...instance,
      metadata: { b: '2', a: '1' },
      lastUpdatedTimestamp: String(Date.now()),
    });
  }
  await moreRequests(eureka.server, 8);
  expect(started.discovery.services).toBe(services);
  expect(started.changes).toBe(changes);
  expect(gateway.routes.filter((route, index) => route !== routes[index])).toEqual([]);

  await eureka.add('one-more', { port: 9001 });
  await until(() => expect(gateway.routes).toHaveLength(501));
});

describe.each([
  ['eureka', newEureka],
  ['nacos', async () => nacosDriver(await fakeNacos('v1'))],
  [
    'consul',
    async () => consulDriver(await fakeConsul()),
    { 'spring.cloud.consul.discovery.catalog-services-watch-timeout': '300ms' },
  ],
])('when %s fails', (name, newDriver, own = {}) => {
  async function following(properties) {
    const driver = await newDriver();
    await driver.add('orders', { port: 9001 });
    const started = await startDiscovery({ ...driver.properties(), ...own, ...properties });
    await until(() => started.ports('orders').length === 1);
    return { ...started, driver, server: driver.server, health: () => started.discovery.health()[name] };
  }

  test.each([
    ['a web page', (req, res) => res.end('<html>Welcome</html>'), /other than JSON/],
    ['JSON of another shape', (req, res) => res.end('{"status":"maintenance"}'), /unexpected shape/],
    ['an error', (req, res) => res.writeHead(503).end(), /answered 503/],
    ['a redirect', (req, res) => res.writeHead(302, { location: '/login' }).end(), /answered 302/],
    ['half an answer', (req, res) => res.write('{"app', () => res.destroy()), /aborted|hang up/],
    ['an answer without end', (req, res) => res.write('{'), /no answer within \d+ ms/],
  ])('the last known instances outlast %s, and health says why', async (_, fault, reason) => {
    const { server, ports, health } = await following({ 'gatefold.discovery.timeout': 500 });

    server.fault = fault;
    server.dropConnections();
    await until(() =>
      expect(health()).toMatchObject({ status: 'DOWN', details: { error: expect.stringMatching(reason) } }),
    );
    expect(ports('orders')).toEqual([9001]);

    server.fault = undefined;
    await until(() => health().status === 'UP');
  });

  test('the gateway starts without it, then catches up and registers', async () => {
    const driver = await newDriver();
    await driver.add('orders', { port: 9001 });
    await driver.server.stop();
    const { discovery, ports, logs } = await startDiscovery({
      ...driver.properties(),
      'spring.application.name': 'edge',
    });
    discovery.register({ port: 9000, secure: false });
    await until(() => expect(discovery.health()[name].details.registrationError).toContain('ECONNREFUSED'));

    await driver.server.start();
    await until(() => expect([ports('orders'), ports('edge')]).toEqual([[9001], [9000]]));
    expect(logs.filter(({ level }) => level === 40)).toHaveLength(2);
  });
});

test('waits longer after each failure', async () => {
  const eureka = await newEureka();
  eureka.server.fault = (req, res) => res.writeHead(500).end();
  await startDiscovery({ ...eureka.properties(), 'gatefold.discovery.max-backoff': '30s' });

  await until(() => eureka.server.requests.length === 3);
  const [first, second, third] = eureka.server.requests.map(({ at }) => at);
  expect(second - first).toBeGreaterThan(350);
  expect(third - second).toBeGreaterThan(700);
});

test('gives a registry that comes back empty three reads to fill up', async () => {
  const eureka = await newEureka();
  await eureka.add('orders', { port: 9001 });
  const { discovery } = await startDiscovery(eureka.properties());
  const dropped = new Promise((resolve) => discovery.onChange(() => resolve(eureka.server.requests.length)));

  await eureka.server.stop();
  await until(() => discovery.health().eureka.status === 'DOWN');
  eureka.server.instances.clear();
  eureka.server.requests.length = 0;
  await eureka.server.start();
  expect(await dropped).toBe(4);
});

test('several workers register once, and stay registered until the whole gateway stops', async () => {
  const [eureka, kitchen] = [await newEureka(), await serveEcho()];
  await eureka.add('kitchen-service', { port: kitchen.port });
  const properties = Object.entries({
    ...eureka.properties(),
    'spring.application.name': 'edge',
    'server.port': 0,
    'gatefold.workers': 2,
    'spring.cloud.gateway.routes[0]': 'kitchen=lb://kitchen-service,Path=/kitchen/**',
  });
  const cwd = tempFolder({ 'application.properties': properties.map((entry) => entry.join('=')).join('\n') });
  const { url, child, exited } = await startCli(['serve'], { cwd });
  const callsFor = (wanted) =>
    eureka.server.requests.filter(({ method, path }) => method === wanted && path.includes('EDGE')).length;
  await until(async () =>
    expect(await eureka.listed('edge')).toMatchObject([{ port: Number(new URL(url).port) }]),
  );

  const workers = () =>
    execFileSync('pgrep', ['-P', String(child.pid)], { encoding: 'utf8' })
      .trim()
      .split('\n');
  const [first] = workers();
  process.kill(Number(first), 'SIGTERM');
  await until(() => !workers().includes(first));
  const renewals = callsFor('PUT');
  await until(() => callsFor('PUT') > renewals + 2);
  await until(async () => (await call(url, '/kitchen/x')).status === 200);
  expect([callsFor('POST'), callsFor('DELETE')]).toEqual([1, 0]);

  child.kill('SIGTERM');
  await exited;
  expect(await eureka.listed('edge')).toEqual([]);
});
