import { gzipSync } from 'node:zlib';
import { startGateway, withRoutes } from '../support/gateway.js';
import { serve, serveEcho } from '../support/http.js';
import { describeWith } from '../support/needs.js';
import { startRedis } from '../support/redis.js';

const route = (id, uri, filters = [], predicates = []) => ({
  id,
  uri,
  filters,
  predicates: [`Path=/${id}/**`, ...predicates],
});

const relay = (gateway, method, url, { headers = {}, body, at = '' } = {}) =>
  gateway.call(`${at}/_gatefold/relay`, {
    method: 'POST',
    headers: { 'x-relay-method': method, 'x-relay-url': url, ...headers },
    body,
  });

const statusOf = ({ headers }) => Number(headers['x-relay-status']);
const basic = (login) => `Basic ${btoa(login)}`;

/** The catalog asks every service for its document, which is no part of what these tests count. */
const marked = ({ received }) => received.filter(({ url }) => url.includes('marked'));

describe('the relay', () => {
  let gateway, echo, unrouted;

  beforeAll(async () => {
    [echo, unrouted] = [await serveEcho(), await serveEcho('unrouted')];
    const page = await serve((request, response) => {
      if (request.url === '/page/away') return response.writeHead(302, { location: unrouted.url }).end();
      const headers = {
        'content-type': 'text/html',
        'content-encoding': 'gzip',
        'set-cookie': ['a=1', 'b=2'],
      };
      response.writeHead(401, { ...headers, 'www-authenticate': 'Basic' }).end(gzipSync('<script></script>'));
    });
    gateway = await startGateway(
      withRoutes([
        route('shop', echo.url, [
          'StripPrefix=1',
          'AddRequestHeader=X-Route, shop',
          'RemoveRequestHeader=X-Admin',
          'AddResponseHeader=X-Seen, yes',
        ]),
        route('reads', echo.url, [], ['Method=GET']),
        route('office', echo.url, [], ['RemoteAddr=192.0.2.0/24']),
        route('small', echo.url, ['RequestSize=4B']),
        route('page', page.url),
        { id: 'rest', uri: echo.url, predicates: ['Path=/actuator/**,/doc.html,/_gatefold/**'] },
      ]),
    );
  });

  test("sends a GET's body and cookies through the route's filters", async () => {
    const headers = { cookie: 'sid=old; kept=1', 'x-relay-header-cookie': 'sid=new', 'x-admin': '1' };
    const reply = await relay(gateway, 'GET', '/shop/a%20b?q=%2F', { headers, body: '{"a":1}' });
    expect(reply.json).toMatchObject({ method: 'GET', url: '/a%20b?q=%2F', body: '{"a":1}' });
    expect(reply.json.headers).toMatchObject({ cookie: 'sid=new; kept=1', 'x-route': 'shop' });
    expect(Object.keys(reply.json.headers).filter((name) => /relay|admin/.test(name))).toEqual([]);
    expect(reply.headers).toMatchObject({ 'x-relay-status': '200', 'x-relay-header-x-seen': 'yes' });
  });

  test('is refused by whatever refuses a direct request', async () => {
    const forged = { 'x-forwarded-for': '192.0.2.1', 'x-relay-header-x-forwarded-for': '192.0.2.1' };
    const statuses = await Promise.all([
      relay(gateway, 'DELETE', '/reads/marked'),
      relay(gateway, 'GET', '/office/marked', { headers: forged }),
      relay(gateway, 'GET', '/small/marked', { body: 'too long' }),
      relay(gateway, 'GET', '/shop/../office/marked'),
      relay(gateway, 'GET', '/shop/%2e%2e/office/marked'),
      relay(gateway, 'GET', '/nowhere/marked'),
    ]);
    expect(statuses.map(statusOf)).toEqual([404, 404, 413, 400, 400, 404]);
    expect(marked(echo)).toEqual([]);
  });

  test('reaches no server that the routes do not name', async () => {
    const host = new URL(unrouted.url).host;
    for (const url of [`${unrouted.url}/`, `@${host}/`, '', '/a b', '/a#b']) {
      expect(await relay(gateway, 'GET', url)).toMatchObject({
        status: 400,
        json: { message: expect.stringContaining('X-Relay-Url') },
      });
    }
    expect(statusOf(await relay(gateway, 'GET', `//${host}/`))).toBe(404);
    expect((await relay(gateway, 'CONNECT', '/shop/')).status).toBe(400);
    const redirect = await relay(gateway, 'GET', '/page/away');
    expect(redirect.headers).toMatchObject({
      'x-relay-status': '302',
      'x-relay-header-location': unrouted.url,
    });
    const named = await relay(gateway, 'GET', '/shop/', { headers: { 'x-relay-header-host': host } });
    expect(named.json.headers.host).toBe(new URL(echo.url).host);
    expect(unrouted.received).toEqual([]);
  });

  test.each(['/actuator/health', '/doc.html', '/_gatefold/relay'])(
    "reaches neither the gateway's own %s nor the route behind it",
    async (path) => {
      expect((await relay(gateway, 'GET', `${path}?marked`)).json.message).toContain('reaches only routes');
      expect(marked(echo)).toEqual([]);
    },
  );

  test("takes nothing from another site's page", async () => {
    expect(
      (await relay(gateway, 'GET', '/shop/marked', { headers: { 'sec-fetch-site': 'same-site' } })).status,
    ).toBe(403);
    expect((await gateway.call('/_gatefold/relay', { method: 'POST' })).status).toBe(403);
    const preflight = { origin: 'http://other.test', 'access-control-request-method': 'POST' };
    const reply = await gateway.call('/_gatefold/relay', { method: 'OPTIONS', headers: preflight });
    expect(reply.headers['access-control-allow-origin']).toBeUndefined();
    expect(marked(echo)).toEqual([]);
  });

  test('wraps a reply so that a browser neither renders it nor asks for a password', async () => {
    const { status, headers } = await relay(gateway, 'GET', '/page/');
    expect(status).toBe(200);
    expect(headers['www-authenticate']).toBeUndefined();
    expect(headers).toMatchObject({
      'content-type': 'application/octet-stream',
      'content-encoding': 'gzip',
      'set-cookie': [1, 2].map((value) => expect.stringMatching(`^gatefold\\.[\\w-]+=${value}; HttpOnly`)),
      'x-relay-status': '401',
      'x-relay-header-content-type': 'text/html',
    });
  });
});

