import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openApiRoutes } from '../../src/gateway/routing/api-routes.js';
import { first, second, serveShop, third, watch } from '../catalog/history/set-up.js';
import { routeApi, routeApiProperties } from '../hub/actuator/route-api.js';
import { tempFolder } from '../support/cleanup.js';
import { describeWith } from '../support/needs.js';
import { startRedis } from '../support/redis.js';
import { until } from '../support/until.js';
import { open, redisAt } from './stores.js';

const settings = {
  ...routeApiProperties,
  'gatefold.docs.enabled': true,
  'management.endpoint.health.show-details': 'always',
};

const storeHealth = async ({ call }) => (await call('/actuator/health')).json.components.store;
const errorsOf = ({ logs }) => logs.filter(({ level }) => level === 'error').map(({ msg }) => msg);
const filesOf = ({ folder }, start) =>
  readdirSync(join(folder, 'data'))
    .filter((name) => name.startsWith(start))
    .map((name) => join(folder, 'data', name));

/** A gateway with two versions in its history, and a route that was added through the API. */
async function inUse(more = {}) {
  const service = await serveShop(first);
  const properties = { ...settings, ...more };
  const gateway = await watch(service, {}, { properties });
  await gateway.release(second);
  await routeApi(gateway.call).save('added', {
    uri: service.url,
    predicates: ['Path=/added'],
    filters: ['SetPath=/items'],
  });
  await routeApi(gateway.call).refresh();
  expect((await gateway.call('/added')).status).toBe(200);
  const start = () => watch(service, {}, { properties, folder: gateway.folder });
  return { ...gateway, service, start };
}

async function expectAllAfterRestart(gateway) {
  await gateway.gateway.close();
  const next = await gateway.start();
  expect((await next.call('/added')).status).toBe(200);
  await next.release(third);
  expect(await next.numbers()).toEqual([3, 2, 1]);
  expect(await next.changes(1, 2)).toEqual(['compatible operation-added GET /carts']);
  expect(await storeHealth(next)).toMatchObject({ status: 'UP' });
}

async function expectEmptied(gateway) {
  await until(async () =>
    expect(await storeHealth(gateway)).toMatchObject({
      status: 'DOWN',
      details: { error: 'the store was emptied' },
    }),
  );
  expect(errorsOf(gateway)).toContainEqual(expect.stringContaining('The store was emptied'));
  expect((await gateway.call('/added')).status).toBe(200);
}

describeWith('redis', 'a Redis that is emptied', () => {
  test('is reported, and gets back the routes and the history', async () => {
    const redis = await startRedis();
    const gateway = await inUse({ ...redis.properties, 'gatefold.store': 'redis' });
    await redis.client.flushall();
    await expectEmptied(gateway);
    await expectAllAfterRestart(gateway);
  });

  test('gets back the last good copy of a service that is down', async () => {
    const redis = await startRedis();
    const gateway = await inUse({ ...redis.properties, 'gatefold.store': 'redis' });
    gateway.service.document = undefined;
    await gateway.look();
    await redis.client.flushall();
    await expectEmptied(gateway);
    await gateway.gateway.close();
    expect((await (await gateway.start()).call('/shop/v3/api-docs')).status).toBe(200);
  });

  test('gets back no session', async () => {
    const redis = await startRedis();
    const gateway = await inUse({ ...redis.properties, 'gatefold.store': 'redis' });
    const { store } = await open({ store: 'redis', redis: redisAt(redis.port) });
    await store.set('sessions/one', Buffer.from('sealed'));
    await store.get('sessions/one');
    await redis.client.flushall();
    await expectEmptied(gateway);
    expect(await store.get('sessions/one')).toBeUndefined();
  });
});

describe('a data folder', () => {
  test.each([
    ['is removed', ({ folder }) => rmSync(join(folder, 'data'), { recursive: true })],
    [
      'has files cut short',
      (gateway) => filesOf(gateway, 'data-').forEach((file) => writeFileSync(file, '')),
    ],
    [
      'has files of another shape',
      (gateway) => filesOf(gateway, 'data-').forEach((file) => writeFileSync(file, '{}')),
    ],
    ['has lost files', (gateway) => filesOf(gateway, 'data-').forEach((file) => rmSync(file))],
  ])('that %s is reported and mended while the gateway runs', async (_, damage) => {
    const gateway = await inUse();
    damage(gateway);
    await until(async () => (await storeHealth(gateway)).status === 'DOWN');
    expect(errorsOf(gateway)).not.toEqual([]);
    expect((await gateway.call('/added')).status).toBe(200);
    expect(await gateway.numbers()).toEqual([2, 1]);
    await expectAllAfterRestart(gateway);
  });

  test.each(['data-api-routes', 'data-history-versions'])(
    'whose %s is damaged at the start is DOWN, and left alone until it is restored',
    async (name) => {
      const before = await inUse();
      await before.gateway.close();
      const [file] = filesOf(before, name);
      const backup = readFileSync(file);
      writeFileSync(file, backup.subarray(0, 20));

      const gateway = await before.start();
      expect(await storeHealth(gateway)).toMatchObject({
        status: 'DOWN',
        details: { error: expect.stringContaining('damaged') },
      });
      expect(errorsOf(gateway)).toContainEqual(expect.stringContaining('is damaged; restore or delete it'));
      expect(readFileSync(file)).toHaveLength(20);

      writeFileSync(file, backup);
      await until(async () => (await storeHealth(gateway)).status === 'UP');
      await until(async () => (await gateway.call('/added')).status === 200);
      expect(await gateway.numbers()).toEqual([2, 1]);
    },
  );
});

describe('saved routes that two processes share', () => {
  const route = (id) => ({ id, predicates: [], filters: [] });
  const idsOf = async (routes) => (await routes.saved()).map(({ id }) => id);
  let folder;
  beforeEach(() => void (folder = tempFolder()));

  async function replica() {
    const routes = await openApiRoutes(await open({ store: 'files', dataDir: join(folder, 'data') }));
    // Without its polling, the test decides who looks first.
    await routes.close();
    return routes;
  }

  test('stay deleted, whichever process writes back first', async () => {
    const [one, other] = [await replica(), await replica()];
    await one.save([route('kept'), route('deleted')]);
    await other.saved();
    await one.delete('deleted');
    rmSync(join(folder, 'data'), { recursive: true });
    await other.saved();
    expect([await idsOf(one), await idsOf(other)]).toEqual([['kept'], ['kept']]);
  });

  test('are joined with those that a new process saves in the emptied store', async () => {
    const old = await replica();
    await old.save([route('old')]);
    rmSync(join(folder, 'data'), { recursive: true });
    const fresh = await replica();
    await fresh.save([route('new')]);
    expect([await idsOf(old), await idsOf(fresh)]).toEqual([
      ['old', 'new'],
      ['old', 'new'],
    ]);
  });
});
