import { partsDocument } from '../../openapi/told-parts.js';
import { describeWith } from '../../support/needs.js';
import { operationsIn } from '../../support/written-content.js';
import { missingFromPages } from './page-content.js';
import { field, reference, serveDocuments, untilTexts } from './set-up.js';

describeWith('chromium', 'a page leaves nothing out', () => {
  const document = partsDocument();
  const operations = operationsIn(document);
  let portal, page;
  beforeAll(async () => {
    const hub = await serveDocuments({ shop: document });
    portal = { hub, ...(await hub.open()) };
    page = portal.page;
  });
  afterEach(() => expect(portal.errors.splice(0)).toEqual([]));
  const show = (address) => page.goto(`${portal.hub.url}/doc.html#/shop/${address}`);

  test('of the titles, descriptions, fields and required marks', async () => {
    expect(await missingFromPages(portal, 'shop', document, operations)).toEqual([]);
  });

  test('of choices, conditions and tuples', async () => {
    await show('operation/POST+/pay');
    await untilTexts(field(page, 'amount'), Array(2).fill('amount integer required'));
    await untilTexts(field(page, 'kind = company'), ['if kind = company vatNumber string required']);
    await untilTexts(field(page, 'rate'), ['rate [number, string] [0] number [1] string']);
  });

  test('of how values are written, of other keywords, and of prose that looks like Markdown', async () => {
    await show('operation/POST+/orders');
    for (const shown of ['ids=…,…', 'city=…&zip=…', 'address[city]=…&address[zip]=…'])
      await reference(page).getByText(shown, { exact: true }).waitFor();
    const { description } = document.paths['/orders'].post;
    await page.locator('.markdown:not(.plain)', { hasText: description }).waitFor();
    await field(page, 'code').getByText('More in the schema').click();
    await untilTexts(field(page, 'code').getByRole('group', { name: 'More in the schema' }), [
      '{ "not": { "const": "none" } }',
    ]);
  });

  test("of a webhook's read-only fields, which the service sends", async () => {
    await show('webhook/POST+paid');
    await field(page, 'paidAt').waitFor();
  });
});
