import { join } from 'node:path';
import { changes } from '../../openapi/diff/documents.js';
import { tempFolder } from '../../support/cleanup.js';
import { runCli } from '../../support/cli.js';
import { connectAgent } from '../agents/client.js';
import { documentOf, serveTeamGateway, startHubBeside } from './set-up.js';

const secured = (title) => ({
  ...documentOf(title, ['/orders/items']),
  security: [{ login: [] }],
  components: {
    securitySchemes: { login: { type: 'oauth2', flows: { password: { tokenUrl: '/token', scopes: {} } } } },
  },
});

describe('three services with the same path, two of them on hosts of their own', () => {
  const [pay, ship] = ['https://pay.example.test', 'https://ship.example.test'];
  let gateway, hub;
  beforeAll(async () => {
    gateway = await serveTeamGateway({
      '/orders/v3/api-docs': { ...secured('orders'), paths: documentOf('orders').paths },
    });
    const own = async (id, origin) => {
      const { url } = await serveTeamGateway({ '/v3/api-docs': secured(id), '/orders/items': { from: id } });
      return { url, 'public-url': origin };
    };
    hub = await startHubBeside(gateway, {
      'gatefold.hub.prefixes.orders': '/orders',
      'gatefold.hub.services': { pay: await own('pay', pay), ship: await own('ship', ship) },
      'gatefold.mcp.calls': 'all',
    });
    await hub.list();
  });
  const exported = (query) => hub.call(`/_gatefold/export?${query}`);

  test.each(['openapi.json', 'export?format=openapi-json'])('%s has each at its host', async (path) => {
    const { servers, paths } = (await hub.call(`/_gatefold/${path}`)).json;
    const urls = Object.entries(paths).map(([key, { get }]) => [
      get['x-service'],
      (get.servers ?? servers)[0].url + key.split('#')[0],
    ]);
    expect(Object.fromEntries(urls)).toEqual({
      orders: `${gateway.url}/orders/items`,
      pay: `${pay}/orders/items`,
      ship: `${ship}/orders/items`,
    });
  });

  test.each(['markdown', 'html', 'postman', 'openapi-yaml'])(
    '%s of one names only its host',
    async (format) => {
      const { text } = await exported(`format=${format}&service=pay`);
      expect(text).toContain(`${pay}/token`);
      expect(text).not.toContain(gateway.url);
    },
  );

  test('Postman keeps the variables of each host apart', async () => {
    const { variable } = (await exported('format=postman')).json;
    expect(Object.fromEntries(variable.map(({ key, value }) => [key, value]))).toEqual({
      baseUrl: gateway.url,
      baseUrl_pay_example_test: pay,
      baseUrl_ship_example_test: ship,
      login: '',
      login_pay_example_test: '',
      login_ship_example_test: '',
    });
  });

  test('a pasted URL finds the operation on its host first', async () => {
    const first = async (origin) => (await hub.call(`/_gatefold/search?q=${origin}/orders/items`)).json[0];
    expect([await first(ship), await first(pay), await first(gateway.url)]).toMatchObject([
      { service: 'ship', origin: ship },
      { service: 'pay', origin: pay },
      { service: 'orders' },
    ]);
  });

  test('an agent reads the public address, and calls it', async () => {
    const { ask } = await connectAgent(hub.url);
    const operation = `GET ${ship}/orders/items`;
    expect((await hub.call('/_gatefold/llms.txt')).text).toContain(`${ship}/orders/items`);
    expect(await ask('get_operation', { service: 'ship', operation })).toContain(`${ship}/orders/items`);
    expect(await ask('call_operation', { service: 'ship', operation })).toContain('{"from":"ship"}');
    expect(await ask('call_operation', { service: 'pay', operation })).toMatch(/^error: .*has no operation/);
  });

  test('drift gives each call to the service on its host', async () => {
    const entries = [`${ship}/orders/items`, `${pay}/orders/items`, `${pay}/other`].map((url, at) => ({
      startedDateTime: new Date().toISOString(),
      request: { method: 'GET', url, headers: [] },
      response: {
        status: at === 0 ? 202 : 200,
        headers: [],
        content: { mimeType: 'application/json', text: '{}' },
      },
    }));
    const folder = tempFolder({ 'calls.har': JSON.stringify({ log: { entries } }) });
    const { stdout } = await runCli([
      'drift',
      join(folder, 'calls.har'),
      '--gateway',
      hub.url,
      '--format=json',
    ]);
    const { findings } = JSON.parse(stdout);
    expect(findings.map(({ service, path }) => [service, path])).toEqual([
      ['pay', '/other'],
      ['ship', '/orders/items'],
    ]);
  });
});

test("the hub forwards a doubt's other path, though it is outside the service's prefix", async () => {
  const gateway = await serveTeamGateway({
    '/order/v3/api-docs': documentOf('order'),
    '/v3/api-docs/swagger-config': { urls: [{ name: 'order', url: '/order/v3/api-docs', contextPath: '' }] },
  });
  const hub = await startHubBeside(gateway);
  const [{ id }] = await hub.list();
  const { paths } = (await hub.call(`/_gatefold/document?service=${id}`)).json;
  const [other] = paths['/items'].get['x-gatefold'].doubt.others;
  const headers = { 'x-relay-service': id };
  expect((await hub.relay('GET', `${other}?marked`, { headers })).relayed).toBe(200);
  expect((await hub.relay('GET', '/elsewhere?marked', { headers })).status).toBe(403);
});

test.each([
  [{ origin: 'https://a.test' }, ['operation-moved']],
  [{}, ['operation-moved']],
  [{ origin: 'https://b.test' }, []],
  [{ unreachable: 'No route' }, ['operation-reachable']],
  [{ conditions: ['Host=b.test'] }, ['route-condition-removed']],
])('an operation that was at %j and is now on b.test gives %j', (before, codes) => {
  const at = (address) => ({
    openapi: '3.0.3',
    paths: { '/items': { get: { 'x-gatefold': { servicePath: '/items', ...address } } } },
  });
  expect(changes(at(before), at({ origin: 'https://b.test' }))).toEqual(
    codes.map((code) => expect.stringContaining(code)),
  );
});
