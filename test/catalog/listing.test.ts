import { until } from '../support/until.js';
import { eurekaDriver } from '../discovery/drivers/eureka.js';
import { fakeEureka } from '../discovery/fakes/eureka.js';
import { operationsOf, route, send, startHub } from './hub.js';
import { openapi, serveService, swagger } from './services.js';

const springfox = (basePath = '/') =>
  function document({ headers }) {
    return swagger(['GET /items'], {
      host: headers.host,
      basePath: headers['x-forwarded-prefix'] ?? basePath,
    });
  };
const serveShop = () => serveService({ '/v2/api-docs': springfox() });
const namesAndUrls = (entries) => entries.map(({ name, documentUrl }) => [name, documentUrl]);

describe('routes whose ids end in Swagger', () => {
  let service, hub;
  beforeAll(async () => {
    service = await serveShop();
    hub = await startHub([
      route('demo', service, { predicates: ['Path=/api/json/demo/**'], filters: [] }),
      route('demoSwagger', service, {
        predicates: ['Path=/demo/**'],
        filters: ['SwaggerHeaderFilter', 'StripPrefix=1'],
      }),
    ]);
    await hub.list();
  });

  test('are the only ones listed, in the shapes of springfox, springdoc and Knife4j', async () => {
    const url = '/demo/v2/api-docs';
    expect(await hub.list()).toMatchObject([
      { id: 'demoSwagger', name: 'demoSwagger', status: 'up', documentUrl: url, operations: 1 },
    ]);
    expect((await hub.call('/swagger-resources')).json).toEqual([
      { name: 'demoSwagger', url, location: url, swaggerVersion: '2.0' },
    ]);
    expect((await hub.call('/v3/api-docs/swagger-config')).json).toMatchObject({
      configUrl: '/v3/api-docs/swagger-config',
      validatorUrl: '',
      urls: [{ name: 'demoSwagger', url, contextPath: '' }],
    });
    expect((await hub.call('/swagger-resources/configuration/security')).json).toEqual({});
    expect((await hub.call('/swagger-resources/configuration/ui')).json).toMatchObject({ validatorUrl: '' });
  });

  test('fetch the document with exactly one forwarded prefix, and serve it without its host', async () => {
    const { json, text } = await hub.call('/demo/v2/api-docs');
    expect(json.basePath).toBe('/demo');
    expect(text).not.toContain('127.0.0.1');
    // Node joins repeated headers with a comma.
    const prefixes = service.requestsFor('/v2/api-docs').map(({ headers }) => headers['x-forwarded-prefix']);
    expect(new Set(prefixes)).toEqual(new Set(['/demo']));
  });

  test('carry traffic, as do the others', async () => {
    expect((await hub.call('/demo/items')).json.url).toBe('/items');
    expect((await hub.call('/api/json/demo/items')).json.url).toBe('/api/json/demo/items');
  });

  test('have a document that can only be read', async () => {
    const { status, headers } = await hub.call('/demo/v2/api-docs', { method: 'POST' });
    expect([status, headers.allow]).toEqual([405, 'GET, HEAD']);
  });
});

test('a service that ignores the forwarded prefix gets its base path all the same', async () => {
  const service = await serveService({ '/v2/api-docs': swagger(['GET /items'], { basePath: '/' }) });
  const hub = await startHub([route('demoSwagger', service, { predicates: ['Path=/demo/**'] })]);
  const { json } = await hub.call('/demo/v2/api-docs');
  expect(json.basePath).toBe('/demo');
  expect((await send(hub.url, operationsOf(json)[0])).json.url).toBe('/items');
});

