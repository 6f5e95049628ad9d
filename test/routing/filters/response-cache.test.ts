import { withRoutes } from '../../support/gateway.js';
import { serveEcho } from '../../support/http.js';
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
