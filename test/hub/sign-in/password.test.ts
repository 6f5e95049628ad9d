import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startHub } from '../../catalog/hub.js';
import { serveService, swagger } from '../../catalog/services.js';
import { tempFolder } from '../../support/cleanup.js';
import { shiftClock } from '../../support/clock.js';
import { describeWith } from '../../support/needs.js';
import { startRedis } from '../../support/redis.js';
import { until } from '../../support/until.js';
import { json, startWithPassword } from './password-hub.js';

const basic = (pair) => ({ Authorization: `Basic ${btoa(pair)}` });
const browser = { 'User-Agent': 'Mozilla/5.0', Accept: 'text/html,*/*' };

let service;
beforeAll(async () => {
  service = await serveService({ '/v2/api-docs': swagger() });
});

const start = (config, options) => startWithPassword(service, config, options);

test('a browser gets a page and no Basic challenge, and a tool gets the challenge', async () => {
  const { call } = await start({ 'gatefold.docs.title': '<b>Shop</b>' });
  const page = await call('/doc.html', { headers: browser });
  const fromPage = await call('/_gatefold/services', {
    headers: { ...browser, Accept: '*/*', Referer: 'http://a/' },
  });
  const tool = await call('/doc.html', { headers: { 'User-Agent': 'Mozilla/5.0 PowerShell/7.4' } });

  expect(
    [page, fromPage, tool].map(({ status, headers }) => [status, headers['www-authenticate'].split(' ')[0]]),
  ).toEqual([
    [401, 'Cookie'],
    [401, 'Cookie'],
    [401, 'Basic'],
  ]);
  expect(page.text).toContain('<h1>&lt;b&gt;Shop');
  expect(fromPage.json.message).toContain('Sign in');
});

test('a session opens the hub and the documents behind routes, until it is ended', async () => {
  const { call, signIn, signOut, status } = await start();
  const cookie = await signIn();
  const paths = ['/doc.html', '/_gatefold/services', '/shop/v2/api-docs', '/shop/swagger-ui.html'];
  const statuses = () => Promise.all(paths.map((path) => status(cookie, path)));

  expect(await statuses()).toEqual([200, 200, 200, 200]);
  expect((await call('/_gatefold/session', { headers: cookie })).json).toEqual({
    via: 'password',
    name: 'docs',
    canSignIn: false,
    canSignOut: true,
  });
  for (const path of paths)
    expect((await call(path, { headers: cookie })).headers['cache-control']).toMatch(/private|no-store/);

  expect((await signOut(cookie)).status).toBe(204);
  expect(await statuses()).toEqual([401, 401, 401, 401]);
});

test('the cookie is for the hub alone: hidden from scripts, scoped to its path, and secure on https', async () => {
  const { post } = await start();
  const { headers } = await post({ root: 'https://example.test/docs/' });
  expect(headers['set-cookie']).toEqual([
    expect.stringMatching(
      /^gatefold-session=[\w-]{43}; Path=\/docs\/; Max-Age=43200; HttpOnly; SameSite=Lax; Secure$/,
    ),
  ]);
});

test('no service gets the cookie, directly or by the relay, and each keeps its own', async () => {
  const { call, signIn } = await start();
  const { Cookie } = await signIn();
  const relay = { 'X-Relay-Method': 'GET', 'X-Relay-Url': '/shop/cookies' };
  await call('/shop/cookies', { headers: { Cookie } });
  await call('/shop/cookies', { headers: { Cookie: `a=1; ${Cookie}; b=2` } });
  await call('/_gatefold/relay', { method: 'POST', headers: { ...relay, Cookie: `a=1; ${Cookie}` } });

  expect(service.requestsFor('/cookies').map(({ headers }) => headers.cookie)).toEqual([
    undefined,
    'a=1; b=2',
    'a=1',
  ]);
});

