import { join } from 'node:path';
import { route, startHub } from '../../catalog/hub.js';
import { tempFolder } from '../../support/cleanup.js';
import { runCli, startCli } from '../../support/cli.js';
import { startGateway, withRoutes } from '../../support/gateway.js';
import { call } from '../../support/http.js';
import { askEverywhere } from '../hidden-word.js';
import { documentOf, relayThrough, serveTeamGateway, startHubBeside } from './set-up.js';

const at = (origin, service, headers) => ({
  headers: { 'x-relay-origin': origin, 'x-relay-service': service, ...headers },
});
const documentIn = async (hub, id) => (await hub.call(`/_gatefold/document?service=${id}`)).json;

describe('a service at an address of its own', () => {
  const origin = 'https://pay.example.test';
  let service, hub, relay;
  beforeAll(async () => {
    service = await serveTeamGateway({
      '/inner/v3/api-docs': documentOf('payments', ['/items', '/secret', '/old']),
      '/inner/items': (response, seen) => response.end(JSON.stringify(seen)),
      '/inner/old': (response) => response.writeHead(302, { location: `${service.url}/inner/items` }).end(),
    });
    hub = await startGateway({
      'gatefold.hub.services.payments': { url: `${service.url}/inner`, 'public-url': `${origin}/v1` },
      'gatefold.docs.services.payments.exclude-paths': ['/secret'],
    });
    relay = relayThrough(hub.call);
  });

  test('does not turn a gateway that has routes into a hub', async () => {
    const routes = {
      'spring.cloud.gateway.routes': [{ id: 'shop', uri: service.url, predicates: ['Path=/shop/**'] }],
    };
    await expect(startGateway({ ...routes, 'gatefold.hub.services.pay.url': service.url })).rejects.toThrow(
      'carries no traffic',
    );
  });

  test('needs no gateway, and is documented at its public address alone', async () => {
    expect((await hub.call('/_gatefold/services?refresh=true')).json).toMatchObject([
      { id: 'payments', status: 'up', baseUrl: `${origin}/v1` },
    ]);
    const { servers, paths } = await documentIn(hub, 'payments');
    expect([servers, paths['/items'].get['x-gatefold']]).toEqual([
      [{ url: `${origin}/v1` }],
      { origin, servicePath: '/items', evidence: 'confirmed' },
    ]);
    expect(await askEverywhere(hub, { words: [new URL(service.url).host] })).toEqual([]);
  });

  test('gets its documented operations through the hub, and nothing else', async () => {
    const { json } = await relay('POST', '/v1/items?a=1', { ...at(origin, 'payments'), body: 'hello' });
    expect(json).toMatchObject({ method: 'POST', url: '/inner/items?a=1', body: 'hello' });
    expect((await relay('GET', '/v1/old', at(origin, 'payments'))).headers['x-relay-header-location']).toBe(
      `${origin}/v1/items`,
    );

    const refused = [
      await relay('GET', '/v1/other?marked', at(origin, 'payments')),
      await relay('GET', '/v1/secret?marked', at(origin, 'payments')),
      await relay('DELETE', '/v1/items?marked', at(origin, 'payments')),
      await relay('GET', '/v1/items?marked', at(service.url, 'payments')),
      await relay('GET', '/v1/items?marked'),
      await hub.call('/v1/items?marked'),
    ];
    expect([refused.map(({ status }) => status), service.calls]).toEqual([Array(6).fill(403), []]);
  });

  test('is named on the command line, beside a gateway or with none, and is behind the login', async () => {
    const gateway = await serveTeamGateway({ '/orders/v3/api-docs': documentOf('orders') });
    const own = `payments=${service.url}/inner`;
    const login = ['--gatefold.docs.basic.username=team', '--gatefold.docs.basic.password=open', '--port=0'];
    const headers = { authorization: `Basic ${btoa('team:open')}` };
    for (const [args, ids] of [
      [[own], ['payments']],
      [
        [gateway.url, '/orders', own],
        ['orders', 'payments'],
      ],
    ]) {
      const { url } = await startCli(['hub', ...args, ...login]);
      const send = relayThrough((path, request) => call(url, path, request));
      expect((await call(url, '/_gatefold/services?refresh=true', { headers })).json).toMatchObject(
        ids.map((id) => ({ id, status: 'up' })),
      );
      expect((await send('GET', '/inner/items', at(service.url, 'payments'))).status).toBe(401);
      expect((await send('GET', '/inner/items', at(service.url, 'payments', headers))).json.url).toBe(
        '/inner/items',
      );
    }
  });
});

