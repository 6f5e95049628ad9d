import { describeWith } from '../../support/needs.js';
import { serve } from '../../support/http.js';
import { startGateway, withRoutes } from '../../support/gateway.js';
import { openPage } from '../../support/browser.js';
import { documentOf, heading, serveDocuments, sidebar } from './set-up.js';

const shop = documentOf({
  '/items': { get: { summary: 'List items', responses: {} }, delete: { summary: 'Clear', responses: {} } },
});
const card = (page, name) => page.locator('.service-card', { has: page.getByRole('heading', { name }) });

describeWith('chromium', 'the state of services in the portal', () => {
  test('the overview gives each service its status, and one that is down says why and can be retried', async () => {
    const documents = { billing: undefined, shop };
    const { page, errors } = await (await serveDocuments(documents)).open();
    expect(await card(page, 'shop').innerText()).toMatch(/Up\s+Test API\s+2 operations\s+1\.0\s+just now/);
    expect(await card(page, 'billing').innerText()).toMatch(/Down[^]*503/);

    await card(page, 'billing').click();
    expect(await page.getByRole('alert').innerText()).toContain('503');
    documents.billing = shop;
    await page.getByRole('button', { name: 'Try again' }).click();
    await heading(page, 'Test API').waitFor();
    expect(errors).toEqual([]);
  });

  test('a service that has stopped answering is read from its last copy, with a notice', async () => {
    const documents = { shop };
    const { page } = await (await serveDocuments(documents)).open();
    await card(page, 'shop').waitFor();
    documents.shop = undefined;
    await page.getByRole('button', { name: 'Refresh' }).click();
    await card(page, 'shop').getByText('Stale').click();
    await sidebar(page).getByRole('link', { name: 'List items' }).click();
    expect(await page.locator('main > .notice').innerText()).toMatch(/last good document[^]*just now[^]*503/);
  });

  test('a service that never answers holds up no other', async () => {
    const silent = await serve(() => {});
    const answering = await serve((_request, response) => response.end(JSON.stringify(shop)));
    const route = (id, { url }) => ({
      id,
      uri: url,
      predicates: [`Path=/${id}/**`],
      filters: ['StripPrefix=1'],
    });
    const { url } = await startGateway(withRoutes([route('first', silent), route('shop', answering)]), {
      properties: { 'gatefold.docs.timeout': '5m' },
    });
    const { page } = await openPage(`${url}/doc.html`);
    await card(page, 'shop').getByText('2 operations').waitFor();
    expect(await card(page, 'first').innerText()).toContain('Loading');
  });

  test('an operation shows its route and the path the service receives, or why it is unreachable', async () => {
    const service = await serve((_request, response) => response.end(JSON.stringify(shop)));
    const predicates = ['Path=/shop/**', 'Method=GET'];
    const { url } = await startGateway(
      withRoutes([{ id: 'read-only', uri: service.url, predicates, filters: ['StripPrefix=1'] }]),
    );
    const { page } = await openPage(`${url}/doc.html`);
    await card(page, /./).getByText('1 unreachable').click();
    await sidebar(page).getByRole('link', { name: 'List items' }).click();
    expect(await page.locator('.address').innerText()).toMatch(
      /GET\s+\/shop\/items\s+Route read-only\s+service receives \/items/,
    );
    await sidebar(page).getByRole('link', { name: 'No route reaches' }).click();
    await heading(page, 'Clear').waitFor();
    expect(await page.locator('.address').innerText()).toMatch(/Unreachable\. .*DELETE/);
  });

  test('with no services the page says how to add one, and with no gateway it says that', async () => {
    const { url } = await startGateway(withRoutes([]));
    const { page } = await openPage(`${url}/doc.html`);
    await page.getByText('No services yet').waitFor();
    await page.route('**/_gatefold/services*', (route) => route.abort());
    await page.reload();
    expect(await page.getByRole('alert').innerText()).toBe('The gateway cannot be reached.');
  });
});
