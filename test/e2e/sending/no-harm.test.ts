import { readFileSync } from 'node:fs';
import { describeWith } from '../../support/needs.js';
import { until } from '../../support/until.js';
import {
  answering,
  answeringJson,
  contentOf,
  documentOf,
  objectOf,
  serveServices,
  showing,
  string,
} from './set-up.js';

const old = JSON.parse(readFileSync(new URL('stored-by-0.1.json', import.meta.url), 'utf8'));

const securedBy = (scheme) => ({
  security: [{ login: [] }],
  components: { securitySchemes: { login: scheme } },
});
const inPath = (name, rest = {}) => ({ name, in: 'path', required: true, schema: string, ...rest });
const withCookie = { parameters: [{ name: 'theme', in: 'cookie', schema: string }] };

const shop = documentOf(
  {
    '/orders': { post: {} },
    '/slow': { post: {} },
    '/moved': { get: {} },
    '/taken': { get: {} },
    '/users/{id}': { get: { parameters: [inPath('id'), ...withCookie.parameters] } },
    '/login': { post: { security: [] } },
    '/auth/login': { post: withCookie },
    '/auth/me': { get: withCookie },
    '/elsewhere': { get: withCookie },
    '/broken': { get: {} },
    '/sessions/{sessionId}': { delete: { parameters: [inPath('sessionId', { example: '1' })] } },
    '/v1/{name=shelves/*}': { get: { parameters: [inPath('name')] } },
    '/upload': { post: { requestBody: contentOf('multipart/form-data', objectOf({ note: string })) } },
  },
  securedBy({ type: 'http', scheme: 'bearer' }),
);
const fox = documentOf(
  { '/items': { get: {} } },
  securedBy({ type: 'apiKey', in: 'header', name: 'Authorization' }),
);
const bare = documentOf({ '/items': { get: {} } });

const malformed = '{"a": 1, "b" 2, "c": x: y, "lost": }';
const waiting = [];
let logins = 0;
const answers = {
  '/slow': (response) => waiting.push(response),
  '/moved': answering({ location: '/bare/items' }, '', 302),
  '/login': (response) => answeringJson({ token: `token-${++logins}` })(response),
  '/auth/login': answering({ 'set-cookie': ['sid=abc; Path=/shop/auth; HttpOnly', 'step=2'] }, 'in'),
  '/broken': answeringJson(malformed),
};

const routes = (urls) => [
  { id: 'taker', uri: urls.bare, predicates: ['Path=/shop/taken,/shop/users/admin'] },
  ...['fox', 'fox-canary'].map((id) => ({
    id,
    uri: urls.fox,
    predicates: ['Path=/fox/**', 'Weight=fox, 1'],
    filters: ['StripPrefix=1'],
  })),
  {
    id: 'strict',
    uri: urls.strict,
    predicates: ['Path=/strict/**', 'Header=X-Version, v2', 'Query=tenant, acme'],
    filters: ['StripPrefix=1'],
  },
];

