import { callAsDocumented, documentedOperations } from './client.js';
import { operationsOf, route, startHub } from './hub.js';
import { openapi, serveService, swagger } from './services.js';

const on = (predicates, ...filters) => ({ predicates: [predicates].flat(), filters });
const versioned = (variable) => ({ servers: [{ url: '/{version}', variables: { version: variable } }] });
const strip = 'StripPrefix=1';

/** Each case: the document, its route, the advertised URL, its parameters, and what the service gets. */
const cases = {
  "a route's variable that a filter drops": [
    openapi(['GET /items']),
    on('Path=/t/{tenant}/**', 'StripPrefix=2'),
    ['/t/{tenant}/items', [{ name: 'tenant', in: 'path', required: true }], '/items'],
  ],
  'one that has the name of a variable of the operation': [
    swagger(['GET /items/{id}']),
    on('Path=/u/{id:\\d+}/**', 'StripPrefix=2'),
    [
      '/u/{id_}/items/{id}',
      [{ name: 'id_', type: 'string', pattern: '^(?:\\d+)$' }, { name: 'id' }],
      '/items/42',
    ],
  ],
  'one with a few values': [
    openapi(['GET /items']),
    on('Path=/r/{region:eu|us}/**', 'StripPrefix=2'),
    ['/r/{region}/items', [{ name: 'region', enum: ['eu', 'us'] }], '/items'],
  ],
  'a wildcard': [
    openapi(['GET /items']),
    on('Path=/w/v*/**', 'StripPrefix=2'),
    ['/w/v{segment2}/items', [{ name: 'segment2' }], '/items'],
  ],
  "a route's variable that a filter moves": [
    openapi(['GET /tenants/{owner}/items']),
    on('Path=/m/{tenant}/**', 'StripPrefix=2', 'PrefixPath=/tenants/{tenant}'),
    ['/m/{owner}/items', [{ name: 'owner' }], '/tenants/42/items'],
  ],
  "a route's variable that meets a literal": [
    openapi(['GET /tenants/acme/items']),
    on('Path=/l/{tenant}/**', 'StripPrefix=2', 'PrefixPath=/tenants/{tenant}'),
    ['/l/acme/items', [], '/tenants/acme/items'],
  ],
  "an operation's variable that meets a filter's literal": [
    openapi(['GET /{version}/items/{id}']),
    on('Path=/f/**', strip, 'PrefixPath=/v1'),
    ['/f/items/{id}', [{ name: 'id' }], '/v1/items/42'],
  ],
  "an operation's variable that meets a pattern's literal": [
    openapi(['GET /v{major}/items']),
    on('Path=/p/v2/**', strip),
    ['/p/v2/items', [], '/v2/items'],
  ],
  "a server's variable": [
    openapi(['GET /items'], versioned({ default: 'v1', enum: ['v1', 'v2'] })),
    on('Path=/s/**', strip),
    ['/s/{version}/items', [{ name: 'version', default: 'v1', enum: ['v1', 'v2'] }], '/v1/items'],
  ],
  "a server's variable that meets a literal": [
    openapi(['GET /items'], versioned({ default: 'v1' })),
    on('Path=/sl/v2/**', strip),
    ['/sl/v2/items', [], '/v2/items'],
  ],
  "a server's variable that stands for several segments": [
    openapi(['GET /items'], versioned({ default: 'api/v1' })),
    on('Path=/ss/**', strip),
    ['/ss/api/v1/items', [], '/api/v1/items'],
  ],
  'a pattern in a key': [
    openapi([], { paths: { '/v1/{name=shelves/*}': openapi(['GET /{name}']).paths['/{name}'] } }),
    on('Path=/g/**', strip),
    ['/g/v1/{name=shelves/*}', [{ name: 'name' }], '/v1/shelves/42'],
  ],
  'a header, a query parameter and a cookie that the route requires': [
    openapi(['GET /items']),
    {
      ...on(['Path=/q/**', 'Header=X-Version, v2', 'Query=tenant, acme', 'Cookie=ring, \\d+'], strip),
      metadata: { 'public-conditions': 'other, ring' },
    },
    [
      '/q/items',
      [
        {
          name: 'X-Version',
          in: 'header',
          required: true,
          enum: ['v2'],
          'x-gatefold': { route: expect.any(String) },
        },
        { name: 'tenant', in: 'query', required: true, enum: ['acme'] },
        { name: 'ring', in: 'cookie', required: true, pattern: '^(?:\\d+)$' },
      ],
      '/items?tenant=acme',
    ],
  ],
  'a required cookie in Swagger 2': [
    swagger(['GET /items']),
    { ...on(['Path=/c/**', 'Cookie=ring, beta'], strip), metadata: { publicConditions: ['ring'] } },
    ['/c/items', [{ name: 'Cookie', in: 'header', default: 'ring=beta' }], '/items'],
  ],
  'a required header that the service documents as optional': [
    swagger([], {
      paths: {
        '/items': {
          get: { parameters: [{ name: 'x-version', in: 'header', type: 'string', description: 'Ours' }] },
        },
      },
    }),
    on(['Path=/d/**', 'Header=X-Version, v2'], strip),
    ['/d/items', [{ name: 'X-Version', description: 'Ours', required: true, default: 'v2' }], '/items'],
  ],
};

