import { signIn, signInWithProvider } from '../../hub/sign-in/browser.js';
import { startProvider } from '../../hub/sign-in/provider.js';
import { describeWith } from '../../support/needs.js';
import { answering, answeringJson, documentOf, serveServices, showing } from './set-up.js';

const apiKey = (location, name) => ({ type: 'apiKey', in: location, name });
const needing = (name) => ({ get: { security: [{ [name]: [] }] } });

const shop = documentOf(
  {
    '/inherits': { get: {} },
    '/login': { post: { security: [] } },
    '/by-key': needing('key'),
    '/by-query': needing('query'),
    '/by-cookie': needing('cookie'),
    '/by-basic': needing('basic'),
  },
  {
    security: [{ jwt: [] }],
    components: {
      securitySchemes: {
        jwt: { type: 'http', scheme: 'bearer' },
        key: apiKey('header', 'X-Key'),
        query: apiKey('query', 'k'),
        cookie: apiKey('cookie', 'sid'),
        basic: { type: 'http', scheme: 'basic' },
      },
    },
  },
);
const blog = documentOf(
  { '/posts': needing('key') },
  { components: { securitySchemes: { key: apiKey('header', 'X-Key') } } },
);

let logins = 0;
const answers = {
  '/login': (response) =>
    answeringJson({ code: 0, data: { user: 'ada', accessToken: `token-${++logins}` } })(response),
  '/by-basic': answering({ 'www-authenticate': 'Basic realm="shop"' }, 'Wrong password', 401),
};

const section = ({ dialog }, name) => dialog.getByRole('region', { name, exact: true });

/** Opens the dialog, fills `{ scheme: { label: text } }`, and closes it. */
async function authorize(portal, schemes, more = async () => {}) {
  await portal.click('Authorize');
  for (const [name, fields] of Object.entries(schemes)) {
    for (const [label, text] of Object.entries(fields))
      await portal.field(label, section(portal, name)).fill(text);
  }
  await more();
  await portal.click('Done');
}

