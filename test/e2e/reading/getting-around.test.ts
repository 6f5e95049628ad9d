import { openPage } from '../../support/browser.js';
import { describeWith } from '../../support/needs.js';
import { until } from '../../support/until.js';
import { documentOf, heading, ref, returning, serveDocuments, sidebar } from './set-up.js';

const shopWith = (summary) =>
  documentOf(
    { '/items': { get: { summary, ...returning(ref('Item')) } } },
    { Item: { properties: { size: { properties: { width: {} } } } } },
  );

const scopes = ['', '/watch'].flatMap((watch) => [watch, `${watch}/namespaces/{namespace}`]);
const cluster = documentOf(
  Object.fromEntries(
    scopes.map((scope) => [
      `/apis/apps/v1${scope}/deployments`,
      { get: { responses: {} }, patch: { responses: {} } },
    ]),
  ),
);

const phone = { viewport: { width: 360, height: 740 }, hasTouch: true };

/** Runs in the page: the text of each element, if all of it is in sight. */
const wholeTexts = (elements) =>
  elements.map((element) => {
    const isCut = [element, ...element.querySelectorAll('.clipped')].some(
      (each) => each.scrollWidth > each.clientWidth,
    );
    return isCut ? 'cut' : element.textContent;
  });

describeWith('chromium', 'getting around the portal', () => {
  const documents = { shop: shopWith('List items'), cluster, renamed: shopWith('Old name') };
  let hub, page, errors;
  beforeAll(async () => {
    hub = await serveDocuments(documents);
  });
  afterEach(() => expect(errors).toEqual([]));

  async function open(hash, title, options) {
    ({ page, errors } = await hub.open(hash, options));
    await heading(page, title).waitFor();
  }
  const focus = () =>
    page.evaluate(() => [
      document.activeElement.localName,
      getComputedStyle(document.activeElement).outlineStyle,
    ]);

  test('Enter in the sidebar and a typed address move the focus to the page, which shows no frame', async () => {
    await open('#/shop', 'Test API');
    for (let turn = 0; turn < 2; turn++) {
      await sidebar(page).getByRole('link', { name: 'List items' }).press('Enter');
      await heading(page, 'List items').waitFor();
      await until(async () => expect(await focus()).toEqual(['main', 'none']));
    }
    await page.goto(`${hub.url}/doc.html#/shop/models`);
    await heading(page, 'Models').waitFor();
    await until(async () => expect(await focus()).toEqual(['main', 'none']));
    await page.keyboard.press('Tab');
    await page.keyboard.press('Shift+Tab');
    expect(await focus()).toEqual(['main', 'solid']);
  });

  test('on a phone the drawer closes on any choice', async () => {
    await open('#/shop', 'Test API', phone);
    const link = (name) => () => sidebar(page).getByRole('link', { name }).tap();
    const choices = [
      link('Introduction'),
      link('List items'),
      link('List items'),
      link('Introduction'),
      () => sidebar(page).getByRole('button', { name: 'Close the menu' }).tap(),
      link('Gatefold'),
      link('shop'),
      () => sidebar(page).getByRole('combobox').selectOption('cluster'),
    ];
    for (const choose of choices) {
      await page.getByRole('button', { name: 'Menu', exact: true }).tap();
      await choose();
      await sidebar(page).waitFor({ state: 'hidden' });
    }
  });

  test('on a phone every control is big enough for a finger, and dialogs have a close button', async () => {
    const tooSmall = () =>
      page
        .locator('button:not(.skip), select, .input, .menu-row, .open-operations a')
        .evaluateAll((all) =>
          all
            .filter((each) => each.checkVisibility() && Math.min(each.offsetWidth, each.offsetHeight) < 40)
            .map(({ outerHTML }) => outerHTML.slice(0, 120)),
        );
    await open('#/shop/operation/GET+/items', 'List items', phone);
    await page.getByRole('button', { name: 'Send', exact: true }).waitFor();
    await page.getByRole('button', { name: 'Menu', exact: true }).tap();
    expect(await tooSmall()).toEqual([]);
    await sidebar(page).getByRole('link', { name: 'Introduction' }).tap();
    for (const name of ['Search', 'Authorize', 'Export']) {
      await page.getByRole('button', { name, exact: true }).tap();
      const close = page.getByRole('dialog').getByRole('button', { name: 'Close', exact: true }).first();
      await close.waitFor();
      expect(await tooSmall()).toEqual([]);
      await close.tap();
      await page.getByRole('dialog').waitFor({ state: 'detached' });
    }
  });

  test('long paths can be told apart in the sidebar, the list and the tabs, and PATCH keeps to one line', async () => {
    await open('#/cluster', 'Test API', { viewport: { width: 1000, height: 900 } });
    const rows = sidebar(page).locator('a[href*="/operation/"]');
    for (const row of await rows.filter({ hasText: 'GET' }).all()) {
      await row.click();
      await page.locator(`.open-operations .current a[href="${await row.getAttribute('href')}"]`).waitFor();
    }
    expect(await page.locator('.open-operations .clipped').evaluateAll(wholeTexts)).toEqual([
      '…/deployments',
      'namespaces/…/deployments',
      'watch/…/deployments',
      'watch/namespaces/…/deployments',
    ]);
    await sidebar(page).getByRole('link', { name: 'Introduction' }).click();
    await heading(page, 'Test API').waitFor();
    for (const list of [rows, page.locator('main .link-list a')]) {
      expect(new Set(await list.evaluateAll(wholeTexts)).size).toBe(8);
    }
    await rows.last().click();
    await page.locator('.request-summary').waitFor();
    const heights = await page.locator('.method').evaluateAll((all) => all.map((each) => each.offsetHeight));
    expect(Math.max(...heights)).toBeLessThan(24);
  });

  test("a tab and the page's title follow a renamed operation, and a removed one", async () => {
    await open('#/renamed/operation/GET+/items', 'Old name');
    async function deploy(release) {
      documents.renamed = release;
      await hub.call('/_gatefold/document?service=renamed&refresh=true');
      await page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));
    }
    await deploy(shopWith('New name'));
    await page.getByRole('navigation', { name: 'Open tabs' }).getByText('New name').waitFor();
    await until(async () => expect(await page.title()).toBe('New name · renamed · Gatefold'));
    await deploy(cluster);
    await until(async () => expect(await page.title()).toBe('Not found · renamed · Gatefold'));
  });

  test('an address with a user and a password opens the whole page', async () => {
    ({ page, errors } = await openPage('about:blank'));
    const address = `${hub.url}/doc.html#/shop/operation/GET+/items`;
    await page.goto(address.replace('//', '//reader:secret@'), { waitUntil: 'commit' });
    await page.getByRole('button', { name: 'Send', exact: true }).click();
    await page.locator('.operation-panel').getByText('404').first().waitFor();
    expect(await page.evaluate(() => document.URL)).not.toContain('secret');
  });

  test('a page that fails says why, and can be tried again', async () => {
    await open('#/shop', 'Test API');
    await page.evaluate(() => {
      const { createElementNS } = document;
      document.createElementNS = (space, name, options) => {
        if (name === 'article') throw new Error('No article today');
        return createElementNS.call(document, space, name, options);
      };
    });
    await sidebar(page).getByRole('link', { name: 'List items' }).click();
    expect(await page.getByRole('alert').innerText()).toBe('No article today');
    expect(errors.splice(0)).toEqual([expect.stringContaining('No article today')]);
    await page.evaluate(() => delete document.createElementNS);
    await page.getByRole('button', { name: 'Try again' }).click();
    await heading(page, 'List items').waitFor();
  });

  test('a double click opens the export dialog, and in it saves one file', async () => {
    await open('#/shop', 'Test API');
    const exports = [];
    page.on('request', (request) => request.method() === 'POST' && exports.push(request.url()));
    await page.getByRole('button', { name: 'Export' }).dblclick({ delay: 150 });
    await page.getByRole('dialog').getByRole('button', { name: 'Export' }).dblclick();
    await page.getByText('Saved shop.html').waitFor();
    expect(exports).toHaveLength(1);
  });
});
