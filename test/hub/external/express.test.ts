import express5 from 'express';
import express4 from 'express4';
import { createHub } from '../../../src/index.js';
import { onCleanup, tempFolder } from '../../support/cleanup.js';
import { call, serve } from '../../support/http.js';
import { documentOf, relayThrough, serveTeamGateway } from './set-up.js';

const session = { cookie: 'session=valid' };
const twoCookies = (response) => response.writeHead(200, { 'set-cookie': ['a=1', 'b=2'] }).end();

const modes = {
  async 'beside a gateway'() {
    const pages = { '/orders/v3/api-docs': documentOf('orders'), '/orders/login': twoCookies };
    const { url } = await serveTeamGateway(pages);
    return { 'gatefold.hub.gateway': url, 'gatefold.hub.prefixes.orders': '/orders' };
  },
  async 'in front of a service'() {
    const { url } = await serveTeamGateway({ '/v3/api-docs': documentOf('orders'), '/login': twoCookies });
    return { 'gatefold.services.orders': url };
  },
};

async function openHub(properties) {
  const hub = await createHub({ cwd: tempFolder(), env: {}, properties, log: { write() {} } });
  onCleanup(() => hub.close());
  return hub;
}

describe.each(Object.keys(modes))('createHub %s', (mode) => {
  let hub;
  beforeAll(async () => {
    hub = await openHub(await modes[mode]());
  });

  describe.each([
    [4, express4],
    [5, express5],
  ])('in Express %i', (_, express) => {
    let send, relay, atRoot;
    beforeAll(async () => {
      const requireLogin = (request, response, next) =>
        request.headers.cookie?.includes('session=valid') ? next() : response.sendStatus(401);
      const own = (request, response) => response.json({ own: request.originalUrl, body: request.body });
      const app = express()
        .use(express.json(), express.urlencoded({ extended: true }), express.text())
        .use('/team/docs', requireLogin, hub)
        .use(own)
        .use((error, request, response, next) => response.status(error.status).send(error.message ?? next()));
      const { url } = await serve(app);
      send = (path, request) => call(url, path, { ...request, headers: { ...session, ...request?.headers } });
      relay = relayThrough(send, '/team/docs');
      atRoot = await serve(express().use(hub).use(own));
      await send('/team/docs/_gatefold/services?refresh=true');
    });

    test("serves the portal below its path, behind the app's login", async () => {
      expect((await send('/team/docs/doc.html', { headers: { cookie: '' } })).status).toBe(401);
      expect((await send('/team/docs/doc.html')).headers['content-type']).toContain('text/html');
      expect((await send('/team/docs')).headers.location).toBe('./docs/doc.html');
      expect((await send('/team/docs/')).headers.location).toBe('./doc.html');
      const [entry] = (await send('/team/docs/_gatefold/services')).json;
      expect(entry).toMatchObject({ status: 'up', documentUrl: '/team/docs/orders/v3/api-docs' });
      expect((await send(entry.documentUrl)).json.servers).toMatchObject([{ url: '/team/docs/orders' }]);
      expect((await send('/team/docs/swagger-ui/index.html')).status).toBe(200);
      expect((await send('/team/docs/_gatefold/export?format=markdown')).text).toContain('Read orders');
    });

    test("sends the portal's bytes past the parsers, without the app's session", async () => {
      const body = '{ "id": 1234567890123456789, oops';
      const headers = {
        'content-type': 'application/vnd.gatefold.relay',
        'x-relay-header-content-type': 'application/json',
      };
      const { json } = await relay('POST', '/orders/items?marked', { headers, body });

      expect(json).toMatchObject({ body, headers: { 'content-type': 'application/json' } });
      expect(json.headers).not.toHaveProperty('cookie');
    });

    test.each([
      ['application/json', '{"a":[1,"é"]}'],
      ['application/x-www-form-urlencoded', 'a=1&a=2&b%5Bc%5D=x+y'],
      ['text/plain', 'héllo'],
      ['application/octet-stream', 'unparsed'],
    ])('passes on a body of type %s', async (type, body) => {
      const request = { method: 'POST', headers: { 'content-type': type }, body };
      expect((await send('/team/docs/orders/items?marked', request)).json.body).toBe(body);
      expect((await relay('POST', '/orders/items?marked', request)).json.body).toBe(body);
    });

    test('refuses a number that the parser has rounded', async () => {
      const request = {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: '[9007199254740993]',
      };
      expect((await send('/team/docs/orders/items?marked', request)).text).toContain('ahead of that parser');
    });

    test('passes on every cookie of a reply', async () => {
      expect((await send('/team/docs/orders/login')).headers['set-cookie']).toEqual(['a=1', 'b=2']);
    });

    test("leaves the app's other routes alone, even when mounted at the root", async () => {
      const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"a":1}' };
      expect((await send('/team/docs/notes', request)).json).toEqual({
        own: '/team/docs/notes',
        body: { a: 1 },
      });
      for (const path of ['/', '/actuator/health', '/notes']) {
        expect((await call(atRoot.url, path)).json).toEqual({ own: path });
      }
      expect((await call(atRoot.url, '/doc.html')).status).toBe(200);
    });
  });
});

test("createHub with a login of its own asks for it at a service's path, and nowhere else", async () => {
  const login = { 'gatefold.docs.basic': { username: 'team', password: 'open' } };
  const hub = await openHub({ ...(await modes['beside a gateway']()), ...login });
  const { url } = await serve(
    express5()
      .use(hub)
      .use((_, response) => response.send('own')),
  );
  const headers = { authorization: `Basic ${btoa('team:open')}` };

  expect((await call(url, '/orders/items?marked')).status).toBe(401);
  expect((await call(url, '/orders/items?marked', { headers })).json.url).toBe('/orders/items?marked');
  expect((await call(url, '/notes')).text).toBe('own');
});

test('createHub with nothing to show says what is missing', async () => {
  await expect(openHub({})).rejects.toThrow('there is no application.yml');
  await expect(openHub({ 'gatefold.hub.gateway': 'gateway' })).rejects.toThrow('expected a URL');
});