describeWith('chromium', 'credentials', () => {
  let hub;
  beforeAll(async () => {
    hub = await serveServices({ shop, blog }, { answers });
  });

  test("follow the root's security unless the operation has its own, and are shown before they go", async () => {
    const portal = await hub.open('shop', 'GET /inherits');
    const { form, reply, send, visit } = portal;
    await showing(form, 'Needs jwt');
    await authorize(portal, {
      jwt: { Token: 'secret-token' },
      key: { Key: 'K' },
      query: { Key: 'a&b' },
      cookie: { Key: 'S' },
      basic: { Username: 'ada', Password: 'pw' },
    });
    await showing(form, 'Authorization: Bearer sec••••••');

    const sent = [];
    for (const key of [
      'POST /login',
      'GET /inherits',
      'GET /by-key',
      'GET /by-query',
      'GET /by-cookie',
      'GET /by-basic',
    ]) {
      await visit('shop', key);
      const { url, headers } = await send();
      sent.push([url, headers.authorization, headers['x-key'], headers.cookie].filter(Boolean).join(' '));
    }
    expect(sent).toEqual([
      '/login',
      '/inherits Bearer secret-token',
      '/by-key K',
      '/by-query?k=a%26b',
      '/by-cookie sid=S',
      `/by-basic Basic ${btoa('ada:pw')}`,
    ]);
    await showing(reply, 'Wrong password');
    expect(portal.errors).toEqual([]);
  });

  test('and default headers stay with their service until they are shared', async () => {
    const portal = await hub.open('shop', 'GET /by-key');
    const { dialog, field, click, send, visit } = portal;
    const seenBy = async (service, key) => {
      await visit(service, key);
      const { headers } = await send();
      return [headers['x-key'], headers['x-tenant']];
    };
    await authorize(portal, { key: { Key: 'K' } }, async () => {
      await click('Add a default header or parameter');
      await field('Name', dialog).fill('X-Tenant');
      await field('Value', dialog).fill('north');
    });

    expect(await seenBy('blog', 'GET /posts')).toEqual([undefined, undefined]);
    await authorize(portal, {}, async () => {
      expect(await field('Key', dialog).inputValue()).toBe('');
      expect(await section(portal, 'jwt').count()).toBe(0);
    });
    expect(await seenBy('shop', 'GET /by-key')).toEqual(['K', 'north']);
    await authorize(portal, {}, async () => {
      for (const name of ['key', 'With every request'])
        await section(portal, name).getByLabel('Share with all').check();
    });
    expect(await seenBy('blog', 'GET /posts')).toEqual(['K', 'north']);
  });

  test('outlive the tab only while the user asks for it', async () => {
    const portal = await hub.open('shop', 'GET /inherits');
    const onDevice = () => portal.page.evaluate(() => JSON.stringify(localStorage));
    const keep = portal.dialog.getByLabel('Keep after this tab closes');
    await authorize(portal, { jwt: { Token: 'secret-token' } });
    await portal.page.reload();
    expect((await portal.send()).headers.authorization).toBe('Bearer secret-token');
    expect(await onDevice()).not.toContain('secret-token');

    await authorize(portal, {}, () => keep.check());
    const later = await portal.context.newPage();
    await later.goto(portal.page.url());
    await showing(later, 'With jwt');
    await authorize(portal, {}, () => keep.uncheck());
    expect(await onDevice()).not.toContain('secret-token');
  });

  test('can be picked from a login reply, and are renewed by the next login', async () => {
    const { dialog, click, send, visit, reply } = await hub.open('shop', 'POST /login');
    await send();
    await click('Take a token');
    expect(await dialog.getByRole('radio', { name: 'data.accessToken' }).isChecked()).toBe(true);
    await click('Use this token');
    await visit('shop', 'GET /inherits');
    expect((await send()).headers.authorization).toBe(`Bearer token-${logins}`);

    await visit('shop', 'POST /login');
    await send();
    await showing(reply, `token-${logins}`);
    await reply.getByRole('button', { name: 'Take a token' }).waitFor();
    await visit('shop', 'GET /inherits');
    expect((await send()).headers.authorization).toBe(`Bearer token-${logins}`);
  });

  test("never include the documentation's login, which outlasts a service's refusal", async () => {
    const config = { 'gatefold.docs.basic': { username: 'docs', password: 'secret' } };
    const locked = await serveServices({ shop }, { config, answers });
    const portal = await locked.open('shop', 'GET /inherits');
    await signIn(portal.page, 'docs', 'secret');
    const { headers } = await portal.send();
    expect([headers.authorization, headers.cookie]).toEqual([undefined, undefined]);

    await authorize(portal, { basic: { Username: 'ada', Password: 'pw' }, cookie: { Key: 'S' } });
    await portal.visit('shop', 'GET /by-basic');
    expect((await portal.send()).headers.authorization).toBe(`Basic ${btoa('ada:pw')}`);
    await showing(portal.reply, 'Wrong password');
    await portal.visit('shop', 'GET /by-cookie');
    expect((await portal.send()).headers.cookie).toBe('sid=S');
  });

  test("include the token of the reader's sign-in where a service is to get it, and the form says so", async () => {
    const provider = await startProvider();
    const config = { ...provider.config, 'gatefold.docs.services.shop.reader-token': true };
    const locked = await serveServices({ shop, blog }, { config });
    await provider.allow(locked.url);
    const portal = await locked.open('shop', 'GET /inherits');
    await signInWithProvider(portal.page, 'ada');
    await showing(portal.form, 'With your sign-in');
    expect(await provider.ownerOf((await portal.send()).headers.authorization)).toBe('ada');

    await authorize(portal, { jwt: { Token: 'typed' } });
    await showing(portal.form, 'With jwt');
    expect((await portal.send()).headers.authorization).toBe('Bearer typed');
    await portal.visit('blog', 'GET /posts');
    expect((await portal.send()).headers.authorization).toBeUndefined();
  });
});