test.each([
  [[], 'Name a gateway'],
  [['/orders'], 'Name a gateway'],
  [['a=http://a.test', '/orders'], 'gatefold.hub.prefixes is about a gateway'],
])('"gatefold hub" with %j says what is missing', async (args, message) => {
  const { status, stderr } = await runCli(['hub', ...args]);
  expect([status > 0, stderr]).toEqual([true, expect.stringContaining(message)]);
});

describe('a route for one host', () => {
  const predicates = ['Host=shop.example.test', 'Path=/shop/**'];
  const origin = 'http://shop.example.test';
  const echo = (response, seen) => response.end(JSON.stringify(seen));

  test("in hub mode is shown at that host, and called through the team's gateway", async () => {
    const gateway = await serveTeamGateway({ '/shop/v3/api-docs': documentOf('shop') });
    const hub = await startHubBeside(
      gateway,
      withRoutes([route('shop', { url: 'lb://shop' }, { predicates })]),
    );
    expect(await hub.list()).toMatchObject([{ baseUrl: `${origin}/shop` }]);
    const { json } = await hub.relay('GET', '/shop/items?marked', at(origin, 'shop'));
    expect(json).toMatchObject({ url: '/shop/items?marked', headers: { host: 'shop.example.test' } });
  });

  test("is the same on Gatefold's own routes", async () => {
    const service = await serveTeamGateway({ '/v3/api-docs': documentOf('shop'), '/items': echo });
    const hub = await startHub([route('shop', service, { predicates })]);
    expect(await hub.addresses('shop')).toContain(`GET ${origin}/shop/items`);
    const { json } = await relayThrough(hub.call)('GET', '/shop/items', at(origin, 'shop'));
    expect(json).toMatchObject({ url: '/items', headers: { 'x-forwarded-host': 'shop.example.test' } });
  });
});

test('a document with no route keeps the address that it declares, and the hub does not call it', async () => {
  const elsewhere = await serveTeamGateway({});
  const declared = { ...documentOf('partner'), servers: [{ url: `${elsewhere.url}/v2` }] };
  const folder = tempFolder({
    'partner.json': JSON.stringify(declared),
    'bare.json': JSON.stringify(documentOf('bare')),
  });
  const hub = await startHub([], {
    'gatefold.docs.services': {
      partner: { file: join(folder, 'partner.json') },
      bare: { file: join(folder, 'bare.json') },
    },
  });
  expect(await hub.list()).toMatchObject([
    { baseUrl: `${elsewhere.url}/v2`, unreachable: 0 },
    { unreachable: 2 },
  ]);
  expect((await documentIn(hub, 'partner')).servers).toEqual(declared.servers);

  const { status, json } = await relayThrough(hub.call)('GET', '/v2/items', at(elsewhere.url, 'partner'));
  expect([status, json.message, elsewhere.requests]).toEqual([
    403,
    expect.stringContaining('gatefold.hub.services.partner.url'),
    [],
  ]);
});

test('a service that answers and has no document is undocumented, and one that does not answer is down', async () => {
  const [plain, stopped] = [await serveTeamGateway({}), await serveTeamGateway({})];
  await stopped.close();
  const hub = await startHub([route('plain', plain), route('stopped', stopped)]);
  expect((await hub.list()).map(({ status }) => status)).toEqual(['undocumented', 'down']);
});