test("the relay counts paths from the base path, needs the documentation's password, and keeps it from the service", async () => {
  const echo = await serveEcho();
  const properties = {
    'spring.webflux.base-path': '/base',
    'gatefold.docs.basic': { username: 'docs', password: 'secret' },
  };
  const gateway = await startGateway({ ...withRoutes([route('shop', echo.url)]), ...properties });
  const send = (headers) => relay(gateway, 'GET', '/shop/a', { at: '/base', headers });
  const authorization = basic('docs:secret');

  expect((await send({})).status).toBe(401);
  const plain = (await send({ authorization })).json;
  expect([plain.url, plain.headers.authorization]).toEqual(['/base/shop/a', undefined]);
  expect(
    (await send({ authorization, 'x-relay-header-authorization': 'Bearer T' })).json.headers.authorization,
  ).toBe('Bearer T');
});

test('there is no relay while the documentation is off', async () => {
  const echo = await serveEcho();
  const gateway = await startGateway({
    ...withRoutes([route('shop', echo.url)]),
    'gatefold.docs.enabled': false,
  });
  expect((await relay(gateway, 'GET', '/shop/a')).status).toBe(404);
  expect(echo.received).toEqual([]);
});

describeWith('redis', 'the relay and the token filter', () => {
  test('a relayed request needs a token, and cannot name its own user', async () => {
    const [echo, redis] = [await serveEcho(), await startRedis()];
    await redis.client.set('auth_token:good', 'ada');
    const config = { ...withRoutes([route('shop', echo.url)]), 'gatefold.token.enabled': true };
    const gateway = await startGateway(config, { properties: redis.properties });

    expect(statusOf(await relay(gateway, 'GET', '/shop/a', { headers: { user_id: 'root' } }))).toBe(401);
    const headers = { user_id: 'root', 'x-relay-header-cookie': 'auth_token=good' };
    expect((await relay(gateway, 'GET', '/shop/a', { headers })).json.headers.user_id).toBe('ada');
  });
});
