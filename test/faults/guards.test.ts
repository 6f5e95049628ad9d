// Servers differ in how they read `//`, `;`, escapes and dots, so a guard must hold for every reading.
import { startRouter } from '../routing/set-up.js';
import { startGateway, withRoutes } from '../support/gateway.js';
import { serveEcho } from '../support/http.js';
import { describeWith } from '../support/needs.js';
import { startRedis } from '../support/redis.js';
import { gatewayBefore, limitOf, routeTo } from './set-up.js';

/** Other ways to write `path`, at each of its slashes in turn. */
function spellings(path) {
  const slashes = [
    '//',
    '/;/',
    ';a=b/',
    '%2f',
    '%2F',
    '%5c',
    '\\',
    '/./',
    '/%2e/',
    '/x/../',
    '/x/..;/',
    '/x/%2e%2e/',
  ];
  const segments = path.slice(1).split('/');
  const inside = segments.flatMap((segment, index) => {
    const before = ['', ...segments.slice(0, index)].join('/');
    const rest = segments.slice(index).join('/');
    const escaped = `/%${rest.charCodeAt(0).toString(16)}${rest.slice(1)}`;
    return [...slashes.map((slash) => before + slash + rest), before + escaped];
  });
  return [...inside, `${path}/`, `${path};a=b`, `${path}#x`].filter((spelling) => spelling.startsWith('/'));
}

/** The paths that were not refused. */
async function passing(gateway, paths, request) {
  const passed = [];
  for (const path of paths) {
    const { status } = await gateway.call(path, request);
    if (![400, 401, 403, 404, 405, 429].includes(status)) passed.push(`${path} gave ${status}`);
  }
  return passed;
}

test.each([
  '/api/../a',
  '/api/./a',
  '/api/a/..',
  '/api/%2e%2E/a',
  '/api/.%2e/a',
  '/api/..;/a',
  '/api/..%2fa',
  '/api/a%2f..%2fb',
  '/api/..%5ca',
  '/api/..\\a',
])('%s has a dot segment, and is refused with 400', async (path) => {
  const service = await serveEcho();
  const gateway = await gatewayBefore(service);

  expect((await gateway.call(path)).status).toBe(400);
  expect(service.received).toEqual([]);
});

test('a filter cannot be led to make a dot segment out of a harmless path', async () => {
  const service = await serveEcho();
  const gateway = await gatewayBefore(service, {
    filters: ['RewritePath=/api/files(?<rest>.*), /public/$\\{rest}'],
  });

  expect((await gateway.call('/api/filesreport')).json.url).toBe('/public/report');
  expect((await gateway.call('/api/files../secret')).status).toBe(400);
});

test('no spelling of a path passes its own route for a later, open one', async () => {
  const service = await serveEcho();
  const closed = {
    id: 'closed',
    uri: 'no://op',
    predicates: ['Path=/api/admin/**'],
    filters: ['SetStatus=403'],
  };
  const open = { id: 'open', uri: service.url, predicates: ['Path=/**'] };
  const gateway = await startRouter(withRoutes([closed, open]));

  expect((await gateway.call('/api/shop/users')).status).toBe(200);
  expect(await passing(gateway, spellings('/api/admin/users'))).toEqual([]);
});

test('a rate limit by path counts every spelling of a path as that path', async () => {
  const gateway = await gatewayBefore(await serveEcho(), {
    filters: [limitOf(1)],
    properties: { 'gatefold.key-resolvers.caller': 'path' },
  });

  expect((await gateway.call('/api/orders/7')).status).toBe(200);
  expect(await passing(gateway, spellings('/api/orders/7'))).toEqual([]);
});

test("with documentation switched off, no spelling reaches a service's document", async () => {
  const gateway = await gatewayBefore(await serveEcho(), { filters: ['StripPrefix=1'] });

  expect(await passing(gateway, ['/api/v3/api-docs', ...spellings('/api/v3/api-docs')])).toEqual([]);
});

describeWith('redis', 'the token filter', () => {
  test('lets no spelling of a guarded path pass as an open or documentation path', async () => {
    const [service, redis] = await Promise.all([serveEcho(), startRedis()]);
    const gateway = await startGateway(withRoutes([routeTo(service, ['StripPrefix=1'])]), {
      properties: {
        ...redis.properties,
        'gatefold.token.open-paths': '/api/public/**,/api/*/login,/api/*.css',
      },
    });
    const disguises = [
      '/api/public/../admin/users',
      '/api/public/..;/admin/users',
      '/api/public%2f..%2fadmin/users',
      '/api/admin/users;/api/public/a',
      '/api/admin/users?/api/public/a',
      '/api/admin%2fusers/login',
      '/api/admin;.css',
      '/api/admin#.css',
      '/api/admin/v2/api-docs',
      '/api/admin/users;/v2/api-docs',
      '/api/v2/api-docs/../../admin/users',
    ];

    expect((await gateway.call('/api/public/a')).status).toBe(200);
    expect(await passing(gateway, [...spellings('/api/admin/users'), ...disguises])).toEqual([]);
  });
});

describe('the documentation password', () => {
  const login = { headers: { Authorization: `Basic ${btoa('reader:letmein')}` } };
  const properties = { 'gatefold.docs.basic': { username: 'reader', password: 'letmein' } };

  test.each(['/swagger-resources', '/v3/api-docs/swagger-config', '/_gatefold/services', '/api/v2/api-docs'])(
    'guards every spelling of %s',
    async (path) => {
      const service = await serveEcho();
      const gateway = await startGateway(withRoutes([routeTo(service, ['StripPrefix=1'])]), { properties });

      expect((await gateway.call(path)).status).toBe(401);
      expect((await gateway.call(path, login)).status).not.toBe(401);
      expect(await passing(gateway, spellings(path))).toEqual([]);
    },
  );
});

test('the management token guards every spelling of the route API', async () => {
  const service = await serveEcho();
  const properties = { 'management.endpoint.gateway.enabled': true, 'gatefold.management.token': 'letmein' };
  const gateway = await gatewayBefore(service, { properties });
  const path = '/actuator/gateway/routes/added';
  const body = JSON.stringify({ uri: service.url, predicates: ['Path=/added'] });
  const headers = { 'Content-Type': 'application/json' };

  expect(await passing(gateway, [path, ...spellings(path)], { method: 'POST', headers, body })).toEqual([]);

  headers.Authorization = 'Bearer letmein';
  expect((await gateway.call(path, { method: 'POST', headers, body })).status).toBe(201);
});
