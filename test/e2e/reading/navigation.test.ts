import { describeWith } from '../../support/needs.js';
import { until } from '../../support/until.js';
import { documentOf, heading, ref, returning, serveDocuments, sidebar } from './set-up.js';

const operation = (summary, tag, rest) => ({
  summary,
  tags: [tag],
  operationId: 'list',
  responses: {},
  ...rest,
});
const oddName = 'Reply«a/b + 100% #1»';

const shop = documentOf(
  {
    '/items': {
      get: operation('List items', 'Stock / Sales', {
        'x-order': 2,
        parameters: [{ name: 'colour', in: 'query', schema: { type: 'string' } }],
      }),
      post: operation('Add an item', 'Stock / Sales', { 'x-order': 1 }),
    },
    '/items/{id}/a+b': { get: operation('Odd path', 'Stock / Sales') },
    '/carts': { get: operation('List carts', 'Carts', returning(ref('Cart'))) },
  },
  { Cart: { properties: { voucherCode: { type: 'string' } } }, [oddName]: { type: 'object' } },
  {
    tags: [
      { name: 'Carts', 'x-order': 2 },
      { name: 'Stock / Sales', 'x-order': 1 },
    ],
  },
);

const staff = documentOf(
  { '/items': { get: operation('查询员工', 'Rota') }, '/pay': { get: operation('Pay slips', 'Pay') } },
  {},
  {
    openapi: '3.2.0',
    tags: [{ name: 'Time' }, { name: 'Rota', parent: 'Time' }, { name: 'Pay' }],
    'x-tagGroups': [{ name: 'Office', tags: ['Time', 'Pay'] }],
  },
);

const large = documentOf(
  Object.fromEntries(
    Array.from({ length: 3000 }, (_, at) => [
      `/things/${at}`,
      { get: operation(`Thing ${at}`, `Shelf ${at % 3}`) },
    ]),
  ),
);

