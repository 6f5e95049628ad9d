import { readFileSync } from 'node:fs';
import { describeWith } from '../../support/needs.js';
import { until } from '../../support/until.js';
import { documentOf, field, heading, json, ref, reference, returning, serveDocuments } from './set-up.js';

const text = { type: 'string' };
const object = (properties) => ({ type: 'object', properties });
const many = (count, name, schema = text) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`${name}${at}`, schema]));

const shop = documentOf(
  {
    '/orders': { get: { summary: 'List orders', ...returning(ref('Result«Page«Order»»')) } },
    '/order': {
      put: {
        summary: 'Replace an order',
        parameters: [{ name: 'dryRun', in: 'query', schema: text }],
        requestBody: json(ref('Order')),
        responses: {
          200: { description: 'Done', headers: { 'X-Revision': { schema: text } } },
          409: { description: 'Clash', ...json(object({ ...many(60, 'note'), clash: ref('Clash') })) },
        },
        callbacks: {
          done: { '{$request.query.url}': { post: { requestBody: json(object({ receipt: text })) } } },
        },
      },
    },
    '/endless': { get: { summary: 'Endless', ...returning(ref('First')) } },
  },
  {
    'Result«Page«Order»»': object({ data: ref('Page«Order»') }),
    'Page«Order»': object({ records: { type: 'array', items: ref('Order') } }),
    Order: object({
      id: text,
      ...many(50, 'extra'),
      buyer: ref('Buyer'),
      audit: { ...ref('Audit'), readOnly: true },
    }),
    Buyer: object({ address: object({ id: text, postcode: text }) }),
    Audit: object({ by: text }),
    Clash: object({ id: text, holder: text }),
    Unused: object({ id: text }),
    First: object(many(13, 'first', ref('Second'))),
    Second: object(many(13, 'second', ref('Third'))),
    Third: object(many(13, 'third')),
  },
  { webhooks: { ordered: { post: { summary: 'An order came', requestBody: json(ref('Buyer')) } } } },
);

describeWith('chromium', 'the field tables of the portal', () => {
  let page, errors, url;
  beforeAll(async () => {
    const choices = readFileSync(new URL('../../fixtures/choices.json', import.meta.url));
    const hub = await serveDocuments({ shop, choices });
    ({ page, errors } = await hub.open());
    url = hub.url;
  });
  afterEach(() => expect(errors.splice(0)).toEqual([]));

  async function show(hash, title) {
    await page.goto(`${url}/doc.html#/${hash}`);
    await heading(page, title).waitFor();
  }
  const words = async (locator) => (await locator.innerText()).replace(/\s+/g, ' ');

  test('show every choice, every value of a discriminator, and which fields are required together', async () => {
    await show('choices/operation/POST+/pay', 'Pay');
    await field(page, 'bark').waitFor();
    expect(await words(reference(page))).toMatch(
      /One of Card .* Bank .* And one of Person .* Company .* chosen by kind cat, kitten Cat .* dog, puppy Dog/,
    );
    await show('choices/operation/POST+/contact', 'Contact');
    expect(await words(page.locator('.requirement'))).toBe('Exactly one is required: email or phone');
  });

  test.each([
    ['Order', ['Replace an order', 'List orders']],
    ['Buyer', ['Replace an order', 'List orders', 'An order came']],
    ['Audit', ['List orders']],
    ['Clash', ['Replace an order']],
  ])('the model %s lists all that carry it, at any depth', async (name, summaries) => {
    await show(`shop/models/${name}`, name);
    await page.getByText('Sent or returned by').waitFor();
    expect(await page.locator('main .link-list .muted').allTextContents()).toEqual(summaries);
  });

  test('a model that nothing carries says so', async () => {
    await show('shop/models/Unused', 'Unused');
    await page.getByText('No operation sends or returns this model.').waitFor();
  });

  test('Expand all says where it has stopped, and goes on to the end', async () => {
    await show('shop/operation/GET+/endless', 'Endless');
    const buttons = page.locator('.fold-buttons');
    await buttons.getByText('Expand all').click();
    await buttons.getByText('2,002 rows are open, with 29 fields still closed.').waitFor();
    await buttons.getByText('Expand more').click();
    await until(
      async () => expect(await page.locator('.field').count()).toBe(13 + 13 ** 2 + 13 ** 3),
      60_000,
    );
    expect(await words(buttons)).toBe('Collapse all');
  });

  test.each([
    ['operation/PUT+/order?field=dryRun', 'dryRun', []],
    ['operation/PUT+/order?field=postcode', 'postcode', ['buyer', 'address']],
    ['operation/PUT+/order?field=holder', 'holder', ['clash']],
    ['operation/PUT+/order?field=id&model=Buyer', 'id', ['buyer', 'address']],
    ['operation/PUT+/order?field=X-Revision', 'X-Revision', []],
    ['operation/PUT+/order?field=receipt', 'receipt', []],
    ['webhook/POST+ordered?field=postcode', 'postcode', ['address']],
    ['models/Order?field=by', 'by', ['audit']],
  ])('the address %s opens at its field', async (address, name, parents) => {
    await page.goto(`${url}/doc.html#/`);
    await heading(page, 'Services').waitFor();
    await page.goto(`${url}/doc.html#/shop/${address}`);
    const path = page.locator(':is(.field.target, .field:has(.target)) > .field-head .field-name');
    await until(async () => expect(await path.allTextContents()).toEqual([...parents, name]));
    await until(async () => Math.abs((await path.last().boundingBox()).y - 466) < 414);
  });

  test('a link to a field that has gone says so', async () => {
    await show('shop/operation/PUT+/order?field=gone', 'Replace an order');
    await page.getByText('The link names a field “gone”').waitFor();
  });

  test('Back from a model keeps the open rows and the place', async () => {
    await show('shop/operation/PUT+/order', 'Replace an order');
    await page.getByRole('button', { name: '409' }).click();
    await page.getByText('Show more (21 left)').scrollIntoViewIfNeeded();
    await reference(page).getByRole('button', { name: 'clash', exact: true }).click();
    const link = reference(page).getByRole('link', { name: 'Clash' });
    await field(page, 'holder').scrollIntoViewIfNeeded();
    const { y } = await link.boundingBox();
    await link.click();
    await heading(page, 'Clash').waitFor();
    await page.goBack();
    await heading(page, 'Replace an order').waitFor();
    await field(page, 'holder').waitFor();
    await until(async () => expect((await link.boundingBox()).y).toBeCloseTo(y, -1));
  });
});
