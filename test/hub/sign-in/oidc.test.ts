import { generateKeyPair } from 'jose';
import { route, startHub } from '../../catalog/hub.js';
import { serveService, swagger } from '../../catalog/services.js';
import { seriousViolations } from '../../support/accessibility.js';
import { openPage } from '../../support/browser.js';
import { shiftClock } from '../../support/clock.js';
import { describeWith } from '../../support/needs.js';
import { mountBehindNginx } from '../../support/nginx.js';
import { fetchIn, relayIn, signIn, signInWithProvider, signOut } from './browser.js';
import { startManualExample } from './manual-example.js';
import { client, startProvider } from './provider.js';

let provider, shop, blog, hub;
beforeAll(async () => {
  provider = await startProvider();
  [shop, blog] = [
    await serveService({ '/v2/api-docs': swagger() }),
    await serveService({ '/v2/api-docs': swagger() }),
  ];
  hub = await start();
});

async function start(config) {
  const started = await startHub([route('shop', shop), route('blog', blog)], {
    ...provider.config,
    'gatefold.docs.basic': { username: 'docs', password: 'secret' },
    'gatefold.docs.services.shop.reader-token': true,
    ...config,
  });
  await provider.allow(started.url);
  return started;
}

async function openAs(account, url = `${hub.url}/doc.html`) {
  const opened = await openPage(url);
  await signInWithProvider(opened.page, account);
  return opened;
}

const sessionIn = async (page) => (await fetchIn(page, '_gatefold/session')).json;
const lastToken = (service) => service.received.at(-1).headers.authorization;

describe('a bearer token', () => {
  const callWith = async (token, path = '/_gatefold/session') =>
    hub.call(path, { headers: { Authorization: `Bearer ${await token}` } });

  test('of the issuer, for this audience, opens the documentation and goes no further', async () => {
    expect((await callWith(provider.token({ name: 'A tool' }))).json).toMatchObject({
      via: 'oidc',
      name: 'A tool',
      canSignOut: false,
    });
    expect((await callWith(provider.token(), '/blog/swagger-ui.html')).status).toBe(200);
    expect(lastToken(blog)).toBeUndefined();
  });

  test('is left alone on ordinary traffic', async () => {
    await callWith('own', '/blog/items');
    expect(lastToken(blog)).toBe('Bearer own');
  });

  test.each([
    ['another audience', () => provider.token({ aud: 'orders' })],
    ['another issuer', () => provider.token({ iss: 'http://127.0.0.1:1' })],
    ['its time over', () => provider.token({ exp: 1 })],
    ['another key', async () => provider.token({}, (await generateKeyPair('RS256')).privateKey)],
    [
      'no signature',
      async () => `${btoa('{"alg":"none"}').replaceAll('=', '')}.${(await provider.token()).split('.')[1]}.`,
    ],
  ])('with %s is refused', async (_, make) => {
    const { status, headers } = await callWith(make());
    expect([status, headers['www-authenticate']]).toEqual([401, expect.stringContaining('invalid_token')]);
  });
});

