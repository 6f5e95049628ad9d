import { seriousViolations } from '../../support/accessibility.js';
import { openPage } from '../../support/browser.js';
import { startGateway, withRoutes } from '../../support/gateway.js';
import { serve } from '../../support/http.js';
import { describeWith } from '../../support/needs.js';
import { until } from '../../support/until.js';
import { documentOf, field, heading, returning, serveDocuments, sidebar, untilTexts } from './set-up.js';

const order = {
  properties: {
    id: { type: 'integer' },
    lines: { type: 'array', items: { properties: { price: { type: 'number' } } } },
  },
};
const plain = { responses: { 200: { description: 'Done' }, 500: { description: 'Failed' } } };
const paths = {
  '/orders': { get: { summary: 'List orders', ...returning(order) } },
  '/old': { get: { deprecated: true, ...plain } },
  '/broken': { get: plain },
  '/idle': { get: plain },
  '/unused': { get: plain },
};

describeWith('chromium', 'traffic in the portal', () => {
  let gateway, document, page, errors;
  beforeAll(async () => {
    document = documentOf(paths);
    const service = await serve(({ url, method }, response) => {
      const [path] = url.split('?');
      const body =
        { '/v3/api-docs': document, '/orders': { id: '7', lines: [{ price: 1, tax: 2 }] } }[path] ?? {};
      const isKnown = method === 'GET' && (path in paths || path === '/v3/api-docs' || path === '/hidden');
      response.writeHead(path === '/broken' ? 500 : isKnown ? 200 : 404, {
        'content-type': 'application/json',
      });
      response.end(JSON.stringify(body));
    });
    const route = { id: 'shop', uri: service.url, predicates: ['Path=/shop/**'], filters: ['StripPrefix=1'] };
    gateway = await startGateway(withRoutes([route]), { properties: { 'gatefold.traffic.enabled': true } });
    await gateway.call('/_gatefold/services?refresh=true');
    await gateway.call('/_gatefold/traffic?service=shop');
    for (const path of ['/orders?colour=red', '/orders', '/orders', '/old', '/old', '/broken', '/hidden']) {
      await gateway.call(`/shop${path}`);
    }
    await until(async () =>
      expect((await gateway.call('/_gatefold/traffic?service=shop')).json.findings).toHaveLength(4),
    );
    ({ page, errors } = await openPage(`${gateway.url}/doc.html`));
    await page.getByText('Nothing has changed').waitFor();
  });
  afterEach(() => expect(errors.splice(0)).toEqual([]));

  test("an operation's page shows its use, and each finding beside its field", async () => {
    await page.goto(`${gateway.url}/doc.html#/shop/operation/GET+/orders`);
    const usage = page.getByRole('region', { name: 'Traffic' });
    await usage.getByText(/^Called 3 times in \d+ (second|minute)s? of watching$/).waitFor();
    expect(await usage.locator('.called title').allTextContents()).toEqual([
      expect.stringMatching(/: 3 calls$/),
    ]);
    expect(await usage.innerText()).toContain('query colour');
    expect(await field(page, 'id').innerText()).toContain('The document says integer, but it was string.');
    expect(await field(page, 'lines').innerText()).toMatch(
      /price\s+number\s+tax\s+The document does not list this field/,
    );
    expect(await seriousViolations(page)).toEqual([]);
  });

  test('the Traffic page sorts operations by how they are used, and says how long it has watched', async () => {
    await page.goto(`${gateway.url}/doc.html#/shop/traffic`);
    await page.getByText(/^6 calls to documented operations in \d+ (second|minute)s? of watching/).waitFor();
    for (const [tab, listed] of Object.entries({
      'Busiest 3': ['/shop/orders', '/shop/old', '/shop/broken'],
      'Failing 1': ['/shop/broken'],
      'Deprecated but called 1': ['/shop/old'],
      'Undocumented 1': ['/shop/hidden'],
      'Differs from the document 3': Array(3).fill('/shop/orders'),
      'Never called 2': ['/shop/idle', '/shop/unused'],
    })) {
      await page.getByRole('tab', { name: tab }).click();
      await untilTexts(page.locator('.traffic-row .path'), listed);
    }
    await page.getByText('watched for less than a month').waitFor();
  });

  test('a breaking change says whether its operation is called', async () => {
    document = documentOf({ ...paths, '/old': undefined, '/idle': undefined });
    await gateway.call('/_gatefold/document?service=shop&refresh=true');
    await page.goto(`${gateway.url}/doc.html`);
    const notes = [
      expect.stringMatching(/^Called 2 times in/),
      expect.stringMatching(/^Not seen in \d+ \w+ of watching$/),
    ];
    await untilTexts(page.locator('.feed-card .usage-note'), notes);
    await page.locator('.feed-card').getByRole('link', { name: 'shop' }).click();
    await untilTexts(page.locator('.change-head .usage-note'), notes);
  });

  test('where it is not watched, the page says how to turn that on', async () => {
    const { page: other } = await (await serveDocuments({ shop: documentOf(paths) })).open('#/shop');
    await heading(other, 'Test API').waitFor();
    await sidebar(other).getByRole('link', { name: 'Traffic' }).click();
    await other.getByText('set gatefold.traffic.enabled to true').waitFor();
  });
});
