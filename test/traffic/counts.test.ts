import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { jest } from '@jest/globals';
import { route } from '../catalog/hub.js';
import { posting, serveReceiver } from '../catalog/history/receiver.js';
import { onCleanup, tempFolder } from '../support/cleanup.js';
import { describeWith } from '../support/needs.js';
import { startRedis } from '../support/redis.js';
import { until } from '../support/until.js';
import { observe, serveShop } from './shop.js';

const often = { 'gatefold.traffic.save-interval': '100ms' };
const callsOf = async (gateway) =>
  Object.fromEntries(
    (await gateway.traffic()).operations.filter(({ calls }) => calls).map(({ key, calls }) => [key, calls]),
  );

test('it is off unless it is asked for', async () => {
  const gateway = await observe(await serveShop(), { config: { 'gatefold.traffic.enabled': false } });
  await gateway.send('GET /orders');

  expect(await gateway.traffic()).toEqual({ enabled: false, operations: [], findings: [] });
  expect((await gateway.call('/_gatefold/traffic?service=absent')).status).toBe(404);
});

test('calls are counted by operation from the first on, a literal path before a template', async () => {
  const gateway = await observe(await serveShop());
  for (const path of ['/orders/latest', '/orders/7', '/orders/8/', '/orders/9;v=1?a=b'])
    await gateway.send(`GET ${path}`);
  await gateway.send('GET /orders/0', { status: 404 });
  await gateway.send('POST /orders', { body: { id: 1 } });

  await until(async () =>
    expect(await callsOf(gateway)).toEqual({
      'GET /orders/latest': 1,
      'GET /orders/{id}': 4,
      'POST /orders': 1,
    }),
  );
  const usage = await gateway.usage('GET /orders/{id}');
  expect(usage).toMatchObject({ method: 'GET', path: '/orders/{id}', statuses: { 200: 3, 404: 1 } });
  expect(usage.days).toHaveLength(30);
  expect(usage.days.at(-1) + usage.days.at(-2)).toBe(4);
  expect(usage.latency.p95).toBeGreaterThanOrEqual(usage.latency.median);
  expect(Date.parse(usage.lastSeen)).toBeGreaterThanOrEqual(Date.parse((await gateway.traffic()).since));
  expect(await gateway.usage('GET /orders')).toMatchObject({ calls: 0, statuses: {} });
});

test("a call counts once, as its client saw it, and the gateway's own answers are no findings", async () => {
  const shop = await serveShop();
  const filters = ['StripPrefix=1', 'Retry=2', 'LocalResponseCache=1h', 'RequestHeaderSize=200B'];
  const gateway = await observe(shop, { routes: [route('shop', shop, { filters })] });
  await gateway.list();
  await gateway.send('GET /orders/1');
  await gateway.send('GET /orders/1');
  await gateway.send('GET /orders/2', { headers: { Note: 'long'.repeat(100) } });
  shop.answer = (request) => request.socket.destroy();
  await gateway.send('GET /orders/3');

  expect((await gateway.usage('GET /orders/{id}')).statuses).toEqual({ 200: 2, 431: 1, 502: 1 });
  expect(await gateway.findings()).toEqual([]);
});

test('a call through another route to the same service is a use of the same operation', async () => {
  const shop = await serveShop();
  const old = route('old', shop, {
    predicates: ['Path=/v0/buy/**'],
    filters: ['RewritePath=/v0/buy/(?<id>.*), /orders/$\\{id}'],
  });
  const gateway = await observe(shop, {
    routes: [route('shop', shop), old],
    config: { 'gatefold.docs.services.old.hidden': true },
  });
  await gateway.list();
  await gateway.call('/v0/buy/7');

  expect([await callsOf(gateway), await gateway.findings()]).toEqual([{ 'GET /orders/{id}': 1 }, []]);
});

