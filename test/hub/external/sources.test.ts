import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { serveEcho } from '../../support/http.js';
import { until } from '../../support/until.js';
import { definition, definitionsPath, documentOf, serveTeamGateway, startHubBeside } from './set-up.js';

const often = { 'gatefold.docs.refresh-interval': '100ms' };
const orders = { '/orders/v3/api-docs': documentOf('orders') };
const users = { '/users/v3/api-docs': documentOf('users') };
const logOf = ({ logs }) => logs.map(({ msg }) => msg).join('\n');

describe('the first source that works gives the services', () => {
  const pages = {
    ...Object.fromEntries(['a', 'b', 'c', 'd', 'e'].map((id) => [`/${id}/v3/api-docs`, documentOf(id)])),
    [definitionsPath]: [definition('b')],
    '/swagger-resources': [{ name: 'c', location: '/c/v3/api-docs' }],
    '/v3/api-docs/swagger-config': { urls: [{ name: 'd', url: '/d/v3/api-docs' }] },
  };
  const route = {
    id: 'a',
    uri: 'grayLb://a',
    predicates: ['Path=/a/**'],
    filters: ['StripPrefix=1', 'Audit'],
  };
  const inConfig = { 'spring.cloud.gateway.routes': [route], 'spring.security.user.name': 'x' };
  const lists = [definitionsPath, '/swagger-resources', '/v3/api-docs/swagger-config'];

  test.each([
    ['the configuration', 'a', inConfig, 0],
    ['the actuator', 'b', {}, 0],
    ["springfox's list", 'c', {}, 1],
    ["springdoc's list", 'd', {}, 2],
    ['prefixes named by hand', 'e', { 'gatefold.hub.prefixes.e': '/e/**' }, 3],
  ])('%s', async (_, id, config, absent) => {
    // The actuator's routes are joined with a list, so here it stands alone.
    const missing = id === 'b' ? lists.slice(1) : lists.slice(0, absent);
    const offered = Object.entries(pages).filter(([path]) => !missing.includes(path));
    const gateway = await serveTeamGateway(Object.fromEntries(offered));
    const hub = await startHubBeside(gateway, config);

    expect(await hub.statuses()).toEqual({ [id]: 'up' });
    expect(await hub.addresses(id)).toEqual([`/${id}/items`]);
    expect((await hub.relay('GET', `/${id}/items?marked`)).json.url).toBe(`/${id}/items?marked`);
    expect(gateway.requests.filter(({ method }) => !['GET', 'HEAD', 'OPTIONS'].includes(method))).toEqual([]);
  });
});

test("the locator's routes in the actuator give one entry for each service", async () => {
  const located = {
    ...definition('orders', '/orders/**', [['RewritePath', '/orders/?(?<remaining>.*)', '/${remaining}']]),
    id: 'ReactiveCompositeDiscoveryClient_ORDERS',
    uri: 'lb://ORDERS',
  };
  const hub = await startHubBeside(await serveTeamGateway({ ...orders, [definitionsPath]: [located] }));

  expect(await hub.statuses()).toEqual({ orders: 'up' });
  expect(await hub.addresses('orders')).toEqual(['/orders/items']);
});

test("a list's documents are placed by their URLs, and one on another host is not fetched", async () => {
  const elsewhere = await serveEcho();
  const gateway = await serveTeamGateway({
    '/v3/api-docs/orders': documentOf('orders'),
    ...orders,
    '/swagger/docs/v1/ocelot': documentOf('ocelot', ['/api/parcels']),
    '/shop/v2/openapi.json': documentOf('shop'),
  });
  gateway.pages['/v3/api-docs/swagger-config'] = {
    urls: [
      { name: 'orders', url: '/v3/api-docs/orders' },
      { name: 'ocelot', url: '/swagger/docs/v1/ocelot' },
      { name: '商店', url: `${gateway.url}/shop/v2/openapi.json` },
      { name: 'direct', url: `${elsewhere.url}/v3/api-docs` },
    ],
  };
  const hub = await startHubBeside(gateway);

  expect(await hub.statuses()).toEqual({ orders: 'up', ocelot: 'up', 商店: 'up' });
  expect(await Promise.all(['orders', 'ocelot', '商店'].map(hub.addresses))).toEqual([
    ['/orders/items'],
    ['/api/parcels'],
    ['/shop/v2/items'],
  ]);
  expect((await hub.relay('GET', '/api/parcels?marked')).relayed).toBe(200);
  expect((await hub.relay('GET', '/api/other?marked')).status).toBe(403);
  expect(elsewhere.received).toEqual([]);
  expect(logOf(hub)).toContain('the document "direct" is left out');
});

test("a path in the gateway's URL stands in front of every call", async () => {
  const gateway = await serveTeamGateway({
    [`/api${definitionsPath}`]: [definition('orders')],
    '/api/orders/v3/api-docs': documentOf('orders'),
  });
  const hub = await startHubBeside({ url: `${gateway.url}/api/` });

  expect((await hub.call('/')).headers.location).toBe('./api/doc.html');
  expect((await hub.call('/api/_gatefold/gateways')).json.url).toBe(`${gateway.url}/api`);
  await until(
    async () => (await hub.call('/api/orders/items?marked')).json.url === '/api/orders/items?marked',
  );
});

