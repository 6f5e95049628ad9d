import { readFileSync } from 'node:fs';
import { signIn } from '../../hub/sign-in/browser.js';
import { describeWith } from '../../support/needs.js';
import { documentOf, heading, serveDocuments, sidebar, untilTexts } from './set-up.js';

const get = (summary, tag) => ({ get: { summary, tags: [tag], responses: {} } });
const documents = {
  shop: documentOf({ '/items': get('List items', 'Stock'), '/margins': get('Secret margins', 'Internal') }),
};
const login = { 'gatefold.docs.basic.username': 'staff', 'gatefold.docs.basic.password': 'secret' };
const clipboard = { permissions: ['clipboard-read', 'clipboard-write'] };
const rows = (page) => sidebar(page).locator('.menu-label');

describeWith('chromium', 'readers of the portal', () => {
  let hub;
  beforeAll(async () => {
    const properties = {
      ...login,
      'gatefold.docs.audiences.public.anonymous': true,
      'gatefold.docs.audiences.public.exclude.tags[0]': 'Internal',
      'gatefold.security.secret': 'a secret that is long enough for HS256',
      'gatefold.security.rules[0].paths[0]': '/shop/margins',
      'gatefold.security.rules[0].roles[0]': 'ADMIN',
    };
    hub = await serveDocuments(documents, { properties });
  });

  async function signedIn(hash, options) {
    const opened = await hub.open(hash, options);
    await untilTexts(rows(opened.page), ['List items']);
    await sidebar(opened.page).getByRole('link', { name: 'Sign in' }).click();
    await signIn(opened.page, 'staff', 'secret');
    await untilTexts(rows(opened.page), ['List items', 'Secret margins']);
    return opened;
  }

  test('sign in on the page that they are reading, and leave nothing in the tab on signing out', async () => {
    const { page, errors } = await signedIn('#/shop/operation/GET+/items');
    await heading(page, 'List items').waitFor();
    await sidebar(page).getByRole('link', { name: 'Secret margins' }).click();
    await untilTexts(page.locator('.demand'), ['A valid JWT, as a bearer token. One of the roles ADMIN']);
    await untilTexts(page.locator('.account > p'), ['staff Sign out']);
    await page.getByRole('button', { name: 'Sign out' }).click();
    await page.getByText('Not signed in').waitFor();
    expect(await page.evaluate(() => document.body.innerText + JSON.stringify(sessionStorage))).not.toContain(
      'margins',
    );
    expect(errors).toEqual([]);
  });

  test('preview an audience, and export what it sees', async () => {
    const { page } = await signedIn('#/shop');
    await page.getByRole('combobox', { name: 'View as' }).selectOption('public');
    await page.getByText('This is what the audience “public” sees').waitFor();
    await untilTexts(rows(page), ['List items']);
    await page.getByRole('button', { name: 'Export' }).click();
    const download = page.waitForEvent('download');
    await page.getByRole('dialog').getByRole('button', { name: 'Export' }).click();
    const text = readFileSync(await (await download).path(), 'utf8');
    expect([text.includes('List items'), text.includes('margins')]).toEqual([true, false]);
    await page.keyboard.press('Escape');
    await page.getByRole('link', { name: 'End the preview' }).click();
    await untilTexts(rows(page), ['List items', 'Secret margins']);
  });

  test('are told that their session has ended, whether the hub then shows less or nothing', async () => {
    const closed = await (await serveDocuments(documents, { properties: login })).open('#/shop');
    await signIn(closed.page, 'staff', 'secret');
    for (const { page, context } of [closed, await signedIn('#/shop')]) {
      await page.getByRole('button', { name: 'Sign out' }).waitFor();
      await context.clearCookies();
      await page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));
      await page.getByText('Your login has ended.').getByRole('link', { name: 'Sign in' }).click();
      await signIn(page, 'staff', 'secret');
      await heading(page, 'Test API').waitFor();
    }
  });

  test('copy an operation as Markdown, and get settings with which an agent can connect', async () => {
    const { page } = await signedIn('#/shop/operation/GET+/items', clipboard);
    await page.getByRole('button', { name: 'Copy as Markdown' }).click();
    await page.getByRole('button', { name: 'Copied' }).waitFor();
    expect(await page.evaluate(() => navigator.clipboard.readText())).toContain(`${hub.url}/shop/items`);

    await sidebar(page).getByRole('link', { name: 'Gatefold' }).click();
    await page.getByRole('button', { name: 'Connect an agent' }).click();
    const settings = await page.getByRole('group', { name: 'MCP settings' }).textContent();
    const { url, headers } = JSON.parse(settings.replace('CREDENTIALS', btoa('staff:secret'))).mcpServers
      .apis;
    const params = { name: 'search_operations', arguments: { query: 'margins' } };
    const reply = await fetch(url, {
      method: 'POST',
      headers: {
        ...headers,
        'content-type': 'application/json',
        accept: 'application/json, text/event-stream',
      },
      body: JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'tools/call', params }),
    });
    expect(await reply.text()).toContain('Secret margins');
  });
});