test('counts and findings survive a restart, and are forgotten after 30 days', async () => {
  const [shop, folder] = [await serveShop(), tempFolder()];
  const realNow = Date.now;
  const clock = jest.spyOn(Date, 'now');
  onCleanup(() => clock.mockRestore());
  async function runOnDay(day) {
    clock.mockImplementation(() => realNow() + day * 86_400_000);
    const gateway = await observe(shop, { folder });
    await gateway.list();
    await gateway.send('GET /orders/7', { status: day === 0 ? 409 : 200 });
    const traffic = await gateway.traffic();
    await gateway.gateway.close();
    return { ...traffic, ...traffic.operations.find(({ calls }) => calls) };
  }

  await runOnDay(0);
  const later = await runOnDay(10);
  expect(later).toMatchObject({ calls: 2, findings: [{ code: 'undocumented-status' }] });
  expect(later.days.filter(Boolean)).toEqual([1, 1]);
  // Ten days have passed, of which moments were watched.
  expect(later.watched).toBeLessThan(3600);
  expect(await runOnDay(30)).toMatchObject({ calls: 2, statuses: { 200: 2 }, findings: [] });
});

async function expectSum(config, options) {
  const shop = await serveShop();
  const gateways = [await observe(shop, { config, ...options }), await observe(shop, { config, ...options })];
  for (const gateway of [...gateways, ...gateways]) await gateway.send('GET /orders/7', { status: 409 });

  for (const gateway of gateways) {
    await until(async () =>
      expect(await gateway.traffic()).toMatchObject({ checked: 4, findings: [{ count: 4 }] }),
    );
    expect(await callsOf(gateway)).toEqual({ 'GET /orders/{id}': 4 });
  }
}

test('processes that share a data folder add up', () => expectSum(often, { folder: tempFolder() }));

describeWith('redis', 'replicas', () => {
  test('add up', async () =>
    expectSum({ ...often, ...(await startRedis()).properties, 'gatefold.store': 'redis' }));
});

test('counts that cannot be saved are kept until they can', async () => {
  const [shop, folder] = [await serveShop(), tempFolder()];
  writeFileSync(join(folder, 'data'), 'a file in the way');
  const gateway = await observe(shop, { folder, config: often });
  await gateway.list();
  await gateway.send('GET /orders');
  await until(() => gateway.logs.some(({ msg }) => msg.includes('Counts of traffic cannot be saved')));

  rmSync(join(folder, 'data'));
  mkdirSync(join(folder, 'data'), { recursive: true });
  await gateway.gateway.close();

  expect(await callsOf(await observe(shop, { folder }))).toEqual({ 'GET /orders': 1 });
});

test('the webhook says how much each operation that breaks is used', async () => {
  const [shop, receiver] = [await serveShop(), await serveReceiver()];
  const gateway = await observe(shop, {
    config: { 'gatefold.history.enabled': true, 'gatefold.history': posting(receiver) },
  });
  await gateway.list();
  await gateway.call('/_gatefold/history?service=shop');
  for (const id of [1, 2, 3]) await gateway.send(`GET /orders/${id}`);

  delete shop.document.paths['/orders/{id}'];
  delete shop.document.paths['/admin/sums'];
  await gateway.list();

  await receiver.versionsUpTo(2);
  const { text, changes } = receiver.posts.at(-1).body;
  expect(text).toContain('GET /orders/{id} was called 3 times in the last 7 days.');
  expect(Object.fromEntries(changes.map(({ operation, usage }) => [operation, usage.text]))).toEqual({
    'GET /orders/{id}': 'called 3 times in the last 7 days',
    'GET /admin/sums': expect.stringMatching(/^not seen in the \d minutes? that traffic was watched$/),
  });
  expect(await gateway.usage('GET /orders/{id}')).toMatchObject({ calls: 3, removed: true });
});

test('beside another gateway it is warned of', async () => {
  const shop = await serveShop();
  const gateway = await observe(shop, { config: { 'gatefold.hub.gateway': shop.url } });

  expect(gateway.logs).toContainEqual(
    expect.objectContaining({ msg: expect.stringContaining('gatefold drift') }),
  );
});