test('with no such id, each route with a prefix is listed, stripping or not', async () => {
  const [user, order, system] = await Promise.all([
    serveShop(),
    serveService({ '/v3/api-docs': openapi() }),
    serveService({ '/system/v2/api-docs': springfox('/system') }),
  ]);
  const hub = await startHub([
    route('service-user', user, { predicates: ['Path=/user/**'] }),
    route('service-order', order, { predicates: [{ name: 'Path', args: { pattern: '/order/**' } }] }),
    route('system', system, { filters: [] }),
    route('style', user, { predicates: ['Path=/main.css'], filters: [] }),
    route('rest', user, { predicates: ['Path=/**'], filters: [] }),
  ]);
  expect(namesAndUrls(await hub.list())).toEqual([
    ['service-user', '/user/v2/api-docs'],
    ['service-order', '/order/v3/api-docs'],
    ['system', '/system/v2/api-docs'],
  ]);
  expect((await hub.call('/order/v3/api-docs')).json.servers).toEqual([{ url: '/order' }]);
  expect(await hub.addresses('system')).toEqual(['GET /system/items']);
});

test('metadata.route is the documentation prefix', async () => {
  const service = await serveShop();
  const predicates = ['Path=/account/**,/uc/**'];
  const hub = await startHub([route('users', service, { predicates, metadata: { route: '/uc' } })]);
  expect(namesAndUrls(await hub.list())).toEqual([['users', '/uc/v2/api-docs']]);
  expect(await hub.addresses('users')).toEqual(['GET /uc/items']);
});

test.each([
  ['suffix', ['bSwagger']],
  ['routes', ['a', 'bSwagger', 'c']],
  ['services', ['shop']],
  ['metadata', ['c']],
])('gatefold.docs.select: %s forces its rule', async (select, ids) => {
  const { url } = await serveService();
  const shop = { url: 'lb://SHOP' };
  const hub = await startHub(
    [route('a', shop), route('bSwagger', shop), route('c', shop, { metadata: { route: '/c' } })],
    {
      'gatefold.docs.select': select,
      'spring.cloud.discovery.client.simple.instances.shop': [{ uri: url }],
    },
  );
  expect((await hub.list()).map(({ id }) => id)).toEqual(ids);
});

test('entries follow the registry: one a service, whatever its case, instances and routes', async () => {
  const eureka = eurekaDriver(await fakeEureka());
  const [first, second, books] = await Promise.all([serveShop(), serveShop(), serveShop()]);
  await Promise.all([eureka.add('shop', first), eureka.add('shop', second), eureka.add('edge', books)]);
  const hub = await startHub([route('store', { url: 'lb://SHOP' }), route('mall', { url: 'lb://shop' })], {
    ...eureka.properties(),
    'spring.application.name': 'edge',
    'spring.cloud.gateway.discovery.locator': { enabled: true, 'lower-case-service-id': true },
  });
  const listed = async () =>
    (await hub.list()).map(({ id, documentUrl, status }) => [id, documentUrl, status]);
  const [shopEntry, booksEntry] = [
    ['shop', '/store/v2/api-docs', 'up'],
    ['books', '/books/v2/api-docs', 'up'],
  ];
  expect(await listed()).toEqual([shopEntry]);

  await eureka.add('books', books);
  await until(async () => expect(await listed()).toEqual([booksEntry, shopEntry]));
  await Promise.all([eureka.remove('shop', first.port), eureka.remove('shop', second.port)]);
  await until(async () => expect(await listed()).toEqual([booksEntry]));
  await Promise.all([eureka.remove('books', books.port), eureka.remove('edge', books.port)]);
  await until(async () => expect(await listed()).toEqual([]));
});

test('two routes that differ only in their host keep their documents apart', async () => {
  const services = await Promise.all(
    ['/a', '/b'].map((path) => serveService({ '/v2/api-docs': swagger([`GET ${path}`]) })),
  );
  const on = (host) => ({ predicates: ['Path=/api/**', `Host=${host}`] });
  const hub = await startHub([route('a', services[0], on('a.test')), route('b', services[1], on('b.test'))]);
  const documents = await Promise.all((await hub.list()).map(({ documentUrl }) => hub.call(documentUrl)));
  expect(documents.flatMap(({ json }) => operationsOf(json))).toMatchObject([
    { url: '/api/a', conditions: ['Host=a.test'] },
    { url: '/api/b', conditions: ['Host=b.test'] },
  ]);
});

