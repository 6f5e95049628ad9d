import { operationsOf } from '../../catalog/hub.js';
import { runCli } from '../../support/cli.js';
import { withRoutes } from '../../support/gateway.js';
import { serve } from '../../support/http.js';
import { definition, definitionsPath, documentOf, serveTeamGateway, startHubBeside } from './set-up.js';

const listPath = '/v3/api-docs/swagger-config';
const springdoc = (title, paths) => ({
  ...documentOf(title, paths),
  servers: [{ url: 'http://10.0.0.7:48081', description: 'Generated server url' }],
});
const readsOf = async (hub, id) => {
  await hub.list();
  const { json } = await hub.call(`/_gatefold/document?service=${encodeURIComponent(id)}`);
  return operationsOf(json).filter(({ method }) => method === 'GET');
};

/** Its token filter answers 200 `{"code":401}` to all but the documents, the pages and a call with the token. */
async function serveGuarded(pages) {
  return serve(({ url, headers }, response) => {
    const page = pages[url] ?? (headers.authorization ? { code: 0, url } : { code: 401, msg: 'No token' });
    response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(page));
  });
}

describe('a gateway that leaves its prefixes in the keys, as yudao-cloud does', () => {
  const keys = ['/admin-api/order/page', '/app-api/order/list', '/rpc-api/order/get'];
  const documentUrl = '/admin-api/order/v3/api-docs';
  const pages = {
    [documentUrl]: springdoc('order', keys),
    [listPath]: { urls: [{ name: 'order-server', url: documentUrl, contextPath: '' }] },
  };
  const toDocument = (api) => ['RewritePath', `/${api}/order/v3/api-docs`, '/v3/api-docs'];
  const apis = ['admin-api', 'app-api'];
  const inActuator = apis.map((api) => ({
    ...definition(`order-${api}`, `/${api}/order/**`, [toDocument(api)]),
    uri: 'grayLb://order-server',
  }));
  const inConfig = {
    ...withRoutes(inActuator),
    'knife4j.gateway': { enabled: true, routes: [{ name: 'order-server', url: documentUrl }] },
  };

  test.each([
    ['its list', {}, {}, undefined],
    [
      'its list and its actuator',
      { [definitionsPath]: inActuator },
      {},
      expect.stringContaining('No route leads to'),
    ],
    ['its configuration', {}, inConfig, expect.stringContaining('No route leads to')],
  ])('is read from %s', async (_, more, config, notRouted) => {
    const hub = await startHubBeside(await serveGuarded({ ...pages, ...more }), config);
    const entries = await hub.list();
    expect(entries).toMatchObject([{ name: 'order-server', status: 'up' }]);

    const reads = await readsOf(hub, entries[0].id);
    expect(reads.map(({ url, doubt, evidence, unreachable }) => [url, doubt, evidence, unreachable])).toEqual(
      [
        [keys[0], undefined, 'inferred', undefined],
        [keys[1], undefined, 'inferred', undefined],
        [keys[2], undefined, notRouted ? undefined : 'inferred', notRouted],
      ],
    );
    const headers = { 'x-relay-header-authorization': 'Bearer mine', 'x-relay-service': entries[0].id };
    for (const key of keys.slice(0, 2))
      expect((await hub.relay('GET', key, { headers })).json).toEqual({ code: 0, url: key });
    expect((await hub.relay('GET', '/app-api/user/list', { headers })).status).toBe(403);
  });

  test('named by its prefix alone, has the keys as they are, and "check" says that this is not certain', async () => {
    const gateway = await serveGuarded({ [documentUrl]: pages[documentUrl] });
    const hub = await startHubBeside(gateway, { 'gatefold.hub.prefixes.order': '/admin-api/order' });
    expect((await readsOf(hub, 'order'))[0]).toMatchObject({
      url: keys[0],
      doubt: { others: [`/admin-api/order${keys[0]}`] },
    });

    const settings = [
      `--gatefold.hub.gateway=${gateway.url}`,
      '--gatefold.hub.prefixes.order=/admin-api/order',
    ];
    expect((await runCli(['check', '--live', ...settings])).stdout).toMatch(
      /warning: .*did not confirm which.*public-prefix/,
    );
  });
});