test('another site cannot use a session, sign in or sign out, but may link to the portal', async () => {
  const { url, post, signIn, signOut, status } = await start();
  const cookie = await signIn();
  const cases = [
    [{ 'Sec-Fetch-Site': 'cross-site' }, 401],
    [{ 'Sec-Fetch-Site': 'same-site', 'Sec-Fetch-Dest': 'script' }, 401],
    [{ 'Sec-Fetch-Site': 'same-site', 'Sec-Fetch-Dest': 'iframe', ...browser }, 401],
    [{ Origin: 'http://127.0.0.1:1' }, 401],
    [{ Origin: 'null' }, 401],
    [{ Referer: 'http://127.0.0.1:1/page' }, 401],
    [{ Referer: `${url}/doc.html` }, 200],
    [{ 'Sec-Fetch-Site': 'cross-site', 'Sec-Fetch-Dest': 'document' }, 200],
  ];
  for (const [headers, expected] of cases)
    expect([headers, await status({ ...cookie, ...headers })]).toEqual([headers, expected]);

  expect((await post({}, { 'Content-Type': 'text/plain' })).status).toBe(403);
  expect((await signOut({ ...cookie, 'Sec-Fetch-Site': 'cross-site' })).status).toBe(403);
  expect(await status(cookie)).toBe(200);
});

test.each([
  ['doc.html#/shop', '/doc.html#/shop'],
  ['//elsewhere.test/', '/doc.html'],
  ['javascript:alert(1)', '/doc.html'],
  ['\\\\elsewhere.test', '/doc.html'],
])('the way back for %s is %s', async (next, path) => {
  const { url, post } = await start();
  expect((await post({ next })).json.location).toBe(url + path);
});

test('a session holds for another process on the same data, and its sign-out does too', async () => {
  const folder = tempFolder();
  const first = await start({}, { folder });
  const cookie = await first.signIn();
  await first.gateway.close();
  const [second, third] = [await start({}, { folder }), await start({}, { folder })];

  expect([await second.status(cookie), await third.status(cookie)]).toEqual([200, 200]);
  const stored = readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => path.includes('sessions') && statSync(path).isFile())
    .map((path) => path + readFileSync(path, 'utf8'));
  expect(stored).toHaveLength(2);
  expect(stored.join()).not.toMatch(new RegExp(`docs|${cookie.Cookie.split(/[=.]/)[1]}`));

  await second.signOut(cookie);
  expect(await third.status(cookie)).toBe(401);
});

test('a replica that shares no store does not take the session', async () => {
  const [one, other] = [await start(), await start()];
  expect(await other.status(await one.signIn())).toBe(401);
});

describeWith('redis', 'replicas', () => {
  test('share sessions through Redis', async () => {
    const { port } = await startRedis();
    const config = { 'gatefold.store': 'redis', 'spring.data.redis': { host: '127.0.0.1', port } };
    const [one, other] = [await start(config), await start(config)];
    const cookie = await one.signIn();
    expect(await other.status(cookie)).toBe(200);
    await other.signOut(cookie);
    expect(await one.status(cookie)).toBe(401);
  });
});

test('a changed password ends the sessions of the old one', async () => {
  const { file, signIn, status } = await start();
  const cookie = await signIn();
  writeFileSync(file, readFileSync(file, 'utf8').replace('"secret"', '"another"'));
  await until(async () => (await status(cookie)) === 401);
  expect(await status(basic('docs:another'))).toBe(200);
});

test('an old password that is set again does not bring its sessions back', async () => {
  const { file, signIn, status } = await start();
  const cookie = await signIn();
  const original = readFileSync(file, 'utf8');
  const usesPassword = (password) => until(async () => (await status(basic(`docs:${password}`))) === 200);
  writeFileSync(file, original.replace('"secret"', '"another"'));
  await usesPassword('another');
  writeFileSync(file, original);
  await usesPassword('secret');
  expect([await status(cookie), await status(await signIn())]).toEqual([401, 200]);
});

test('nor does it after restarts', async () => {
  const folder = tempFolder();
  const first = await start({}, { folder });
  const cookie = await first.signIn();
  await first.gateway.close();
  const second = await start(
    { 'gatefold.docs.basic': { username: 'docs', password: 'another' } },
    { folder },
  );
  await second.gateway.close();
  expect(await (await start({}, { folder })).status(cookie)).toBe(401);
});