describeWith('chromium', 'finding things in the portal', () => {
  let hub, page, errors;
  beforeAll(async () => {
    hub = await serveDocuments({ shop, staff, large });
  });
  afterEach(() => expect(errors).toEqual([]));

  async function open(hash, title, options) {
    ({ page, errors } = await hub.open(hash, options));
    await page.getByRole('heading', { name: title, exact: true }).waitFor();
  }
  const rows = () => sidebar(page).locator('.menu-group .menu-row .clipped').allTextContents();
  const menuLink = (name) => sidebar(page).getByRole('link', { name });

  test('the menu follows x-order, leaves labels as written, and filters', async () => {
    await open('#/shop', 'Test API');
    expect(await rows()).toEqual([
      'Stock / Sales',
      'Add an item',
      'List items',
      'Odd path',
      'Carts',
      'List carts',
    ]);
    await page.getByLabel('Filter').fill('get /CARTS');
    expect(await rows()).toEqual(['Carts', 'List carts']);
    await page.getByLabel('Filter').fill('nothing like it');
    await page.getByText('No operation matches.').waitFor();
  });

  test('the menu nests tags by group and by parent', async () => {
    await open('#/staff', 'Test API');
    const inside = (title) =>
      page
        .locator(`.menu-group:has(> button[title="${title}"]) > .menu-group > button .clipped`)
        .allTextContents();
    expect([await inside('Office'), await inside('Time')]).toEqual([['Time', 'Pay'], ['Rota']]);
  });

  test('operations that share an operationId each have a link that survives a reload', async () => {
    await open('#/shop', 'Test API');
    for (const title of ['List items', 'Add an item', 'Odd path']) {
      await menuLink(title).click();
      await heading(page, title).waitFor();
      await page.reload();
      await heading(page, title).waitFor();
      expect(await menuLink(title).getAttribute('aria-current')).toBe('page');
      await until(async () => (await page.title()) === `${title} · shop · Gatefold`);
    }
  });

  test('a link to a model survives a reload, whatever its name holds', async () => {
    await open('#/shop/models', 'Models');
    await page.getByRole('link', { name: oddName }).click();
    await page.reload();
    expect(await page.locator('h1').innerText()).toBe(oddName);
  });

  test('back and forward retrace services and operations', async () => {
    await open('', 'Services');
    const selector = page.getByRole('combobox', { name: 'Service', exact: true });
    await selector.selectOption('shop');
    await menuLink('List carts').click();
    await selector.selectOption('staff');
    await menuLink('Pay slips').click();
    await page.goBack();
    await page.goBack();
    await heading(page, 'List carts').waitFor();
    expect(await selector.inputValue()).toBe('shop');
    await page.goForward();
    await page.goForward();
    await heading(page, 'Pay slips').waitFor();
    expect(await selector.inputValue()).toBe('staff');
  });

  test('a stale link says what is missing, and offers a way on', async () => {
    await open('#/renamed/operation/GET+/items', 'Not found');
    for (const [hash, name] of [
      ['#/renamed', 'renamed'],
      ['#/shop/operation/GET+/gone', 'GET /gone'],
      ['#/shop/models/constructor', 'constructor'],
      ['#/shop/%E0%A4%A', '%E0%A4%A'],
    ]) {
      await page.goto(`${hub.url}/doc.html${hash}`);
      await page.getByText(`There is no “${name}” here.`).waitFor();
    }
    await page.getByRole('link', { name: 'Back to the overview' }).click();
    await heading(page, 'Test API').waitFor();
  });

  test('several operations stay open with their inputs, and can be closed', async () => {
    await open('#/shop/operation/GET+/items', 'List items');
    const tabs = page.getByRole('navigation', { name: 'Open tabs' });
    await page.getByLabel('colour', { exact: true }).fill('teal');
    await page.getByRole('combobox', { name: 'Service', exact: true }).selectOption('staff');
    await menuLink('查询员工').click();
    await heading(page, '查询员工').waitFor();
    await tabs.getByRole('link', { name: 'List items' }).click();
    expect(await page.getByLabel('colour', { exact: true }).inputValue()).toBe('teal');
    await tabs.getByRole('button', { name: 'Close tab' }).first().click();
    await heading(page, '查询员工').waitFor();
    expect(await tabs.getByRole('link').count()).toBe(1);
  });

  test('Ctrl-K searches every service, by keyboard alone', async () => {
    await open('', 'Services');
    await page.keyboard.press('Control+k');
    await page.getByRole('dialog').waitFor();
    await page.keyboard.type('/items');
    await page.getByRole('option', { name: '查询员工' }).waitFor();
    await page.keyboard.press('ArrowDown');
    const second = await page.getByRole('listbox').getByRole('option').nth(1).getAttribute('href');
    await page.keyboard.press('Enter');
    await page.waitForURL((url) => decodeURI(url.hash) === second);

    await page.keyboard.press('Meta+k');
    await page.getByRole('dialog').waitFor();
    await page.keyboard.type('vouchercode\n');
    await heading(page, 'List carts').waitFor();
  });

  test('search finds Chinese text and models, says when nothing matches, and gives the focus back', async () => {
    await open('#/shop', 'Test API');
    await page.getByRole('button', { name: 'Search' }).click();
    const input = page.getByRole('combobox', { name: 'Search' });
    await input.fill('员工');
    await page.getByRole('option', { name: '查询员工' }).waitFor();
    await input.fill('a/b +');
    await page.getByRole('option', { name: oddName }).waitFor();
    await input.fill('cart');
    await page.getByRole('option', { name: 'List carts' }).waitFor();
    expect(await page.locator('#results .result-text > span').allTextContents()).toEqual([
      'Cart',
      'List carts',
    ]);
    await input.fill('(zebra');
    await page.getByText('Nothing matches “(zebra”').waitFor();
    await page.keyboard.press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    expect(await page.locator('button:focus').textContent()).toMatch(/^Search/);
  });

  test('of 3,000 operations only some are rendered, and the last can be scrolled to, found and linked', async () => {
    await open('#/large', 'Test API');
    expect(await page.locator('a').count()).toBeLessThan(300);
    await menuLink('Thing 93').scrollIntoViewIfNeeded();
    await page.mouse.move(100, 500);
    await page.mouse.wheel(0, 1000);
    await menuLink('Thing 120').waitFor();
    await page.getByLabel('Filter').fill('thing 2999');
    await menuLink('Thing 2999').click();
    await page.reload();
    await heading(page, 'Thing 2999').waitFor();
    await until(async () => (await menuLink('Thing 2999').boundingBox()).y < 900);
  });

  test('on a phone the menu is a drawer, and nothing is wider than the screen', async () => {
    await open('#/shop', 'Test API', { viewport: { width: 360, height: 740 }, hasTouch: true });
    expect(await sidebar(page).isVisible()).toBe(false);
    await page.getByRole('button', { name: 'Menu' }).tap();
    await menuLink('List carts').tap();
    await sidebar(page).waitFor({ state: 'hidden' });
    await page.getByRole('button', { name: 'Send', exact: true }).waitFor();
    expect(await page.getByRole('main').evaluate((main) => main.scrollWidth)).toBeLessThanOrEqual(360);
  });

  test('language and theme follow the browser until they are chosen, and then stay', async () => {
    await open('', '全部服务', { locale: 'zh-TW', colorScheme: 'dark' });
    const root = () => page.locator('html').evaluate(({ lang, dataset }) => [lang, dataset.theme]);
    expect(await root()).toEqual(['zh-CN', 'dark']);
    await page.getByRole('button', { name: 'EN' }).click();
    await page.getByRole('button', { name: 'Light theme' }).click();
    await page.reload();
    await heading(page, 'Services').waitFor();
    expect(await root()).toEqual(['en', 'light']);
  });
});
