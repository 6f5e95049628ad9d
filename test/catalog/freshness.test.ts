import { gunzipSync } from 'node:zlib';
import { describeWith } from '../support/needs.js';
import { startRedis } from '../support/redis.js';
import { until } from '../support/until.js';
import { route, startHub } from './hub.js';
import { serveService, swagger } from './services.js';

const url = '/shop/v2/api-docs';
const serveShop = () => serveService({ '/v2/api-docs': swagger() });

test('a document is compressed, has an ETag, and is new on the first reload after a deployment', async () => {
  const service = await serveShop();
  const hub = await startHub([route('shop', service)]);
  const plain = await hub.call(url);
  const packed = await hub.call(url, { headers: { 'Accept-Encoding': 'gzip' } });
  expect(gunzipSync(packed.bytes).toString()).toBe(plain.text);

  const reload = () => hub.call(url, { headers: { 'If-None-Match': plain.headers.etag } });
  expect((await reload()).status).toBe(304);
  service.pages['/v2/api-docs'] = swagger(['GET /carts']);
  expect(Object.keys((await reload()).json.paths)).toEqual(['/carts']);
});

test('documents are refreshed with nobody asking', async () => {
  const service = await serveShop();
  const hub = await startHub([route('shop', service)], { 'gatefold.docs.refresh-interval': '100ms' });
  const found = async (word) => (await hub.call(`/_gatefold/search?q=${word}`)).json.length;
  expect(await found('items')).toBe(1);
  service.pages['/v2/api-docs'] = swagger(['GET /carts']);
  await until(async () => (await found('carts')) === 1);
});

test('a service without a document is searched seldom, and is found once it has one', async () => {
  const [shop, plain] = [await serveShop(), await serveService({})];
  const routes = [route('shop', shop), route('plain', plain)];
  const hub = await startHub(routes, { 'gatefold.docs.refresh-interval': '200ms' });
  const fetches = (service) => service.requestsFor('/v2/api-docs').length;
  await until(() => fetches(shop) >= 12);
  expect(fetches(plain)).toBeLessThan(fetches(shop) / 2);

  plain.pages['/v2/api-docs'] = swagger(['GET /carts']);
  await until(async () => (await hub.call('/_gatefold/search?q=carts')).json.length === 1);
});

/** A page that answers nobody until `release()`. */
function heldBack() {
  const state = { waiting: 0, most: 0 };
  const released = new Promise((resolve) => (state.release = resolve));
  state.page = async () => {
    state.most = Math.max(state.most, ++state.waiting);
    await released;
    state.waiting--;
    return swagger();
  };
  return state;
}

test('simultaneous readers share one fetch', async () => {
  const held = heldBack();
  const service = await serveService({ '/v2/api-docs': held.page });
  const hub = await startHub([route('shop', service)]);
  const replies = Promise.all(Array.from({ length: 20 }, () => hub.call(url)));
  await until(() => held.waiting > 0);
  await hub.call('/shop/items');
  held.release();
  expect((await replies).map(({ status }) => status)).toEqual(Array(20).fill(200));
  expect(service.requestsFor('/v2/api-docs')).toHaveLength(1);
});

test('services are asked side by side, within the bound', async () => {
  const held = heldBack();
  const service = await serveService({ '/v2/api-docs': held.page });
  const routes = Array.from({ length: 10 }, (_, index) => route(`shop${index}`, service));
  const hub = await startHub(routes, { 'gatefold.docs.concurrency': 3 });
  const entries = hub.list();
  await until(() => held.waiting >= 3);
  await hub.call('/shop0/items');
  held.release();
  expect((await entries).map(({ status }) => status)).toEqual(Array(10).fill('up'));
  expect(held.most).toBe(3);
});

test('a changed route moves the addresses of a copy, though its service is down', async () => {
  const service = await serveShop();
  const first = await startHub([route('shop', service)]);
  await first.list();
  await Promise.all([first.gateway.close(), service.close()]);
  const moved = route('shop', service, { predicates: ['Path=/store/**'] });
  const second = await startHub([moved], {}, { folder: first.folder });
  expect(await second.addresses('shop')).toEqual(['GET /store/items']);
  expect((await second.entry('shop')).documentUrl).toBe('/store/v2/api-docs');
});

function lastGoodCopy(storeConfig) {
  test('outlives the service and a restart, and shows its age', async () => {
    const [service, config] = await Promise.all([serveShop(), storeConfig()]);
    const first = await startHub([route('shop', service)], config);
    const { fetchedAt } = await first.entry('shop');
    await service.close();
    const stale = {
      status: 'stale',
      fetchedAt,
      age: expect.any(Number),
      error: expect.stringContaining('refused'),
    };
    expect(await first.entry('shop')).toMatchObject(stale);
    const { text } = await first.call(url);
    await first.gateway.close();

    const folder = config['gatefold.store'] === 'redis' ? undefined : first.folder;
    const second = await startHub([route('shop', service)], config, { folder });
    expect(await second.entry('shop')).toMatchObject({ ...stale, operations: 1 });
    expect((await second.call(url)).text).toBe(text);

    await serveService({ '/v2/api-docs': swagger(['GET /a', 'GET /b']) }, service.port);
    expect(await second.entry('shop')).toMatchObject({ status: 'up', operations: 2 });
  });
}

describe('the last good copy in files', () => lastGoodCopy(() => ({})));
describeWith('redis', 'the last good copy in Redis', () =>
  lastGoodCopy(async () => ({ ...(await startRedis()).properties, 'gatefold.store': 'redis' })),
);
