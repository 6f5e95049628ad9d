import { startGateway, withRoutes } from '../../support/gateway.js';
import { serve, serveEcho } from '../../support/http.js';
import { until } from '../../support/until.js';
import { startRouter } from '../set-up.js';

async function setUp() {
  const service = await serveEcho();
  const route = {
    id: 'all',
    uri: service.url,
    predicates: ['Path=/**'],
    filters: ['MapRequestHeader=X-Shop, X-Branch', 'LocalResponseCache=1m'],
  };
  const gateway = await startRouter(withRoutes([route]), {
    properties: { 'gatefold.key-resolvers.byTill': 'header:X-Till' },
  });
  const seen = async (name, value) =>
    (await gateway.call(`/${name}`, { headers: { [name]: value } })).json.headers[name.toLowerCase()];
  return { service, seen };
}

test('callers with different credentials never share a reply, and each gets its own again', async () => {
  const { service, seen } = await setUp();
  const common = ['X-API-Key', 'apikey', 'X-Auth-Token', 'Blade-Auth', 'satoken', 'X-Tenant-Id', 'user_id'];
  const names = [...common, 'Ocp-Apim-Subscription-Key', 'X-Shop', 'X-Branch', 'X-Till', 'x_till'];

  for (const name of names) {
    const replies = [await seen(name, 'one'), await seen(name, 'two'), await seen(name, 'one')];
    expect([name, ...replies]).toEqual([name, 'one', 'two', 'one']);
  }
  expect(service.received).toHaveLength(names.length * 2);
});

test('headers that say nothing of the caller do not split the cache', async () => {
  const { seen } = await setUp();

  for (const name of ['User-Agent', 'X-Request-Id', 'traceparent', 'Referer']) {
    expect([name, await seen(name, 'one'), await seen(name, 'two')]).toEqual([name, 'one', 'one']);
  }
});

test("a header that the service's document names as its API key is a credential too", async () => {
  const document = {
    openapi: '3.0.3',
    info: { title: 'Shop', version: '1' },
    paths: { '/till': { get: { responses: { 200: { description: 'OK' } } } } },
    components: { securitySchemes: { pass: { type: 'apiKey', in: 'header', name: 'X-Badge' } } },
  };
  const service = await serve(({ url, headers }, response) => {
    if (url !== '/v3/api-docs' && url !== '/till') return response.writeHead(404).end();
    response.setHeader('Content-Type', 'application/json');
    response.end(JSON.stringify(url === '/till' ? { badge: headers['x-badge'] } : document));
  });
  const filters = ['StripPrefix=1', 'LocalResponseCache=1m'];
  const { call } = await startGateway(
    withRoutes([{ id: 'shop', uri: service.url, predicates: ['Path=/shop/**'], filters }]),
  );
  const badge = async (value) =>
    (await call('/shop/till', { headers: value && { 'X-Badge': value } })).json.badge;

  await badge('early');
  await until(async () => (await call('/_gatefold/services')).json[0].operations === 1);
  expect([await badge('one'), await badge('two'), await badge()]).toEqual(['one', 'two', undefined]);
});