describeWith('chromium', 'the form does no harm:', () => {
  let hub;
  beforeAll(async () => {
    hub = await serveServices({ shop, fox, bare, strict: bare, chat: old.document }, { answers, routes });
  });
  const receivedAt = (url) => hub.received.filter((each) => each.url === url);

  async function enterToken({ click, field, dialog }, token, { label = 'Token', isShared = false } = {}) {
    await click('Authorize');
    await field(label, dialog).fill(token);
    await dialog.getByLabel('Share with all').setChecked(isShared);
    await click('Done');
  }

  test('a double click posts once, and so does Enter while the reply is awaited', async () => {
    const { form, reply, send, visit } = await hub.open('shop', 'POST /orders');
    const button = form.getByRole('button', { name: 'Send' });
    // The reply comes between the two clicks.
    await send();
    await button.dispatchEvent('click', { detail: 2 });
    await visit('shop', 'POST /slow');
    await button.dblclick();
    await button.press('Enter');
    await button.press('Control+Enter');
    await until(() => waiting.length > 0);
    waiting[0].end('done');
    await showing(reply, 'done');
    expect([receivedAt('/orders').length, receivedAt('/slow').length]).toEqual([1, 1]);
  });

  test('a token goes neither where a redirect leads, nor to the route that takes an operation', async () => {
    const portal = await hub.open('shop', 'GET /moved');
    const { form, reply, click, send, visit } = portal;
    await enterToken(portal, 'secret-token');
    expect((await send()).headers).toMatchObject({ authorization: 'Bearer secret-token' });
    await showing(reply, /^302$/);
    await reply.getByRole('link', { name: `${hub.url}/bare/items` }).waitFor();
    expect(receivedAt('/items')).toEqual([]);
    expect(
      Object.keys(receivedAt('/moved')[0].headers).filter((name) => /gatefold|relay/.test(name)),
    ).toEqual([]);

    await visit('shop', 'GET /taken');
    await click('Send');
    await showing(form, 'another service may receive the request');
    const taken = await send('Send anyway');
    expect([taken.service, taken.headers.authorization, receivedAt('/shop/taken').length]).toEqual([
      'bare',
      undefined,
      1,
    ]);

    await visit('shop', 'GET /v1/{name}');
    await portal.field('name').fill('../../bare/items');
    await click('Send');
    await showing(form, 'may reach another service');
    expect(await form.innerText()).not.toContain('Authorization');
  });

  test('a typed value takes a token to another route only on purpose, and a canary is no other route', async () => {
    const portal = await hub.open('shop', 'GET /users/{id}');
    const { reply, field, click, send, visit } = portal;
    await enterToken(portal, 'secret-token', { isShared: true });
    for (const theme of ['', 'dark']) {
      await field('theme').fill(theme);
      await field('id').fill('7');
      expect((await send()).url).toBe('/users/7');
      await field('id').fill('admin');
      await field('id').press('Enter');
      await showing(reply, 'Nothing was sent');
    }
    expect(receivedAt('/shop/users/admin')).toEqual([]);
    await click('Send it there, with the credentials');
    await showing(reply, /^200$/);
    expect(receivedAt('/shop/users/admin')).toHaveLength(1);

    await visit('fox', 'GET /items');
    expect((await send()).headers.authorization).toBe('Bearer secret-token');
  });

  test('a shared token crosses between bearer, an Authorization key and no scheme at all', async () => {
    const portal = await hub.open('shop', 'POST /orders');
    const tokenAt = async (service, key) => {
      await portal.visit(service, key);
      return (await portal.send()).headers.authorization;
    };
    await enterToken(portal, 'from-shop', { isShared: true });
    expect([await tokenAt('fox', 'GET /items'), await tokenAt('bare', 'GET /items')]).toEqual(
      Array(2).fill('Bearer from-shop'),
    );
    await showing(portal.form, 'With login from shop');

    await portal.visit('shop', 'POST /orders');
    await enterToken(portal, '');
    await portal.visit('fox', 'GET /items');
    await enterToken(portal, 'Bearer from-fox', { label: 'Key', isShared: true });
    expect(await tokenAt('shop', 'POST /orders')).toBe('Bearer from-fox');
  });

  test('a token rule shares the next token too, until the sharing is turned off', async () => {
    const { page, dialog, reply, form, click, send, visit } = await hub.open('shop', 'POST /login');
    async function logInAfresh() {
      await page.evaluate(() => sessionStorage.clear());
      await page.reload();
      await send();
      await reply.getByRole('button', { name: 'Take a token' }).waitFor();
      await visit('fox', 'GET /items');
      const { authorization } = (await send()).headers;
      await visit('shop', 'POST /login');
      return authorization;
    }
    await send();
    await click('Take a token');
    await dialog.getByLabel('Share with all').check();
    await click('Use this token');
    expect(await logInAfresh()).toBe(`Bearer token-${logins}`);

    await click('Authorize');
    await dialog.getByLabel('Share with all').uncheck();
    await click('Done');
    await form.waitFor();
    expect(await logInAfresh()).toBeUndefined();
  });

  test('a token loses its green badge when it expires', async () => {
    const portal = await hub.open('shop', 'POST /orders');
    const { page, form, dialog, click } = portal;
    await page.clock.install();
    const claims = Buffer.from(JSON.stringify({ exp: Math.round(Date.now() / 1000) + 3600 })).toString(
      'base64url',
    );
    await enterToken(portal, `eyJhbGciOiJIUzI1NiJ9.${claims}.c2ln`);
    await showing(form, 'With login');
    await click('Authorize');
    await showing(dialog.locator('.badge.success'), 'Set');
    await until(async () => {
      await page.clock.fastForward('02:00:00');
      return dialog.locator('.badge.warning', { hasText: 'Expired' }).isVisible();
    });
    await showing(form, 'login has expired');
  });

  test("a service's cookies go with calls below their path only", async () => {
    const { form, field, send, visit } = await hub.open('shop', 'POST /auth/login');
    await send();
    const cookiesAt = async (key) => {
      await visit('shop', key);
      await field('theme').fill('dark');
      return (await send()).headers.cookie.split('; ').sort();
    };
    expect(await cookiesAt('GET /auth/me')).toEqual(['sid=abc', 'step=2', 'theme=dark']);
    expect(await cookiesAt('GET /elsewhere')).toEqual(['theme=dark']);
    await form.getByRole('tab', { name: 'curl' }).click();
    await showing(form, 'go with Send but are not in the code');
  });

  test('an empty multipart form, a path with a slash and what a route requires all arrive', async () => {
    const { form, field, send, visit } = await hub.open('shop', 'POST /upload');
    const { headers, body } = await send();
    const parsed = await new Response(body, {
      headers: { 'content-type': headers['content-type'] },
    }).formData();
    expect([headers['content-type'].split(';')[0], [...parsed]]).toEqual(['multipart/form-data', []]);

    await visit('shop', 'GET /v1/{name}');
    await field('name').fill('shelves/a b');
    expect((await send()).url).toBe('/v1/shelves/a%20b');

    await visit('strict', 'GET /items');
    expect(await send()).toMatchObject({ url: '/items?tenant=acme', headers: { 'x-version': 'v2' } });
    await form.getByRole('tab', { name: 'curl' }).click();
    await showing(form, /items\?tenant=acme[^]*X-Version: v2/);
  });

  test('malformed JSON is shown as it came', async () => {
    const { reply, send } = await hub.open('shop', 'GET /broken');
    await send();
    await showing(reply, 'This is not valid JSON');
    expect(await reply.getByRole('group', { name: 'Reply body' }).innerText()).toBe(malformed);
  });

  test('a saved request names what it leaves out and asks for it, also after a middle click', async () => {
    const { page, context, dialog, field, click, send } = await hub.open(
      'shop',
      'DELETE /sessions/{sessionId}',
    );
    for (const value of ['42', 'a-long-secret']) {
      await field('sessionId').fill(value);
      await click('Save this request');
      await field('Name', dialog).fill(`End ${value.length}`);
      expect(/Left out.*sessionId/.test(await dialog.innerText())).toBe(value !== '42');
      await click('Save', dialog);
    }
    await send();
    await page.goto(`${hub.url}/doc.html#/shop/requests`);
    async function inNewTab(link) {
      const [tab] = await Promise.all([context.waitForEvent('page'), link.click({ button: 'middle' })]);
      return [
        await field('sessionId', tab).inputValue(),
        await tab.getByText('so fill in: sessionId').count(),
      ];
    }
    expect(await inNewTab(page.getByRole('link', { name: 'End 2' }))).toEqual(['42', 0]);
    expect(await inNewTab(page.getByRole('link', { name: 'End 13' }))).toEqual(['', 1]);
    expect(await inNewTab(page.getByRole('region', { name: 'History' }).getByRole('link'))).toEqual([
      'a-long-secret',
      0,
    ]);
  });

  test('what version 0.1 stored still opens, and the values that it lost are asked for', async () => {
    const { page, form, field, click, send, typeBody, errors } = await hub.open('chat', 'GET /rooms');
    await page.evaluate((stored) => {
      Object.assign(localStorage, stored.localStorage);
      Object.assign(sessionStorage, stored.sessionStorage);
    }, old);
    await page.reload();
    const rooms = { url: '/rooms?topic=%E8%8C%B6', headers: { authorization: 'Bearer old-token' } };
    expect(await send()).toMatchObject(rooms);
    async function replay(name) {
      await page.goto(`${hub.url}/doc.html#/chat/requests`);
      await page.getByRole('link', { name }).click();
    }

    await replay('Tea rooms');
    expect(await send()).toMatchObject(rooms);

    await replay(/End 42.*\{sessionId\}.*Asks for sessionId/);
    await click('Send');
    await showing(form, 'so fill in: sessionId');
    expect(await form.getByText('Send anyway').count()).toBe(0);
    await field('sessionId').fill('42');
    expect(await send()).toMatchObject({ method: 'DELETE', url: '/sessions/42' });
    expect(
      hub.received.filter(({ service, method }) => service === 'chat' && method === 'DELETE'),
    ).toHaveLength(1);

    await replay('Short answer');
    await showing(form, 'so fill in: max_tokens');
    await typeBody('{"max_tokens":100}');
    expect(String((await send()).body)).toBe('{"max_tokens":100}');
    expect(errors).toEqual([]);
  });
});
