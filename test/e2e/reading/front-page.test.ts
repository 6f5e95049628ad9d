import { join } from 'node:path';
import { shop } from '../../catalog/history/set-up.js';
import { seriousViolations } from '../../support/accessibility.js';
import { tempFolder } from '../../support/cleanup.js';
import { describeWith } from '../../support/needs.js';
import { card, documentOf, heading, serveDocuments, sidebar, untilTexts } from './set-up.js';

const feedOf = (page) => page.getByRole('region', { name: 'Since your last visit' });

/** A hub whose reader has been here once. `release` deploys documents by id. */
async function visited(documents, options) {
  const hub = await serveDocuments(documents, options);
  async function release(next) {
    Object.assign(documents, next);
    for (const id of Object.keys(next)) {
      await hub.call(`/_gatefold/document?service=${id}&refresh=true`);
      await hub.call(`/_gatefold/history?service=${id}`);
    }
  }
  await release({ ...documents });
  const opened = await hub.open();
  await feedOf(opened.page).getByText('Nothing has changed').waitFor();
  return { ...hub, ...opened, release };
}

describeWith('chromium', "the portal's front page", () => {
  test('shows what changed in all services, breaking first, until it is marked as seen', async () => {
    const documents = { billing: shop('bills', 'dues'), calm: shop('items'), stock: shop('items') };
    const { page, context, url, release, errors } = await visited(documents);
    await release({ billing: shop('bills') });
    await release({ stock: shop('items', 'shelves') });
    await page.reload();
    await untilTexts(feedOf(page).locator('.feed-card'), [
      'billing just now 1 breaking GET /dues The operation was removed.',
      'stock just now 1 compatible GET /shelves The operation was added.',
    ]);
    await untilTexts(page.locator('.service-card-head'), [
      'billing Breaking Up',
      'calm Up',
      'stock Changed Up',
    ]);
    expect(await sidebar(page).locator('option').allTextContents()).toEqual([
      'All services',
      'billing (Breaking)',
      'calm',
      'stock (Changed)',
    ]);
    expect(await seriousViolations(page)).toEqual([]);

    const other = await context.newPage();
    await other.goto(`${url}/doc.html`);
    await feedOf(other).getByRole('link', { name: 'billing' }).click();
    await other.getByRole('region', { name: 'Breaking changes' }).getByText('/dues').waitFor();
    await other.goBack();
    await other.getByRole('button', { name: 'Mark billing as seen' }).click();
    await untilTexts(feedOf(page).locator('.feed-card h3'), ['stock']);
    await page.getByRole('button', { name: 'Mark all as seen' }).click();
    await page.reload();
    await feedOf(page).getByText('Nothing has changed').waitFor();
    await untilTexts(page.locator('.feed-steps li'), [
      'stock 1 compatible just now',
      'billing 1 breaking just now',
    ]);
    expect(await other.locator('.change-mark').count()).toBe(0);
    expect(errors).toEqual([]);
  });

  test("an operation's badge says what changed, and links to it", async () => {
    const withParameters = (...parameters) =>
      documentOf({ '/items': { get: { parameters, responses: {} } } });
    const { page, url, release } = await visited({ shop: withParameters() });
    await release({ shop: withParameters({ name: 'store', in: 'query', required: true, schema: {} }) });
    await page.goto(`${url}/doc.html#/shop/operation/GET+/items`);
    const sentence = 'The required parameter "store" was added.';
    await page.locator('.operation-changes').getByText(sentence).waitFor();
    expect(await sidebar(page).getByText('Breaking', { exact: true }).getAttribute('title')).toContain(
      sentence,
    );
    await page.getByRole('main').getByRole('link', { name: 'Breaking' }).click();
    await page.getByRole('region', { name: 'Breaking changes' }).getByText(sentence).waitFor();
  });

  test('a return to an earlier version says so, and the marks describe what is served', async () => {
    const { page, release } = await visited({ shop: shop('items', 'dues') });
    await release({ shop: shop('items', 'carts') });
    await page.reload();
    await page.getByRole('button', { name: 'Mark all as seen' }).click();
    await release({ shop: shop('items', 'dues') });
    await page.reload();
    await untilTexts(page.locator('.feed-card'), [
      'shop 1 breaking 1 compatible Back on version 1 GET /carts The operation was removed. GET /dues The operation was added.',
    ]);
    await card(page, 'shop').click();
    await untilTexts(sidebar(page).locator('.menu-row:has(.change-mark)'), [
      'Changes Went back',
      'GET /dues New',
    ]);
    await sidebar(page).getByRole('link', { name: 'Changes' }).click();
    await page.getByText('The service is back on version 1.').waitFor();
    await page.getByRole('button', { name: 'Mark as seen' }).click();
    await page.getByRole('region', { name: 'Breaking changes' }).getByText('/carts').waitFor();
    await untilTexts(page.locator('.change-mark'), []);
  });

  test('what release 0.1 kept in the browser still counts', async () => {
    const { page, call, release } = await visited({ shop: shop('items'), stock: shop('items') });
    await release({ shop: shop('carts'), stock: shop('carts') });
    const timesOf = async (id) =>
      (await call(`/_gatefold/history?service=${id}`)).json.versions.map((each) => each.recordedAt);
    const tab = { service: 'shop', key: 'GET /carts', method: 'GET', path: '/carts', title: '/carts' };
    await page.goto(page.url().replace('doc.html', '_gatefold/services'));
    await page.evaluate(
      ([older, newest, tabs]) => {
        const record = (value) => JSON.stringify({ version: 1, value });
        localStorage.clear();
        localStorage['gatefold:/:newest-seen:shop'] = record(older);
        localStorage['gatefold:/:newest-seen:stock'] = record(newest);
        localStorage['gatefold:/:theme'] = record('dark');
        sessionStorage['gatefold:/:open-operations'] = record(tabs);
      },
      [(await timesOf('shop'))[1], (await timesOf('stock'))[0], [tab]],
    );
    await page.goto(page.url().replace('_gatefold/services', 'doc.html'));
    await untilTexts(page.locator('.feed-card h3'), ['shop']);
    await untilTexts(page.locator('.open-operations a'), ['GET /carts']);
    expect(await page.locator('html').getAttribute('data-theme')).toBe('dark');
  });

  test('of many services only some are rendered, and the changed and failing ones are a click away', async () => {
    const documents = Object.fromEntries(
      Array.from({ length: 60 }, (_, at) => [`team-${100 + at}`, shop('items')]),
    );
    const { page, release } = await visited(documents);
    await release({ 'team-158': shop('carts'), 'team-159': undefined });
    await page.reload();
    await page.getByRole('tab', { name: 'Changed 1' }).waitFor();
    expect(await page.locator('.service-card').count()).toBeLessThan(60);
    await page.getByRole('tab', { name: 'Changed 1' }).click();
    await untilTexts(page.locator('.service-card h3'), ['team-158']);
    await page.getByRole('tab', { name: 'Failing 1' }).click();
    await untilTexts(page.locator('.service-card h3'), ['team-159']);
    await page.getByRole('tab', { name: 'All' }).click();
    await page.getByLabel('Filter by name').fill('157');
    await card(page, 'team-157').click();
    await page.goBack();
    await untilTexts(page.locator('.service-card h3'), ['team-157']);
  });

  test("has a team's own title, logo and home page, as text", async () => {
    const title = '</title><b>R&D $& 平台</b>';
    const folder = tempFolder({
      'logo.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="96" height="32"/>',
      // "# 欢迎" in GBK, as an editor on Chinese Windows saves it.
      'home.md': Buffer.concat([
        Buffer.from('2320bbb6d3ad', 'hex'),
        Buffer.from('\n\nStart with [the shop](#/shop).'),
      ]),
    });
    const properties = {
      'gatefold.docs.title': title,
      'gatefold.docs.logo': join(folder, 'logo.svg'),
      'gatefold.docs.home': join(folder, 'home.md'),
    };
    const hub = await serveDocuments({ shop: shop('items') }, { properties });
    const { page, errors } = await hub.open();
    await page.getByRole('heading', { name: '欢迎' }).waitFor();
    expect([await page.title(), await page.locator('.brand').innerText()]).toEqual([title, title]);
    await page.waitForFunction(() => document.querySelector('.brand img').naturalWidth === 96);
    await page.getByRole('link', { name: 'the shop' }).click();
    await heading(page, 'Shop').waitFor();
    expect((await hub.call('/_gatefold/logo')).headers['content-security-policy']).toContain('sandbox');
    expect(errors).toEqual([]);
  });
});