describe("a gateway's own Knife4j and springdoc settings", () => {
  test('manual routes give the names, the order and the URLs, and may share an order', async () => {
    const service = await serveService({
      '/v2/api-docs?group=default': swagger(),
      '/v3/api-docs/admin': openapi(['GET /report']),
    });
    const routes = [
      { name: '用户服务', url: '/user/v2/api-docs?group=default', 'service-name': 'user', order: 2 },
      { name: 'Admin', url: '/user/v3/api-docs/admin', 'context-path': '/user', order: 1 },
      { name: 'Lost', url: '/nowhere/v3/api-docs', order: 2 },
    ];
    const hub = await startHub([route('user', service)], { 'knife4j.gateway': { enabled: true, routes } });
    expect(await hub.list()).toMatchObject([
      { name: 'Admin', documentUrl: '/user/v3/api-docs/admin', status: 'up' },
      { name: '用户服务', documentUrl: '/user/v2/api-docs?group=default', status: 'up' },
      { name: 'Lost', status: 'down', error: 'No route takes /nowhere/v3/api-docs.' },
    ]);
    expect(await hub.addresses('Admin')).toEqual(['GET /user/report']);
    expect((await hub.call('/user/v2/api-docs')).json.basePath).toBe('/user');
  });

  test('discover honours exclusions, labels, groups and context paths', async () => {
    const service = await serveService({
      '/v3/api-docs': openapi(),
      '/v2/api-docs': swagger(),
      '/ctx/v3/api-docs/a': openapi(['GET /a']),
      '/ctx/v3/api-docs/b': openapi(['GET /b']),
    });
    const names = ['user', 'order', 'mall-monitor', 'auth'];
    const discover = {
      version: 'openapi3',
      'excluded-services': ['.*-MONITOR', 'auth'],
      'service-config': {
        user: { 'group-name': 'Users', order: 2 },
        order: { 'group-names': ['a', 'b'], 'context-path': '/ctx', order: 1 },
      },
    };
    const hub = await startHub(
      names.map((name) => route(name, { url: `lb://${name}` })),
      {
        'knife4j.gateway': { enabled: true, strategy: 'discover', discover },
        'spring.cloud.discovery.client.simple.instances': Object.fromEntries(
          names.map((name) => [name, [{ uri: service.url }]]),
        ),
      },
    );
    expect(namesAndUrls(await hub.list())).toEqual([
      ['order (a)', '/order/ctx/v3/api-docs/a'],
      ['order (b)', '/order/ctx/v3/api-docs/b'],
      ['Users', '/user/v3/api-docs'],
    ]);
    expect(await hub.addresses('order:b')).toEqual(['GET /order/ctx/b']);
  });

  test('springdoc.swagger-ui.urls may lead through a route back to the gateway', async () => {
    const service = await serveService({ '/v3/api-docs': openapi() });
    const back = {
      predicates: ['Path=/v3/api-docs/**'],
      filters: ['RewritePath=/v3/api-docs/(?<path>.*), /$\\{path}/v3/api-docs'],
    };
    const hub = await startHub([route('openapi', { url: 'lb://edge' }, back), route('shop', service)], {
      'spring.application.name': 'edge',
      'spring.cloud.discovery.client.simple.instances.shop': [{ uri: service.url }],
      'springdoc.swagger-ui.urls': [{ name: 'Shop', url: '/v3/api-docs/shop' }],
    });
    expect(namesAndUrls(await hub.list())).toEqual([['Shop', '/v3/api-docs/shop']]);
    expect((await hub.call('/v3/api-docs/shop')).json.servers).toEqual([{ url: '/shop' }]);
  });
});
