import express from 'express';
import { createHub } from '../../../src/index.js';
import { signIn, signOut } from '../../hub/sign-in/browser.js';
import { openPage } from '../../support/browser.js';
import { onCleanup, tempFolder } from '../../support/cleanup.js';
import { startGateway } from '../../support/gateway.js';
import { call, serve } from '../../support/http.js';
import { describeWith } from '../../support/needs.js';
import { mountBehindNginx, startNginx } from '../../support/nginx.js';
import { until } from '../../support/until.js';
import { answering, answeringJson, documentOf, showing } from './set-up.js';

const ok = { responses: { 200: { description: 'OK' } } };
const upload = {
  content: { 'multipart/form-data': { schema: { properties: { note: { type: 'string', example: 'hi' } } } } },
};
const shop = documentOf({
  '/login': { post: ok },
  '/me': { get: { ...ok, summary: 'Who am I' } },
  '/old': { get: ok },
  '/notes': { post: { ...ok, summary: 'Add a note', requestBody: upload } },
  '/file': {
    get: {
      responses: { 200: { description: 'OK', headers: { 'X-Accel-Redirect': { example: '/private' } } } },
    },
  },
});
const stealing = `<script>
  try { document.title = 'got ' + localStorage.getItem('token'); } catch { document.title = 'refused'; }
</script>`;

/** A service with a cookie login. Below `prefix`, it stands for the team's gateway too. */
async function serveShop(prefix = '') {
  const received = [];
  const answers = {
    '/v3/api-docs': answeringJson(shop),
    '/login': answering({ 'set-cookie': `sid=ada; Path=${prefix}/; HttpOnly` }, 'in'),
    '/me': (response, { headers }) =>
      answeringJson({ hello: /sid=(\w+)/.exec(headers.cookie)?.[1] ?? 'stranger' })(response),
    '/old': answering({ location: `${prefix}/me` }, '', 302),
    '/notes': answeringJson({ saved: 'the note' }),
    '/page': answering({ 'content-type': 'text/html', 'clear-site-data': '"storage"' }, stealing),
    '/file': answering({ 'x-accel-redirect': '/private' }, 'public'),
  };
  const { url } = await serve(async (request, response) => {
    const path = request.url.slice(prefix.length);
    const body = Buffer.concat(await request.toArray()).toString();
    if (request.headers['user-agent'] !== 'Gatefold') received.push({ path, headers: request.headers, body });
    (answers[path] ?? answering({}, '', 404))(response, request);
  });
  return { url, received };
}

async function inExpress(properties, guard = (_request, _response, next) => next()) {
  const hub = await createHub({ cwd: tempFolder(), env: {}, properties, log: { write() {} } });
  onCleanup(() => hub.close());
  const app = express()
    .use('/docs', guard, hub)
    .get('/sign-in', (_request, response) => response.send('Sign in to the app'));
  return `${(await serve(app)).url}/docs`;
}

const direct = (service) => ({ 'gatefold.services.shop': service.url });
const beside = (gateway) => ({ 'gatefold.hub.gateway': gateway.url, 'gatefold.hub.prefixes.shop': '/shop' });
const standalone = async (config) => (await startGateway(config)).url;
const setUps = {
  'in hub mode': ['/shop', (service, more) => standalone({ ...beside(service), ...more })],
  'on a short route': ['', (service, more) => standalone({ ...direct(service), ...more })],
  'inside Express': ['', (service, more) => inExpress({ ...direct(service), ...more })],
  'inside Express, beside a gateway': [
    '/shop',
    (service, more) => inExpress({ ...beside(service), ...more }),
  ],
};

async function start(name, more) {
  const [prefix, open] = setUps[name];
  const service = await serveShop(prefix);
  return { service, root: await open(service, more) };
}

async function send(page, root, key) {
  await page.goto('about:blank');
  await page.goto(`${root}/doc.html#/shop/operation/${encodeURIComponent(key)}`);
  await page.getByRole('button', { name: 'Send', exact: true }).click();
  const reply = page.getByRole('region', { name: 'Reply' });
  await reply.locator('.reply-verdict .badge').first().waitFor();
  return reply;
}

