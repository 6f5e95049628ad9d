import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { operationsOf, route, startHub } from '../../catalog/hub.js';
import { openPage } from '../../support/browser.js';
import { tempFolder } from '../../support/cleanup.js';
import { startCli } from '../../support/cli.js';
import { call, serve } from '../../support/http.js';
import { describeWith } from '../../support/needs.js';
import { until } from '../../support/until.js';
import { relayThrough, serveTeamGateway, startHubBeside } from '../external/set-up.js';

const json = (schema, rest) => ({ description: '', content: { 'application/json': { schema, ...rest } } });
const string = { type: 'string' };
const order = {
  type: 'object',
  required: ['sku'],
  properties: { sku: { ...string, pattern: '^[A-Z]\\_\\d+$' }, status: { enum: ['open', 'paid'] } },
};
const examples = {
  open: { value: { sku: 'A_1', status: 'open' } },
  已付: { value: { sku: 'B_2', status: 'paid' } },
};
const upload = { type: 'object', required: ['file'], properties: { file: { ...string, format: 'binary' } } };
const shop = {
  openapi: '3.0.3',
  info: { title: 'Shop', version: '1' },
  paths: {
    '/orders': {
      post: { requestBody: { required: true, ...json(order) }, responses: { 201: json(order) } },
    },
    '/orders/{id}': {
      get: {
        parameters: [{ name: 'id', in: 'path', required: true, schema: { type: 'integer' } }],
        responses: { 200: json(order, { examples }), 404: json(string, { example: 'gone' }) },
      },
    },
    '/orders/latest': { get: { responses: { 200: json(string, { example: 'latest' }) } } },
    '/files': {
      post: {
        requestBody: { content: { 'multipart/form-data': { schema: upload } } },
        responses: { 204: { description: '' } },
      },
    },
    '/page': {
      get: {
        responses: {
          200: {
            description: '',
            content: { 'text/html': { example: '<script>document.title = "ran"</script>' } },
          },
        },
      },
    },
    '/secret': { get: { responses: { 200: json(string, { example: 'marker' }) } } },
  },
};
const post = (body, type = 'application/json') => ({
  method: 'POST',
  headers: { 'content-type': type },
  body,
});

describe('/_gatefold/mock', () => {
  let service, hub;
  const mock = (path, request) => hub.call(`/_gatefold/mock/shop${path}`, request);
  const preferring = (prefer) => mock('/orders/7', { headers: { prefer } });

  beforeAll(async () => {
    service = await serveTeamGateway({ '/v3/api-docs': shop });
    hub = await startHub([route('shop', service)], {
      'gatefold.docs.exclude-paths': ['/secret'],
      'spring.cloud.gateway.globalcors.cors-configurations': {
        '[/**]': { 'allowed-origins': 'https://preview.example.test' },
      },
    });
  });

  test('answers from the first example, or from the schema, alike each time', async () => {
    expect(await mock('/orders/7')).toMatchObject({
      status: 200,
      headers: { 'x-gatefold-mock': 'true', 'content-type': 'application/json' },
      json: examples.open.value,
    });
    expect((await mock('/orders/latest')).json).toBe('latest');

    const [first, second] = [
      await mock('/orders', post('{"sku":"A_1"}')),
      await mock('/orders', post('{"sku":"B_2"}')),
    ];
    expect(first).toMatchObject({ status: 201, text: second.text });
    expect(first.json).toEqual({
      sku: expect.stringMatching(/^[A-Z]_\d+$/),
      status: expect.stringMatching(/open|paid/),
    });
  });

  test('Prefer chooses a status or an example', async () => {
    expect(await preferring('code=404')).toMatchObject({ status: 404, json: 'gone' });
    expect((await preferring(`code=200, example=${encodeURIComponent('已付')}`)).json.status).toBe('paid');
    expect(await preferring('code=418')).toMatchObject({ status: 418, json: { code: 418 } });
    expect((await preferring('code=99')).json.message).toContain('from 200 to 599');
    expect((await preferring('service=other')).status).toBe(404);
  });

  const form = (name) =>
    post(
      `--b\r\nContent-Disposition: form-data; name="${name}"; filename="a"\r\n\r\nx\r\n--b--\r\n`,
      'multipart/form-data; boundary=b',
    );

  test.each([
    ['a path variable', '/orders/seven', {}, 400, 'path id'],
    ['a missing field', '/orders', post('{}'), 400, 'body sku'],
    ['a pattern', '/orders', post('{"sku":"a"}'), 400, 'body sku'],
    ['broken JSON', '/orders', post('{'), 400, 'body'],
    ['a media type', '/orders', post('x', 'text/plain'), 415, 'header Content-Type'],
    ['a missing file', '/files', form('other'), 400, 'body file'],
    ['a broken form', '/files', post('x', 'multipart/form-data; boundary=b'), 400, 'body'],
    ['nothing, in a good form', '/files', form('file'), 204, undefined],
  ])('names %s as the fault', async (_, path, request, status, field) => {
    const reply = await mock(path, request);
    expect([reply.status, reply.text ? reply.json.field : undefined]).toEqual([status, field]);
  });

  test('has no unknown path, other method or hidden operation', async () => {
    expect((await mock('/nothing')).status).toBe(404);
    expect(await mock('/orders')).toMatchObject({ status: 405, headers: { allow: 'POST' } });
    expect(await mock('/secret')).toMatchObject({ status: 404, text: expect.not.stringContaining('marker') });
  });

  test.each([
    ['http://localhost:5173', true],
    ['https://preview.example.test', true],
    ['https://elsewhere.example.test', false],
    ['null', false],
  ])('may be read from %s: %s', async (origin, isAllowed) => {
    const { headers } = await mock('/orders/7', { headers: { origin } });
    expect(headers['access-control-allow-origin']).toBe(isAllowed ? origin : undefined);
  });

  describeWith('chromium', 'in a browser', () => {
    test("a dev server's page can post to it, and an example's script never runs", async () => {
      const devServer = await serve((_, response) => response.end());
      const { page } = await openPage(devServer.url);
      const answer = await page.evaluate(async (url) => {
        const headers = { 'Content-Type': 'application/json', Authorization: 'Bearer any' };
        const reply = await fetch(url, {
          method: 'POST',
          headers,
          body: '{"sku":"A_1"}',
          credentials: 'include',
        });
        return [reply.status, reply.headers.get('X-Gatefold-Mock')];
      }, `${hub.url}/_gatefold/mock/shop/orders`);
      expect(answer).toEqual([201, 'true']);

      expect(await (await page.goto(`${hub.url}/_gatefold/mock/shop/page`)).text()).toContain('<script>');
      expect(await page.title()).toBe('');
    });
  });

  test('answers while the service is down, which its route never does', async () => {
    await service.close();
    await hub.list();

    expect((await mock('/orders/7')).status).toBe(200);
    const real = await hub.call('/shop/orders/7', { headers: { prefer: 'code=200' } });
    expect([real.status, real.headers['x-gatefold-mock']]).toEqual([502, undefined]);
  });
});

