import { describeWith } from '../../support/needs.js';
import { contentOf, documentOf, objectOf, serveServices, showing, string } from './set-up.js';

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const levels = Array.from({ length: 6 }, (_, n) => [`Level${n}`, objectOf({ next: ref(`Level${n + 1}`) })]);
const errorCode = { ...string, description: `${'调用失败时，这里给出原因。'.repeat(5)}错误码见附录` };

const order = documentOf(
  {
    '/v1/users/{id}': {
      get: { summary: 'Read a user', responses: { 200: contentOf('application/json', ref('Level0')) } },
    },
    '/items': { get: { summary: 'The one list of things to order' } },
  },
  {
    openapi: '3.1.0',
    webhooks: { shipped: { post: { summary: 'A parcel has left' } } },
    components: { schemas: { ...Object.fromEntries(levels), Level6: objectOf({ errorCode }) } },
  },
);
const stock = documentOf(
  Object.fromEntries(
    Array.from({ length: 60 }, (_, n) => [`/items${n}`, { get: { summary: `items ${n}` } }]),
  ),
  { components: { schemas: { Pallet: objectOf({ weight: string }) } } },
);

describeWith('chromium', 'the search dialog', () => {
  let portal;
  beforeAll(async () => {
    portal = await (await serveServices({ order, stock, broken: 'no document' })).open('order', 'GET /items');
  });
  const options = () => portal.dialog.getByRole('listbox').getByRole('option');
  async function searchFor(query) {
    await portal.click(/^Search/);
    await portal.dialog.getByRole('combobox', { name: 'Search' }).fill(query);
  }

  test('counts the hits of each service, narrows to one, shows more, and says what it could not search', async () => {
    const { dialog, click } = portal;
    await searchFor('items');
    await showing(dialog, '40 of 61');
    await showing(dialog, 'Not searched, for lack of a document: broken');
    await click('Show more');
    await showing(dialog, '61 of 61');
    expect(await options().count()).toBe(61);
    await click('order 1');
    await showing(dialog, '1 of 1');
    expect(await options().innerText()).toContain('The one list');
    await click('Close', dialog);
  });

  test.each([
    ['a pasted URL', 'http://gateway.test/order/v1/users/123?full=1', 'Read a user'],
    ['a webhook', 'parcel', 'A parcel has left'],
    ["another service's model", 'pallet', 'Pallet'],
  ])('opens %s', async (_what, query, heading) => {
    await searchFor(query);
    await portal.page.keyboard.press('Enter');
    await portal.page.getByRole('heading', { name: heading, level: 1 }).waitFor();
  });

  test('opens a page at the field whose long description has the word', async () => {
    await searchFor('错误码');
    await options()
      .filter({ hasText: /Read a user.*errorCode.*错误码见附录/s })
      .click();
    await portal.page.getByRole('heading', { name: 'Read a user' }).waitFor();
    expect(await portal.page.locator('.field[aria-current]').innerText()).toMatch(/^errorCode/);
    expect(portal.errors).toEqual([]);
  });
});
