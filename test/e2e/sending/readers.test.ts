import { signIn } from '../../hub/sign-in/browser.js';
import { describeWith } from '../../support/needs.js';
import { until } from '../../support/until.js';
import { documentOf, serveServices, showing } from './set-up.js';

const shop = documentOf(
  { '/items': { get: {} }, '/margins': { get: { tags: ['Internal'] } } },
  {
    security: [{ login: [] }],
    components: { securitySchemes: { login: { type: 'http', scheme: 'bearer' } } },
  },
);
const logins = {
  'gatefold.docs.basic': { username: 'staff', password: 'staff-password' },
  'knife4j.basic': { enable: true, username: 'partner', password: 'partner-password' },
};
const storedIn = (page) => page.evaluate(() => JSON.stringify([sessionStorage, localStorage]));

describeWith('chromium', 'two readers at one browser', () => {
  let hub;
  beforeAll(async () => {
    hub = await serveServices({ shop }, { config: logins });
  });

  /** A tab in which the staff has entered a token and sent a request. */
  async function staffTab({ keeps = false } = {}) {
    const portal = await hub.open('shop', 'GET /items');
    const { page, dialog, click, send } = portal;
    await signIn(page, 'staff', 'staff-password');
    await click('Authorize');
    await dialog.getByLabel('Token', { exact: true }).fill('staff-token');
    if (keeps) await dialog.getByLabel('Keep after this tab closes').check();
    await click('Done');
    expect((await send()).headers.authorization).toBe('Bearer staff-token');
    return portal;
  }

  async function signInElsewhere({ context }, name, next) {
    const other = await context.newPage();
    await other.goto(`${hub.url}/_gatefold/sign-in?next=${next}`);
    await signIn(other, name, `${name}-password`);
    await other.waitForURL(`**/${next}`);
    return other;
  }

  test('signing out in one tab empties the others, and what was kept on the device', async () => {
    const portal = await staffTab({ keeps: true });
    const other = await portal.context.newPage();
    await other.goto(`${hub.url}/doc.html`);
    await other.getByRole('button', { name: 'Sign out' }).click();
    await portal.page.getByLabel('Password').waitFor();
    expect(await storedIn(portal.page)).not.toMatch(/staff-token|items/);
  });

  test("another reader's sign-in takes the token and the history from a tab that is open", async () => {
    const portal = await staffTab();
    await signInElsewhere(portal, 'partner', 'doc.html');
    await showing(portal.page.locator('.account'), 'partner');
    expect(await storedIn(portal.page)).not.toMatch(/staff-token|sent-requests/);
    expect((await portal.send()).headers.authorization).toBeUndefined();
  });

  test('Send holds back the token of the last reader, even if nothing told the tab', async () => {
    const portal = await staffTab();
    const count = hub.received.length;
    const json = { root: `${hub.url}/`, next: '', username: 'partner', password: 'partner-password' };
    await portal.page.evaluate(async (body) => {
      const headers = { 'content-type': 'application/json' };
      await fetch('_gatefold/sign-in', { method: 'POST', headers, body });
      document.querySelector('form [type=submit]').click();
    }, JSON.stringify(json));
    await showing(portal.page.locator('.account'), 'partner');
    expect(hub.received.slice(count)).toEqual([]);
  });

  test("Swagger UI forgets the last reader's token", async () => {
    const portal = await staffTab();
    const page = await portal.context.newPage();
    await page.goto(`${hub.url}/swagger-ui.html`);
    await page.locator('.opblock').first().waitFor();
    await page.evaluate(() => window.ui.preauthorizeApiKey('login', 'staff-token'));
    await page.locator('.btn.authorize.locked').waitFor();
    await signInElsewhere(portal, 'partner', 'doc.html');
    await page.locator('.btn.authorize.unlocked').waitFor();
  });

  test("with no login of the hub's, a tab sends no token once an app has cleared the storage", async () => {
    const open = await serveServices({ shop });
    const { page, context, dialog, click, send } = await open.open('shop', 'GET /items');
    await click('Authorize');
    await dialog.getByLabel('Token', { exact: true }).fill('staff-token');
    await click('Done');
    await send();
    const count = open.received.length;
    const devtools = await context.newCDPSession(page);
    await devtools.send('Storage.clearDataForOrigin', { origin: open.url, storageTypes: 'local_storage' });
    await page.evaluate(() => document.querySelector('form [type=submit]').click());
    await page.waitForURL(`${open.url}/doc.html`);
    expect(open.received.slice(count)).toEqual([]);
    expect(await storedIn(page)).not.toContain('staff-token');
  });

  test('what a reader keeps on the device is theirs alone, and is there when they return', async () => {
    const portal = await staffTab({ keeps: true });
    await portal.click('Save this request');
    await portal.dialog.getByLabel('Name').fill('For staff');
    await portal.click('Save');
    for (const [name, authorization, saved] of [
      ['partner', undefined, 0],
      ['staff', 'Bearer staff-token', 1],
    ]) {
      await (await signInElsewhere(portal, name, 'doc.html')).locator('.account').waitFor();
      await showing(portal.page.locator('.account'), name);
      await portal.page.goto(`${hub.url}/doc.html#/shop/requests`);
      await portal.page.getByRole('heading', { level: 1, name: 'Requests' }).waitFor();
      expect(await portal.page.getByText('For staff').count()).toBe(saved);
      await portal.visit('shop', 'GET /items');
      expect((await portal.send()).headers.authorization).toBe(authorization);
    }
  });

  test('what an earlier release kept goes to the first reader who signs in', async () => {
    const portal = await hub.open('shop', 'GET /items');
    const value = [{ owner: 'shop', scheme: 'login', slot: 'bearer', secret: 'old-token', isShared: false }];
    await portal.page.evaluate(
      (text) => (localStorage['gatefold:/:credentials'] = text),
      JSON.stringify({ version: 1, value }),
    );
    await signIn(portal.page, 'staff', 'staff-password');
    expect((await portal.send()).headers.authorization).toBe('Bearer old-token');
    await signInElsewhere(portal, 'partner', 'doc.html');
    await showing(portal.page.locator('.account'), 'partner');
    expect((await portal.send()).headers.authorization).toBeUndefined();
  });

  test('when a login has ended, a part that is not loaded yet says so and offers sign-in', async () => {
    const { page, context, form, dialog, click } = await hub.open('shop', 'GET /items');
    await signIn(page, 'staff', 'staff-password');
    await form.waitFor();
    await context.clearCookies();
    await click('Authorize');
    await showing(dialog, 'Your login has ended');
    await click('Close');
    await page.getByRole('link', { name: 'Changes' }).click();
    await page.getByRole('heading', { name: 'Your login has ended' }).waitFor();
    await page.locator('.empty').getByRole('link', { name: 'Sign in' }).click();
    await signIn(page, 'staff', 'staff-password');
    await page.getByRole('heading', { level: 1, name: 'Changes' }).waitFor();
  });
});

