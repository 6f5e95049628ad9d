import { asPrefix } from '../../src/core/paths.js';
import { operationsOf, route, send, startHub } from './hub.js';
import { answer, openapi, serveService, swagger } from './services.js';

const generated = (url) => ({ servers: [{ url, description: 'Generated server url' }] });
const keep = { filters: [] };

/** Each case: the service's pages, its route's fields, and each advertised URL with what the service then gets. */
const cases = {
  'gains the prefix that its route strips': [
    { '/v2/api-docs': swagger(['GET /items', 'POST /items/{id}', 'GET /']) },
    {},
    { '/shop/items': '/items', '/shop/items/{id}': '/items/42', '/shop/': '/' },
  ],
  'has its context path once when the document says it twice': [
    {
      '/shop/v2/api-docs': swagger(['GET /shop/items'], { basePath: '/shop' }),
      '/shop/shop/items': answer(404),
    },
    keep,
    { '/shop/items': '/shop/items' },
  ],
  'keeps a repeated segment that the service really has': [
    { '/shop/v2/api-docs': swagger(['GET /shop/items'], { basePath: '/shop' }), '/shop/items': answer(404) },
    keep,
    { '/shop/shop/items': '/shop/shop/items' },
  ],
  'keeps a repeated segment beside plain paths': [
    { '/shop/v2/api-docs': swagger(['GET /shop', 'GET /items'], { basePath: '/shop' }) },
    keep,
    { '/shop/shop': '/shop/shop', '/shop/items': '/shop/items' },
  ],
  'has no comma left by two proxies': [
    { '/v2/api-docs': swagger(['GET /items'], { basePath: '/edge,/shop' }) },
    {},
    { '/shop/items': '/items' },
  ],
  'has both the gateway prefix and the context path, though the service names only one': [
    { '/ctx/v2/api-docs': swagger(['GET /items'], { basePath: '/shop' }) },
    { predicates: ['Path=/shop/ctx/**'] },
    { '/shop/ctx/items': '/ctx/items' },
  ],
  'finds a context path that is named as the route is': [
    { '/shop/v3/api-docs': openapi(['GET /items'], generated('http://10.0.0.5:8081/shop')) },
    {},
    { '/shop/shop/items': '/shop/items' },
  ],
  'is the public side of a rewrite': [
    { '/shop-ms/v3/api-docs': openapi(['GET /items'], generated('http://10.0.0.5:8081/shop-ms')) },
    { filters: ['RewritePath=/shop/(?<rest>.*), /shop-ms/$\\{rest}'] },
    { '/shop/items': '/shop-ms/items' },
  ],
  'has one slash between parts, however they are written': [
    { '/api/v2/api-docs': swagger(['GET items', 'GET /list/'], { basePath: 'api/' }) },
    { filters: ['StripPrefix=1', 'PrefixPath=/api'] },
    { '/shop/items': '/api/items', '/shop/list/': '/api/list/' },
  ],
  'loses template syntax, and stays distinct': [
    { '/v2/api-docs': swagger(['GET /items{?page,size}', 'GET /items{?name}', 'GET /years/{year:\\d{4}}']) },
    {},
    { '/shop/items': '/items', '/shop/items#2': '/items', '/shop/years/{year}': '/years/42' },
  ],
};

test.each(Object.entries(cases))("an operation's address %s", async (_, [pages, fields, expected]) => {
  const hub = await startHub([route('shop', await serveService(pages), fields)]);
  const arrivals = {};
  for (const operation of operationsOf(await hub.document('shop'))) {
    arrivals[operation.url] = (await send(hub.url, operation)).json.url;
  }
  expect(arrivals).toEqual(expected);
});

test.each([
  ['', ''],
  ['/', ''],
  ['a', '/a'],
  ['/a/', '/a'],
  ['/a/b', '/a/b'],
])('the context path %j joins a prefix with one slash', (contextPath, joined) => {
  expect(asPrefix('/shop/', contextPath)).toBe(`/shop${joined}`);
});

test('where the documentation route carries only the document, other routes give the addresses', async () => {
  const service = await serveService({
    '/v2/api-docs': swagger(['GET /items', 'GET /people/{id}/card', 'GET /internal/state']),
  });
  const hub = await startHub([
    route('shopSwagger', service, {
      predicates: ['Path=/docs/shop/v2/api-docs'],
      filters: ['StripPrefix=2'],
    }),
    route('items', service, { predicates: ['Path=/api/items/**'] }),
    route('cards', service, {
      predicates: ['Path=/cards/{who:\\d+}'],
      filters: ['SetPath=/people/{who}/card'],
    }),
  ]);
  expect(operationsOf(await hub.document('shopSwagger'))).toMatchObject([
    { url: '/api/items', route: 'items' },
    { url: '/cards/{id}', route: 'cards', servicePath: '/people/{id}/card' },
    { unreachable: expect.stringContaining('No route leads to /internal/state on this service.') },
  ]);
});

