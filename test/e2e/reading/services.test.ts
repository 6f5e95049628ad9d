import { describeWith } from '../../support/needs.js';
import { serve } from '../../support/http.js';
import { startGateway, withRoutes } from '../../support/gateway.js';
import { openPage } from '../../support/browser.js';
import { until } from '../../support/until.js';
import { card, documentOf, heading, serveDocuments, sidebar } from './set-up.js';

const shop = documentOf({
  '/items': { get: { summary: 'List items', responses: {} }, delete: { summary: 'Clear', responses: {} } },
});

/** A gateway with one route, `/shop/**`, that has had its first look at the service. */
async function gatewayTo(route, properties) {
  const routes = [{ id: 'shop', predicates: ['Path=/shop/**'], filters: ['StripPrefix=1'], ...route }];
  const gateway = await startGateway(withRoutes(routes), { properties });
  await gateway.call('/_gatefold/services?refresh=true');
  return gateway;
}

describeWith('chromium', 'the state of services in the portal', () => {
  test('the overview gives each service its status, and one that is down says why and can be retried', async () => {
    const documents = { billing: undefined, shop };
    const { page, errors } = await (await serveDocuments(documents)).open();
    await card(page, 'shop').getByText('Up', { exact: true }).waitFor();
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

  test('a service that has stopped is stale as soon as the portal opens, wherever it can be chosen', async () => {
    const documents = { shop };
    const hub = await serveDocuments(documents, { properties: { 'gatefold.docs.refresh-interval': 0 } });
    documents.shop = undefined;
    await until(async () => (await hub.call('/_gatefold/services?wait=false')).json[0].age >= 1);
    const { page } = await openPage('about:blank');
    // With its clock stopped, the page cannot learn it from a later poll.
    await page.clock.install({ time: Date.now() - 1000 });
    await page.clock.pauseAt(Date.now());
    await page.goto(`${hub.url}/doc.html`);
    await page.locator('.service-card').waitFor();
    await page.clock.runFor(200);
    await card(page, 'shop').getByText('Stale').waitFor();
    await page.clock.resume();

    expect(await sidebar(page).locator('option').last().textContent()).toBe('shop (Stale)');
    await page.getByRole('button', { name: 'Export' }).click();
    await page.getByRole('dialog').getByText('last good copy, which may be out of date: shop').waitFor();
    await page.goto(`${hub.url}/swagger-ui/?urls.primaryName=shop`);
    await page.getByText('List items').waitFor();
    expect(await page.locator('.topbar option').allTextContents()).toEqual(['shop (stale copy)']);
  });

  test('a refusal is not called silence, and is worded in Chinese too', async () => {
    let isRefusing = false;
    const service = await serve((_request, response) =>
      isRefusing ? response.writeHead(401).end() : response.end(JSON.stringify(shop)),
    );
    const { url, call } = await gatewayTo({ uri: service.url, predicates: ['Path=/shop/**', 'Method=GET'] });
    isRefusing = true;
    await call('/_gatefold/services?refresh=true');
    const { page } = await openPage(`${url}/doc.html#/shop/operation/DELETE+/items`);
    const notice = page.locator('main > .notice');
    expect(await notice.innerText()).toMatch(/^The document could not be fetched again\.[^]*answered 401/);
    await page.getByRole('button', { name: '中文' }).click();
    await notice.getByText(/^\S+ 返回了 401。请在 gatefold\.docs\.services\S+ 下配置/).waitFor();
    await page
      .locator('.address')
      .getByText(/无法到达。 路由 shop .*不接受 DELETE。$/)
      .waitFor();
  });

  test('an address says whether the service confirmed it, and what settles a doubt', async () => {
    const document = JSON.stringify({ ...shop, servers: [{ url: '/edge' }] });
    let answersAllAlike = true;
    const service = await serve(({ url }, response) => {
      if (url === '/v3/api-docs') return response.end(document);
      response.writeHead(answersAllAlike || url !== '/items' ? 404 : 405).end();
    });
    const addressAt = async ({ url }) => {
      const { page } = await openPage(`${url}/doc.html#/shop/operation/GET+/items`);
      return (text) => page.locator('.address', { hasText: text }).waitFor();
    };
    const doubtful = await addressAt(await gatewayTo({ uri: service.url }));
    await doubtful(/Inferred.*Uncertain\..*could also be at \/shop.*set gatefold\.docs\.services\.shop\./);
    answersAllAlike = false;
    const confirmed = await addressAt(await gatewayTo({ uri: service.url }));
    await confirmed(/^GET\/shop\/items.*Confirmed$/);
  });

  test('instances that serve different documents are counted', async () => {
    const instances = await Promise.all(
      [shop, shop, documentOf({})].map((document) =>
        serve((_request, response) => response.end(JSON.stringify(document))),
      ),
    );
    const listed = instances.map(({ url }, at) => [
      `spring.cloud.discovery.client.simple.instances.shop[${at}].uri`,
      url,
    ]);
    const { url } = await gatewayTo({ uri: 'lb://shop' }, Object.fromEntries(listed));
    const { page } = await openPage(`${url}/doc.html`);
    const share = /(2 of 3 instances serve|1 of 3 instances serves) this/;
    await card(page, 'shop').getByText(share).click();
    await page.locator('main > .notice').getByText(share).waitFor();
  });

  test("a link with another of an entry's ids leads to its page", async () => {
    const names = ['store'];
    const service = await serve(({ url }, response) => {
      const groups = names.map((name) => ({ name, url: `/v3/api-docs/${name}` }));
      const body =
        url === '/v3/api-docs/swagger-config'
          ? { urls: groups }
          : groups.some((group) => group.url === url) && shop;
      response.writeHead(body ? 200 : 404).end(JSON.stringify(body));
    });
    const { url, call } = await gatewayTo({ uri: service.url });
    names.push('admin');
    await call('/_gatefold/services?refresh=true');
    const { page } = await openPage(`${url}/doc.html#/shop:store/operation/GET+/items`);
    await heading(page, 'List items').waitFor();
    expect(decodeURI(page.url())).toBe(`${url}/doc.html#/shop/operation/GET+/items`);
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
    expect(await page.getByRole('alert').innerText()).toBe('The hub cannot be reached.');
  });
});