test('in a hub with a login, mocks are for its readers, directly and through the relay', async () => {
  const gateway = await serveTeamGateway({ '/shop/v3/api-docs': shop });
  const hub = await startHubBeside(gateway, {
    'gatefold.hub.prefixes.shop': '/shop',
    'gatefold.docs.basic': { username: 'team', password: 'open' },
  });
  const url = '/_gatefold/mock/shop/orders/latest';
  const headers = { authorization: `Basic ${btoa('team:open')}` };

  expect((await hub.call(url)).status).toBe(401);
  expect((await hub.call(url, { headers })).json).toBe('latest');
  const withToken = { ...headers, 'x-relay-header-authorization': 'Bearer any' };
  expect((await hub.relay('GET', url, { headers: withToken })).json).toBe('latest');
});

test('gatefold serve mocks a file at its name, shows it in the portal, and follows edits', async () => {
  const written = { ...shop, servers: [{ url: 'https://api.example.test/v1' }] };
  const cwd = tempFolder({ 'openapi.json': JSON.stringify(written) });
  const { url, output } = await startCli(['serve', 'shop=openapi.json', '--port', '0'], { cwd });
  const send = (path, request) => call(url, path, request);
  const edit = (text) => writeFileSync(join(cwd, 'openapi.json'), text);
  const statusNow = async () => (await send('/_gatefold/services?refresh=true')).json[0].status;

  expect((await send('/shop/orders/latest')).json).toBe('latest');
  expect((await relayThrough(send)('GET', '/shop/orders/latest')).json).toBe('latest');
  expect((await send('/shop/nothing')).status).toBe(404);
  expect(output.stdout).toContain('/shop/**  -> a mock of');
  const [entry] = (await send('/_gatefold/services?refresh=true')).json;
  expect(entry).toMatchObject({ id: 'shop', status: 'up', unreachable: 0 });
  expect(operationsOf((await send(entry.documentUrl)).json).map((each) => each.url)).toContain(
    '/shop/orders/latest',
  );

  edit('{ "openapi": ');
  expect(await statusNow()).toBe('stale');
  expect((await send('/shop/orders/latest')).json).toBe('latest');

  edit(JSON.stringify(written).replace('"example":"latest"', '"example":"edited"'));
  await until(async () => (await send('/shop/orders/latest')).json === 'edited');
});