test('an operation that cannot be reached says why', async () => {
  const operations = ['GET /items', 'DELETE /items', 'GET /admin/users', 'GET /old'];
  const [shop, other] = await Promise.all([
    serveService({ '/v2/api-docs': swagger(operations) }),
    serveService(),
  ]);
  const hub = await startHub([
    route('admin', other, { predicates: ['Path=/shop/admin/**'] }),
    route('moved', shop, { predicates: ['Path=/shop/old'], filters: ['RedirectTo=301, /new'] }),
    route('shop', shop, { predicates: ['Path=/shop/**', 'Method=GET'] }),
  ]);
  expect(operationsOf(await hub.document('shop')).map(({ unreachable }) => unreachable)).toEqual([
    undefined,
    'Route "shop" takes /shop/items only with GET, not with DELETE.',
    'Route "admin" comes before "shop" and takes GET /shop/admin/users to another service.',
    'RedirectTo=301, /new on route "moved" answers /shop/old itself.',
  ]);
  expect(await hub.entry('shop')).toMatchObject({ operations: 4, unreachable: 3 });
});

test('public-prefix and base-path cover what cannot be worked out', async () => {
  const service = await serveService({ '/v2/api-docs': swagger(['GET /items'], { basePath: '/wrong' }) });
  const hub = await startHub([route('a', service), route('b', service)], {
    'gatefold.docs.services': { a: { 'base-path': '/right' }, b: { 'public-prefix': '/b/v9' } },
  });
  expect(await hub.addresses('a')).toEqual(['GET /a/right/items']);
  expect(await hub.addresses('b')).toEqual(['GET /b/v9/items']);
});

describe('the server of a document', () => {
  const describedBy = (origin) => ({
    info: { title: 'Shop', version: '1', termsOfService: `${origin}/terms` },
  });
  const pages = {
    '/old/v2/api-docs': ({ headers: { host } }) =>
      swagger(undefined, { host, schemes: ['http'], basePath: '/old', ...describedBy(`http://${host}/old`) }),
    '/new/v3/api-docs': openapi(undefined, {
      ...generated('http://shop.svc:8081/new'),
      ...describedBy('http://shop.svc:8081/new'),
    }),
  };
  const start = async (config) => {
    const service = await serveService(pages);
    const hub = await startHub([route('old', service, keep), route('new', service, keep)], config);
    const get = async (path, headers) => (await hub.call(path, { headers })).json;
    return { ...hub, get };
  };

  test('is relative, with no internal host left anywhere', async () => {
    const hub = await start();
    const [old, recent] = [await hub.document('old'), await hub.document('new')];
    expect([old.host, old.schemes, old.basePath, old.info.termsOfService]).toEqual([
      undefined,
      undefined,
      '/old',
      '/old/terms',
    ]);
    expect([recent.servers, recent.info.termsOfService]).toEqual([[{ url: '/new' }], '/new/terms']);
  });

  test('is gatefold.public-url where that is set', async () => {
    const hub = await start({ 'gatefold.public-url': 'https://api.example.test:8443/edge/' });
    expect((await hub.list())[0].documentUrl).toBe('https://api.example.test:8443/edge/old/v2/api-docs');
    expect(await hub.get('/old/v2/api-docs')).toMatchObject({
      schemes: ['https'],
      host: 'api.example.test:8443',
      basePath: '/edge/old',
    });
    expect((await hub.get('/new/v3/api-docs')).servers).toEqual([
      { url: 'https://api.example.test:8443/edge/new' },
    ]);
  });

  test.each([
    ['127\\.0\\.0\\.1', '/edge/inner/old'],
    ['192\\.0\\.2\\.1', '/old'],
  ])('takes a list of outer prefixes only from a trusted proxy (%s)', async (trusted, basePath) => {
    const hub = await start({ 'spring.cloud.gateway.trusted-proxies': trusted });
    expect((await hub.get('/old/v2/api-docs', { 'X-Forwarded-Prefix': '/edge, /inner/' })).basePath).toBe(
      basePath,
    );
  });
});

test('OAuth2 URLs of routed services are mapped, and those of outside providers are not', async () => {
  const auth = await serveService();
  const flows = {
    authorizationCode: {
      authorizationUrl: 'https://login.example.test/authorize',
      tokenUrl: `${auth.url}/oauth/token?realm=a`,
      refreshUrl: '/refresh',
      scopes: {},
    },
  };
  const components = { securitySchemes: { login: { type: 'oauth2', flows } } };
  const shop = await serveService({ '/v3/api-docs': openapi(undefined, { components }) });
  const hub = await startHub([route('shop', shop), route('auth', auth)]);
  const { json } = await hub.call('/_gatefold/document?service=shop&base=/outer');
  expect(json.components.securitySchemes.login.flows.authorizationCode).toMatchObject({
    authorizationUrl: 'https://login.example.test/authorize',
    tokenUrl: '/outer/auth/oauth/token?realm=a',
    refreshUrl: '/outer/shop/refresh',
  });
});