test("a list's contextPath stands in front of the keys, wherever the document is", async () => {
  const hub = await startHubBeside(
    await serveGuarded({
      '/docs/order.json': springdoc('order', ['/items']),
      [listPath]: { urls: [{ name: 'order', url: '/docs/order.json', contextPath: '/shop' }] },
    }),
  );
  expect(await readsOf(hub, 'order')).toMatchObject([{ url: '/shop/items' }]);
});

test('an empty contextPath that the keys do not bear out is a doubt, which the gateway can settle', async () => {
  const pages = {
    '/order/v3/api-docs': springdoc('order', ['/items']),
    [listPath]: { urls: [{ name: 'order', url: '/order/v3/api-docs', contextPath: '' }] },
  };
  expect(await readsOf(await startHubBeside(await serveGuarded(pages)), 'order')).toMatchObject([
    { url: '/items', doubt: { others: ['/order/items'] } },
  ]);
  const [read] = await readsOf(
    await startHubBeside(await serveTeamGateway({ ...pages, '/order/items': {} })),
    'order',
  );
  expect([read.url, read.evidence, read.doubt]).toEqual(['/order/items', 'confirmed', undefined]);
});

test('a refusal is no evidence of a prefix', async () => {
  const hub = await startHubBeside(
    await serveGuarded({
      '/v3/api-docs/admin': springdoc('one service', ['/admin/users']),
      [listPath]: { urls: [{ name: 'admin', url: '/v3/api-docs/admin' }] },
    }),
  );
  expect(await readsOf(hub, 'admin')).toMatchObject([
    { url: '/admin/users', doubt: { others: ['/admin/admin/users'] } },
  ]);
});

test('two services that each have a group of one name are both listed', async () => {
  const ids = ['orders', 'users'];
  const hub = await startHubBeside(
    await serveTeamGateway({
      ...Object.fromEntries(ids.map((id) => [`/${id}/v3/api-docs/admin`, documentOf(id)])),
      [listPath]: { urls: ids.map((id) => ({ name: 'admin', url: `/${id}/v3/api-docs/admin` })) },
    }),
  );
  expect((await hub.list()).map(({ id, name, title }) => [id, name, title])).toEqual([
    ['admin', 'orders (admin)', 'orders'],
    ['users-admin', 'users (admin)', 'users'],
  ]);
});

test('a listed service on a route that the actuator does not show is added to those that it does', async () => {
  const hub = await startHubBeside(
    await serveTeamGateway({
      '/orders/v3/api-docs': documentOf('orders'),
      '/legacy/v3/api-docs': documentOf('legacy'),
      [definitionsPath]: [definition('orders')],
      [listPath]: { urls: [{ name: 'Old shop', url: '/legacy/v3/api-docs' }] },
    }),
  );
  expect(await hub.statuses()).toEqual({ orders: 'up', 'Old shop': 'up' });
  for (const path of ['/orders/items?marked', '/legacy/items?marked'])
    expect((await hub.relay('GET', path)).json.url).toBe(path);
});

test("knife4j-aggregation's header chooses the service, for its document and for a call", async () => {
  const services = { aaa: 'orders', bbb: 'users' };
  const rows = [
    { name: 'orders', location: '/v2/api-docs', header: 'aaa', servicePath: '/shop' },
    { name: 'users', location: '/v2/api-docs', header: 'bbb' },
  ];
  const gateway = await serveTeamGateway({
    '/swagger-resources': rows,
    '/v2/api-docs': (response, { headers }) =>
      response.end(JSON.stringify(documentOf(services[headers['knife4j-gateway-request']]))),
  });
  const hub = await startHubBeside(gateway);
  expect((await hub.list()).map(({ title }) => title)).toEqual(['orders', 'users']);
  expect([await hub.addresses('orders'), await hub.addresses('users')]).toEqual([
    ['/shop/items'],
    ['/items'],
  ]);

  const { paths } = (await hub.call('/_gatefold/document?service=users')).json;
  expect(paths['/items'].get.parameters).toMatchObject([
    { name: 'knife4j-gateway-request', required: true, schema: { default: 'bbb' } },
  ]);
  const send = (path, value) =>
    hub.relay('GET', `${path}?marked`, { headers: { 'knife4j-gateway-request': value } });
  const replies = [
    await send('/items', 'bbb'),
    await send('/shop/items', 'aaa'),
    await send('/items', 'ccc'),
  ];
  expect(replies.map(({ status }) => status)).toEqual([200, 200, 403]);
});