describeWith('chromium', 'a service', () => {
  test.each(Object.keys(setUps))(
    "%s has a cookie login, and its page cannot read the portal's storage",
    async (name) => {
      const { root } = await start(name);
      const { page } = await openPage(`${root}/doc.html`);
      await page.evaluate(() => localStorage.setItem('token', 'secret'));
      await send(page, root, 'POST /login');
      await showing(await send(page, root, 'GET /me'), '"ada"');

      await page.goto(`${root}/shop/page`);
      expect(await page.title()).toBe('refused');
      await page.goto(`${root}/doc.html`);
      expect(await page.evaluate(() => localStorage.getItem('token'))).toBe('secret');
    },
  );

  test.each(['in hub mode', 'on a short route'])(
    "%s does not know the next reader by the last one's cookie",
    async (name) => {
      const { root } = await start(name, { 'gatefold.docs.basic': { username: 'team', password: 'open' } });
      const { page, context } = await openPage(`${root}/doc.html`);
      const endings = [() => context.clearCookies({ name: /^gatefold-session/ }), () => signOut(page)];
      await signIn(page, 'team', 'open');
      for (const end of endings) {
        await send(page, root, 'POST /login');
        await showing(await send(page, root, 'GET /me'), '"ada"');
        await end();
        if (end === endings[1])
          expect((await context.cookies()).filter(({ value }) => value === 'ada')).toEqual([]);
        await page.reload();
        await signIn(page, 'team', 'open');
        await showing(await send(page, root, 'GET /me'), '"stranger"');
      }
    },
  );

  test("inside Express gets neither the app's cookie nor its password, from Swagger UI or from a link", async () => {
    const service = await serveShop();
    const guard = (request, response, next) =>
      request.headers.authorization
        ? next()
        : response.set('WWW-Authenticate', 'Basic realm="app"').sendStatus(401);
    const root = await inExpress(direct(service), guard);
    const { page, context } = await openPage('about:blank', {
      httpCredentials: { username: 'app', password: 'pass' },
    });
    await context.addCookies([{ name: 'app', value: 'session', url: new URL(root).origin }]);
    await page.goto(`${root}/swagger-ui.html`);
    for (const [summary, reply] of [
      ['Who am I', 'stranger'],
      ['Add a note', 'the note'],
    ]) {
      const operation = page.locator('.opblock', { hasText: summary });
      await operation.getByText(summary).click();
      await operation.getByRole('button', { name: 'Try it out' }).click();
      await operation.getByRole('button', { name: 'Execute' }).click();
      await showing(operation.locator('.live-responses-table'), reply);
    }
    await page.goto(`${root}/shop/me`);

    expect(
      service.received.map(({ path, headers }) => [path, headers.cookie, headers.authorization]),
    ).toEqual(['/me', '/notes', '/me'].map((path) => [path, undefined, undefined]));
    const { headers, body } = service.received[1];
    const form = await new Response(body, {
      headers: { 'content-type': headers['content-type'] },
    }).formData();
    expect([...form]).toEqual([['note', 'hi']]);
  });

  test("inside Express is not said to have answered when the app's login has ended", async () => {
    let isSignedIn = true;
    const root = await inExpress(direct(await serveShop()), (_request, response, next) =>
      isSignedIn ? next() : response.redirect('/sign-in'),
    );
    const { page } = await openPage(`${root}/doc.html`);
    const reply = await send(page, root, 'GET /me');
    isSignedIn = false;
    await page.getByRole('button', { name: 'Send', exact: true }).click();
    await showing(reply, /login has ended|Sign in/);
    expect(await reply.locator('.reply-verdict .badge').count()).toBe(0);
  });

  describeWith('nginx', 'behind a sub-path', () => {
    test.each(['quiet', 'told'])('/%s keeps its login, and its redirects stay inside', async (folder) => {
      const gateway = await standalone({
        ...direct(await serveShop()),
        'spring.cloud.gateway.trusted-proxies': '127.0.0.1',
      });
      const root = `${(await mountBehindNginx(gateway)).url}/${folder}`;
      const { page } = await openPage(`${root}/doc.html`);
      await send(page, root, 'POST /login');
      const reply = await send(page, root, 'GET /old');
      await showing(reply, `A redirect to ${root}/shop/me was followed`);
      await showing(reply, '"ada"');
      expect((await fetch(`${root}/shop/old`)).url).toBe(`${root}/shop/me`);
    });
  });
});

describeWith('nginx', 'an nginx in front', () => {
  test('is steered neither by a mock nor by a service behind a hub', async () => {
    const { root } = await start('in hub mode');
    const { url } = await startNginx(
      `location / { proxy_pass ${root}; } location /private { internal; return 200 private; }`,
    );
    await until(async () => (await call(url, '/_gatefold/services')).json[0].status === 'up');
    const replies = [await call(url, '/_gatefold/mock/shop/file'), await call(url, '/shop/file')];
    expect(replies.map(({ status, text }) => [status, text])).toEqual([
      [200, ''],
      [200, 'public'],
    ]);
  });

  test("gets a cookie's path below the sub-path of gatefold.public-url", async () => {
    const gateway = await standalone({
      ...direct(await serveShop()),
      'gatefold.public-url': 'https://docs.test/quiet',
    });
    const { headers } = await call((await mountBehindNginx(gateway)).url, '/quiet/shop/login', {
      method: 'POST',
    });
    expect(headers['set-cookie']).toEqual(['sid=ada; Path=/quiet/shop; HttpOnly']);
  });
});