test('a session expires, and the next sign-in deletes it', async () => {
  const { folder, signIn, status } = await start({ 'gatefold.docs.session-timeout': '1s' });
  const sessions = () =>
    readdirSync(folder, { recursive: true }).filter((name) => /sessions-[\da-f]{9}/.test(name));
  const cookie = await signIn();
  const [first] = sessions();
  await until(async () => (await status(cookie)) === 401);
  await signIn();
  expect(sessions()).toEqual([expect.not.stringContaining(first)]);
});

test('a data folder that cannot be written locks nobody out', async () => {
  const { signIn, signOut, status } = await start(
    {},
    { properties: { 'gatefold.data-dir': join(tempFolder({ file: '' }), 'file') } },
  );
  const cookie = await signIn();
  expect(await status(cookie)).toBe(200);
  expect((await signOut(cookie)).status).toBe(204);
  expect(await status(cookie)).not.toBe(200);
});

describe('wrong passwords', () => {
  test('make their address wait, on the page and by Basic alike, but stop no session and no other address', async () => {
    const { call, post, signIn, status } = await start({
      'spring.cloud.gateway.trusted-proxies': '127\\.0\\.0\\.1',
    });
    const cookie = await signIn();
    const from = (address) => ({ 'X-Forwarded-For': address });
    expect((await post({ password: 'wrong' })).status).toBe(403);

    // However slow the machine, the wait soon outgrows the time between two tries.
    let guess = 0;
    await until(async () => {
      await status(
        { ...basic(`docs:${guess++}`), ...from(`2001:db8::${guess}`) },
        guess % 2 ? '/doc.html' : '/shop/swagger-ui.html',
      );
      const { status: right, headers } = await post({}, { ...json, ...from('2001:db8::ffff') });
      expect([right, headers['retry-after']]).toEqual([429, expect.stringMatching(/^\d+$/)]);
    });
    expect(guess).toBeGreaterThanOrEqual(5);
    expect(await status({ ...cookie, ...from('2001:db8::1') })).toBe(200);
    expect(await status({ ...basic('docs:secret'), ...from('10.0.0.2') })).toBe(200);
    expect(
      (await call('/shop/items', { headers: { ...basic('docs:own'), ...from('2001:db8::1') } })).status,
    ).toBe(200);
    await until(async () => (await status({ ...basic('docs:secret'), ...from('2001:db8::1') })) === 200);
  });

  test("count on ordinary traffic, where during a wait the service's answer tells nothing", async () => {
    const { call, status } = await start();
    const reachesService = async (pair) => {
      await call('/shop/orders', { headers: basic(pair) });
      return service.requestsFor('/orders').at(-1).headers.authorization !== undefined;
    };
    expect([await reachesService('docs:own'), await reachesService('docs:secret')]).toEqual([true, false]);

    let guess = 0;
    await until(async () => {
      expect(await reachesService(`docs:${guess++}`)).toBe(false);
      expect(await reachesService('docs:secret')).toBe(false);
      expect([await reachesService('docs:own'), await reachesService('shop:new')]).toEqual([true, true]);
      expect(await status(basic('docs:secret'))).toBe(429);
    });
  });

  test("do not count under another username, which is a service's business", async () => {
    const { status } = await start();
    for (let round = 0; round < 10; round++) await status(basic(`shop:${round}`), '/shop/items');
    expect(await status(basic('docs:secret'))).toBe(200);
  });

  test('make nobody wait longer when the clock is set back', async () => {
    const { signIn, status } = await start();
    const cookie = await signIn();
    await status(basic('docs:wrong'));
    shiftClock(-3600);
    expect([await status(basic('docs:secret')), await status(cookie)]).toEqual([200, 200]);
  });

  test('count once when a tool repeats one', async () => {
    const { status } = await start();
    for (let round = 0; round < 10; round++) expect(await status(basic('docs:old'))).toBe(401);
    expect(await status(basic('docs:secret'))).toBe(200);
  });
});

test('with no login there is nothing to sign in to', async () => {
  const { call } = await startHub([]);
  expect((await call('/_gatefold/session')).json).toEqual({
    via: 'none',
    canSignIn: false,
    canSignOut: false,
  });
  expect((await call('/_gatefold/sign-in')).status).toBe(404);
});