describeWith('chromium', 'a reader who sees only a part', () => {
  const serveWith = (audience) =>
    serveServices(
      { shop },
      { config: { ...logins, 'gatefold.docs.audiences.public': { anonymous: true, ...audience } } },
    );

  test('is told the same of a hidden operation and of one that does not exist, and can sign in', async () => {
    const hub = await serveWith({ 'exclude.tags': 'Internal' });
    for (const key of ['GET /none', 'GET /margins']) {
      const { page } = await hub.open('shop', key);
      await showing(page, `You are not signed in. “${key}” may need a login, or may not exist.`);
      await page.locator('.empty').getByRole('link', { name: 'Sign in' }).click();
      await signIn(page, 'staff', 'staff-password');
      await (key === 'GET /none'
        ? showing(page, 'renamed or removed')
        : page.getByRole('form', { name: 'Request' }).waitFor());
    }
  });

  test('is not told that there are no services', async () => {
    const hub = await serveWith({ 'exclude.services': 'shop' });
    const { page } = await hub.open('shop', 'GET /items');
    await page.getByRole('link', { name: 'Back to the overview' }).click();
    await showing(page, 'No service is open to you');
    await until(
      async () => (await page.locator('.empty').getByRole('link', { name: 'Sign in' }).count()) === 1,
    );
  });
});