const idOf = (title) => `case${Object.keys(cases).indexOf(title)}`;

let hub;
beforeAll(async () => {
  const routes = [];
  for (const [title, [document, fields]] of Object.entries(cases)) {
    routes.push(route(idOf(title), await serveService({ '/spec': document }), fields));
  }
  const services = routes.map(({ id, uri }) => [id, { url: `${uri}/spec` }]);
  hub = await startHub(routes, { 'gatefold.docs.services': Object.fromEntries(services) });
});

test.each(Object.entries(cases))(
  'a client can call past %s',
  async (title, [, , [url, parameters, arrival]]) => {
    const [operation] = documentedOperations(await hub.document(idOf(title)));
    expect(operation).toMatchObject({ url, parameters });
    expect((await callAsDocumented(hub.url, operation)).json.url).toBe(arrival);
  },
);

test('a route with a variable is listed, and its document is found, with no setting', async () => {
  const service = await serveService({
    '/v2/api-docs': ({ headers }) => swagger(['GET /items'], { basePath: headers['x-forwarded-prefix'] }),
  });
  const own = await startHub([route('shop', service, on('Path=/t/{tenant}/**', 'StripPrefix=2'))]);
  expect(await own.addresses('shop')).toEqual(['GET /t/{tenant}/items']);
});

test("a route's literal is not taken for a variable where that makes another operation", async () => {
  const service = await serveService({
    '/users/v2/api-docs': swagger(['GET /{id}', 'GET /me'], { basePath: '/users' }),
  });
  const own = await startHub([
    route('docs', service, on('Path=/users/v2/api-docs')),
    route('me', service, on('Path=/users/me')),
  ]);
  expect(documentedOperations(await own.document('docs'))).toMatchObject([
    { unreachableReason: { code: 'no-route', values: { path: '/users/{id}' } } },
    { url: '/users/me' },
  ]);
});

test('a reference to a parameter still names it after the route has added one', async () => {
  const page = { name: 'page', in: 'query' };
  const paths = {
    '/a': { get: { parameters: [page] } },
    '/b': { get: { parameters: [{ $ref: '#/paths/~1a/get/parameters/0' }] } },
  };
  const service = await serveService({ '/v3/api-docs': openapi([], { paths }) });
  const own = await startHub([route('shop', service, on(['Path=/shop/**', 'Header=X-Version, v2'], strip))]);
  const document = await own.document('shop');
  const keys = document.paths['/b'].get.parameters[1].$ref.split('/').slice(1);
  expect(keys.reduce((node, key) => node[key.replaceAll('~1', '/')], document)).toEqual(page);
});

test('an earlier route with the same requirement takes the calls away', async () => {
  const [shop, other] = [await serveService({ '/v2/api-docs': swagger(['GET /old']) }), await serveService()];
  const own = await startHub([
    route('old', other, on(['Path=/shop/old', 'Header=X-Version, v2'])),
    route('shop', shop, on(['Path=/shop/**', 'Header=X-Version, v2'], strip)),
  ]);
  expect(documentedOperations(await own.document('shop'))[0].unreachableReason.code).toBe(
    'taken-to-other-service',
  );
});

test('a secret that a route requires is asked for, and not given away', async () => {
  const service = await serveService({ '/v2/api-docs': swagger() });
  const predicates = [
    'Path=/shop/**',
    'Header=X-Api-Key, hush',
    'Query=token, hush',
    'Header=Authorization, Bearer hush',
    'Header=X-Api-Key-V2, hush',
    'Header=X-Tenant-Pass, hush',
    'Query=sig, (hush|hush2)',
  ];
  const own = await startHub([route('shop', service, on(predicates, strip))]);
  const document = await own.document('shop');
  expect(documentedOperations(document)[0].parameters).toMatchObject(
    ['X-Api-Key', 'token', 'Authorization', 'X-Api-Key-V2', 'X-Tenant-Pass', 'sig'].map((name) => ({
      name,
      required: true,
    })),
  );
  expect(JSON.stringify(document)).not.toContain('hush');
});

test("the arguments of a predicate that only the team's gateway knows stay out of the document", async () => {
  const gateway = await serveService({ '/shop/v3/api-docs': openapi(['GET /items']) });
  const predicates = ['Path=/shop/**', 'Gate=hush', 'Region=north', 'Header=X-Trace', 'Weight=shop, 1'];
  const shop = route(
    'shop',
    { url: 'lb://shop' },
    { predicates, metadata: { 'public-conditions': 'Region' } },
  );
  const own = await startHub([shop], { 'gatefold.hub.gateway': gateway.url });
  expect(operationsOf(await own.document('shop'))[0].conditions).toEqual([
    'Gate=******',
    'Region=north',
    'Header=X-Trace',
    'Weight=shop, 1',
  ]);
});
