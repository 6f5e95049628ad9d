import {
  common,
  movedTo,
  pagesAt,
  restore,
  routesAt,
  servePages,
  storedBy,
} from '../../catalog/stored/releases.js';
import { openPage } from '../../support/browser.js';
import { startGateway, withRoutes } from '../../support/gateway.js';
import { describeWith } from '../../support/needs.js';
import { untilTexts } from './set-up.js';

/** Opens the portal with what a commit left in a data folder and in a browser. */
async function openAfter(commit, { edit = (text) => text, ids = ['shop', 'gated'], history } = {}) {
  const { port, files, localStorage: stored } = storedBy(commit);
  const server = await servePages(pagesAt(2));
  const options = restore.files(movedTo(server.url, port, files.values));
  const start = async (routes) => {
    const hub = await startGateway(
      { ...common, ...withRoutes(routes), 'gatefold.history': history },
      options,
    );
    await hub.call('/_gatefold/services?refresh=true');
    return hub;
  };
  const routes = routesAt(2, server.url);
  await (await start(routes)).gateway.close();
  const { url } = await start(routes.filter(({ id }) => ids.includes(id)));
  const opened = await openPage(`${url}/_gatefold/services`);
  await opened.page.evaluate(
    (text) => Object.assign(localStorage, JSON.parse(text)),
    edit(JSON.stringify(stored)),
  );
  await opened.page.goto(`${url}/doc.html`);
  return { ...opened, url };
}

describeWith('chromium', "a browser's storage", () => {
  test.each([
    ['22f7477', 'shop'],
    ['575f56d', 'shop'],
    ['22f7477', 'shop:store'],
    ['575f56d', 'shop:store'],
  ])('of %s keeps the seen marks and saved requests of %s', async (commit, id) => {
    const edit = (text) => text.replace(/(?<=[":])shop(?=\\?")/g, id);
    const { page, url, errors } = await openAfter(commit, { edit });
    await untilTexts(page.locator('.feed-card h3'), ['gated']);
    await page.goto(`${url}/doc.html#/shop/requests`);
    await page.getByRole('link', { name: 'My items' }).click();
    await page.getByRole('form', { name: 'Request' }).waitFor();
    expect(errors).toEqual([]);
  });
});

describeWith('chromium', 'a service that has left', () => {
  test('is on the front page until it is marked as seen', async () => {
    const { page, errors } = await openAfter('575f56d', {
      ids: ['gated'],
      history: { 'settle-time': '1ms' },
    });
    const card = page.locator('.feed-card', { hasText: 'The service has left' });
    await untilTexts(card, [
      'shop just now The service has left 1 breaking GET /items The operation was removed.',
    ]);
    await page.getByRole('button', { name: 'Mark all as seen' }).click();
    await page.reload();
    await page.getByText('Nothing has changed').waitFor();
    await page.locator('.feed-steps', { hasText: 'The service has left' }).waitFor();
    expect(errors).toEqual([]);
  });
});