describeWith(['chromium', 'nginx'], 'signing in', () => {
  test('with the password says what is wrong, and then shows the page that was asked for', async () => {
    const { page, errors } = await openPage(`${hub.url}/doc.html#/shop`);
    await page.getByLabel('Username').fill('docs');
    await page.getByLabel('Password').fill('wrong');
    await page.keyboard.press('Enter');
    await page.getByRole('alert').getByText('is wrong').waitFor();
    expect(await seriousViolations(page)).toEqual([]);

    await signIn(page, 'docs', 'secret');
    await page.getByText('/items').first().waitFor();
    expect([page.url(), errors]).toEqual([`${hub.url}/doc.html#/shop`, []]);
  });

  test("as in the manual's example shows each of two accounts the services of its role", async () => {
    const example = await startManualExample(provider.url, client['client-secret']);
    await provider.allow(example.url);
    const [ada, bob] = [await example.visitAs('ada'), await example.visitAs('bob')];

    expect([ada.services, bob.services]).toEqual([['payroll', 'shop'], ['shop']]);
    expect(await provider.ownerOf(bob.authorization)).toBe('bob');
  });

  test.each(['quiet', 'told'])(
    'with the provider comes back to the page, under the sub-path /%s',
    async (folder) => {
      const root = `${(await mountBehindNginx(hub.url)).url}/${folder}`;
      await provider.allow(root);
      const { page, context } = await openAs('ada', `${root}/doc.html#/shop`);

      expect(page.url()).toBe(`${root}/doc.html#/shop`);
      expect(await sessionIn(page)).toEqual({
        via: 'oidc',
        name: 'Ada',
        subject: expect.any(String),
        canSignIn: false,
        canSignOut: true,
      });
      const own = (await context.cookies()).filter(({ name }) => name.startsWith('gatefold'));
      expect(own).toMatchObject([{ path: `/${folder}/`, httpOnly: true }]);
    },
  );

  test('after a sign-out, the provider asks again, and another account has its own roles', async () => {
    const { page } = await openAs('ada');
    await signOut(page);
    await page.reload();
    await signInWithProvider(page, 'bob');

    expect((await sessionIn(page)).name).toBe('Bob');
    expect(hub.logs.flatMap(({ reader }) => reader ?? []).slice(-2)).toMatchObject([
      { name: 'Ada', roles: ['staff'] },
      { name: 'Bob', roles: ['partner'] },
    ]);
  });

  test("a provider's answer counts once, and only in the browser that asked for it", async () => {
    const { page } = await openPage(`${hub.url}/doc.html`);
    const asked = page.waitForRequest(/sign-in\/callback\?/);
    await signInWithProvider(page, 'ada');
    const callback = await asked;
    const { pathname, search } = new URL(callback.url());
    const { cookie } = await callback.allHeaders();

    const replies = [
      await hub.call(pathname + search),
      await hub.call(pathname + search, { headers: { cookie } }),
    ];
    expect(replies.map(({ status }) => status)).toEqual([400, 502]);
    expect(replies.flatMap(({ headers }) => headers['set-cookie']).join()).not.toContain('gatefold-session');
  });

  test('a refusal, a wrong secret and a provider that is down are each told, and the next try works', async () => {
    const mistyped = await start({
      'gatefold.docs.oidc': { ...provider.config['gatefold.docs.oidc'], 'client-secret': 'no' },
    });
    const { page } = await openPage(`${mistyped.url}/doc.html`);
    provider.isDown = true;
    await page.getByRole('button', { name: 'your account' }).click();
    await page.getByRole('alert').getByText('cannot be used').waitFor();
    provider.isDown = false;

    await signInWithProvider(page, 'nobody');
    await page.getByRole('alert').getByText('access_denied').waitFor();
    await signInWithProvider(page, 'ada');
    await page.getByRole('alert').getByText('cannot be used').waitFor();
    expect(mistyped.logs.at(-1).msg).toMatch(/invalid_client|client-secret/);
  });
});

describeWith('chromium', "the reader's token", () => {
  test('goes with Send to the services that are to get it, and with nothing else', async () => {
    const { page } = await openAs('ada');
    const sent = async (service, call) => {
      expect((await call).status).toBe(200);
      const token = service.received.findLast(({ url }) => url === '/mine').headers.authorization;
      return token && ((await provider.ownerOf(token)) ?? token);
    };

    expect(await sent(shop, relayIn(page, '/shop/mine'))).toBe('ada');
    expect(await sent(shop, fetchIn(page, 'shop/mine'))).toBeUndefined();
    expect(
      await sent(shop, relayIn(page, '/shop/mine', { 'X-Relay-Header-Authorization': 'Bearer typed' })),
    ).toBe('Bearer typed');
    expect(await sent(blog, relayIn(page, '/blog/mine'))).toBeUndefined();
  });

  test('goes through their gateway in hub mode, but to no other environment', async () => {
    const theirs = await startHub([route('shop', shop)]);
    const beside = await start({
      'gatefold.hub.gateway': theirs.url,
      'gatefold.docs.environments.test': theirs.url,
    });
    const { page } = await openAs('bob', `${beside.url}/doc.html`);
    const sent = async (headers) => {
      await relayIn(page, '/shop/items', headers);
      return shop.received.findLast(({ method, url }) => method === 'GET' && url === '/items').headers;
    };

    const { authorization, cookie } = await sent();
    expect([await provider.ownerOf(authorization), cookie]).toEqual(['bob', undefined]);
    expect(await sent({ 'X-Relay-Environment': 'test' })).not.toHaveProperty('authorization');
  });

  test('is renewed when the clock was set back, since its age is then unknown', async () => {
    const { page } = await openAs('ada');
    const before = provider.renewals;
    shiftClock(-20);
    expect((await relayIn(page, '/shop/items')).status).toBe(200);
    expect(provider.renewals - before).toBe(1);
  });

  test('is renewed when it runs out, and the session ends when the provider will not', async () => {
    provider.tokenSeconds = 9;
    const { page } = await openAs('ada');
    provider.tokenSeconds = 3600;
    const before = provider.renewals;
    await Promise.all([1, 2, 3].map(() => relayIn(page, '/shop/renewed')));
    const tokens = shop.requestsFor('/renewed').map(({ headers }) => headers.authorization);
    expect([provider.renewals - before, tokens.length, new Set(tokens).size]).toEqual([1, 3, 1]);

    provider.tokenSeconds = 9;
    const other = await openAs('bob');
    provider.tokenSeconds = 3600;
    await provider.endGrants();
    expect((await relayIn(other.page, '/shop/ended')).json.message).toContain('Sign in again');
    expect((await fetchIn(other.page, '_gatefold/services')).status).toBe(401);
    expect(shop.requestsFor('/ended')).toEqual([]);
  });
});