test('services come and go with the routes', async () => {
  const gateway = await serveTeamGateway({ ...orders, ...users, [definitionsPath]: [definition('orders')] });
  const hub = await startHubBeside(gateway, { ...often, 'gatefold.history.settle-time': '300ms' });
  await until(async () => expect(await hub.statuses()).toEqual({ orders: 'up' }));
  await hub.call('/_gatefold/history?service=orders');

  gateway.pages[definitionsPath] = [definition('users')];
  await until(async () => expect(await hub.statuses()).toEqual({ users: 'up' }));
  expect((await hub.relay('GET', '/orders/items?marked')).status).toBe(403);

  gateway.pages[definitionsPath] = [];
  await until(async () => expect(await hub.statuses()).toEqual({}));
  await until(async () => {
    const { services } = (await hub.call('/_gatefold/history/recent?since=2020-01-01')).json;
    expect(services.filter(({ departure }) => departure).map(({ id }) => id)).toEqual(['orders', 'users']);
  });
});

test.each([
  ['503 Service Unavailable', (response) => response.writeHead(503).end()],
  ['404 Not Found', (response) => response.writeHead(404).end()],
  ['the list is empty', []],
  ['the reply is cut short', (response) => response.end(JSON.stringify([definition('orders')]).slice(0, 40))],
])('a bad moment of the actuator (%s) loses no service, also after a restart', async (reason, page) => {
  const gateway = await serveTeamGateway({ ...orders, [definitionsPath]: [definition('orders')] });
  const hub = await startHubBeside(gateway, often);

  gateway.pages['/swagger-resources'] = [{ name: 'renamed', url: '/orders/v3/api-docs' }];
  gateway.pages[definitionsPath] = page;
  await until(() => expect(logOf(hub)).toContain(`cannot be read (${reason})`));

  expect(await hub.statuses()).toEqual({ orders: 'up' });
  expect((await hub.call('/actuator/health')).json.status).toBe('DEGRADED');
  await hub.gateway.close();
  expect(await (await startHubBeside(gateway, {}, { folder: hub.folder })).list()).toMatchObject([
    { id: 'orders', status: 'up' },
  ]);
});

test('once a source is found, the others are not asked again', async () => {
  const list = '/v3/api-docs/swagger-config';
  const gateway = await serveTeamGateway({
    ...orders,
    [list]: { urls: [{ name: 'orders', url: '/orders/v3/api-docs' }] },
  });
  await startHubBeside(gateway, often);
  const timesAsked = (path) => gateway.requests.filter(({ url }) => url === path).length;

  await until(() => timesAsked(list) > 3);
  expect([definitionsPath, '/swagger-resources'].map(timesAsked)).toEqual([1, 1]);
});

test('while the gateway is down the documents are stale, after a restart too, and no secret is stored', async () => {
  const route = definition('orders', '/orders/**', [
    ['StripPrefix', '1'],
    ['AddRequestHeader', 'X-Api-Key', 'sesame-1234'],
  ]);
  const gateway = await serveTeamGateway({ ...orders, [definitionsPath]: [route] });
  const first = await startHubBeside(gateway);
  expect(await first.statuses()).toEqual({ orders: 'up' });

  await gateway.close();
  expect(await first.statuses()).toEqual({ orders: 'stale' });
  const failed = await first.relay('GET', '/orders/items');
  expect([failed.relayed, failed.json.message]).toEqual([502, 'The gateway could not be reached']);
  await first.gateway.close();

  const second = await startHubBeside(gateway, {}, { folder: first.folder });
  expect(await second.statuses()).toEqual({ orders: 'stale' });
  const stored = readdirSync(first.folder, { recursive: true })
    .map((name) => join(first.folder, name))
    .filter((file) => statSync(file).isFile())
    .map((file) => readFileSync(file, 'latin1'))
    .join();
  expect(stored).toContain('X-Api-Key');
  expect(stored).not.toContain('sesame');
});

describe('when nothing is found', () => {
  test('the log lists what was tried and what would work, and the hub keeps looking', async () => {
    const gateway = await serveTeamGateway({
      ...orders,
      '/swagger-resources': { code: 401, msg: 'No token' },
      '/v3/api-docs/swagger-config': (response) => response.end('<html>'),
    });
    const hub = await startHubBeside(gateway, often);

    const log = logOf(hub);
    expect(log).toContain(`${definitionsPath}: 404 Not Found`);
    expect(log).toContain('/swagger-resources: 401 Unauthorized');
    expect(log).toContain('/v3/api-docs/swagger-config: the reply is no list of services');
    expect(log).toContain('gatefold.hub.headers');
    expect(log).toContain(`gatefold hub ${gateway.url} /orders /users`);
    expect(log).not.toContain('management.');

    gateway.pages[definitionsPath] = [definition('orders')];
    await until(async () => expect(await hub.statuses()).toEqual({ orders: 'up' }));
  });

  test('a gateway that never answers does not keep the hub from starting', async () => {
    const hang = () => {};
    const paths = [definitionsPath, '/swagger-resources', '/v3/api-docs/swagger-config'];
    const gateway = await serveTeamGateway(Object.fromEntries(paths.map((path) => [path, hang])));
    const hub = await startHubBeside(gateway, { 'gatefold.docs.timeout': '50ms' });

    expect(logOf(hub)).toMatch(/no answer within 50 ms\n[^]*Check that the gateway is running/);
  });
});
