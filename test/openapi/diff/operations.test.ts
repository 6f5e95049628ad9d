import { changes, compare, json, object, withOperation } from './documents.js';

const string = { type: 'string' };
const list = { type: 'array', items: string };
const query = (name, more) => ({ name, in: 'query', schema: string, ...more });
const parameters = (...all) => ({ parameters: all });
const responses = (...statuses) => ({
  responses: Object.fromEntries(statuses.map((status) => [status, {}])),
});
const headers = (all) => ({ responses: { 200: { headers: all } } });
const media = (...types) => ({
  content: Object.fromEntries(types.map((type) => [type, { schema: string }])),
});

test.each([
  ['compatible parameter-added query q', {}, parameters(query('q'))],
  ['breaking required-parameter-added query q', {}, parameters(query('q', { required: true }))],
  ['breaking parameter-removed query q', parameters(query('q')), {}],
  ['breaking became-required query q', parameters(query('q')), parameters(query('q', { required: true }))],
  [
    'compatible type-widened query q',
    parameters(query('q', { schema: { type: 'integer' } })),
    parameters(query('q')),
  ],
  [
    'breaking type-narrowed query q',
    parameters(query('q')),
    parameters(query('q', { schema: { type: 'integer' } })),
  ],
  [
    'breaking parameter-style-changed query q',
    parameters(query('q', { schema: list })),
    parameters(query('q', { schema: list, explode: false })),
  ],
  ['compatible body-added request body', {}, { requestBody: json(string) }],
  ['breaking required-body-added request body', {}, { requestBody: { ...json(string), required: true } }],
  ['breaking body-removed request body', { requestBody: json(string) }, {}],
  [
    'breaking media-type-removed request body',
    { requestBody: media('text/csv', 'text/plain') },
    { requestBody: media('text/csv') },
  ],
  [
    'compatible media-type-added request body',
    { requestBody: media('text/csv') },
    { requestBody: media('text/csv', 'text/plain') },
  ],
  ['compatible response-added response 404', responses(200), responses(200, 404)],
  ['compatible error-response-removed response 404', responses(200, 404), responses(200)],
  ['breaking success-response-removed response 202', responses(200, 202), responses(200)],
  ['breaking header-removed response 200 header ETag', headers({ ETag: {} }), headers({})],
  ['compatible header-added response 200 header ETag', headers({}), headers({ ETag: {} })],
  [
    'compatible required-header-added response 200 header ETag',
    headers({}),
    headers({ ETag: { required: true } }),
  ],
  ['compatible deprecated', {}, { deprecated: true }],
  ['compatible description-changed', { summary: 'Add' }, { summary: 'Add an item' }],
  ['compatible operation-id-changed', { operationId: 'add' }, { operationId: 'create' }],
  ['compatible tags-changed', { tags: ['a'] }, { tags: ['b'] }],
])('%s', (expected, before, after) => {
  expect(changes(withOperation(before), withOperation(after))).toEqual([expected]);
});

test.each([
  ['the order of parameters', parameters(query('a'), query('b')), parameters(query('b'), query('a'))],
  [
    'the case of a header',
    parameters(query('X-Id', { in: 'header' })),
    parameters(query('x-id', { in: 'header' })),
  ],
  ['the explosion of a single value', parameters(query('a')), parameters(query('a', { explode: false }))],
  [
    'a query written as an object',
    parameters(query('a')),
    parameters(query('filter', { schema: object({ a: string }) })),
  ],
  [
    'a charset',
    { requestBody: media('application/json') },
    { requestBody: media('application/json; charset=UTF-8') },
  ],
  [
    'a media range made exact',
    { responses: { 200: media('*/*') } },
    { responses: { 200: media('application/json') } },
  ],
  ['a default response given its status', responses('default'), responses(200)],
  ['the number on a repeated operation id', { operationId: 'add_1' }, { operationId: 'add_2' }],
  ['an example', parameters(query('a', { example: 'x' })), parameters(query('a', { example: 'y' }))],
])('%s is no change', (_, before, after) => {
  expect(changes(withOperation(before), withOperation(after))).toEqual([]);
});

test('another success status breaks', () => {
  expect(changes(withOperation(responses(200)), withOperation(responses(201)))).toEqual([
    'breaking success-response-removed response 200',
    'compatible response-added response 201',
  ]);
});

describe('addresses', () => {
  const at = (url, path, address) => ({
    openapi: '3.0.3',
    servers: [{ url }],
    paths: { [path]: { get: { 'x-gatefold': address } } },
  });

  test('another host, port or name of a path variable is no change', () => {
    expect(changes(at('http://a.test:1/v1', '/items/{id}'), at('https://b.test/v1', '/items/{key}'))).toEqual(
      [],
    );
  });

  test('a prefix may move between the server and the path', () => {
    expect(changes(at('/shop', '/items'), at('/', '/shop/items'))).toEqual([]);
  });

  test('another prefix moves the operation', () => {
    expect(compare(at('/v1', '/items'), at('/v2', '/items')).changes).toMatchObject([
      { verdict: 'breaking', message: 'The operation moved from /v1/items to /v2/items.' },
    ]);
  });

  test('another path is another operation', () => {
    expect(compare(at('/', '/items'), at('/', '/articles'))).toMatchObject({
      changes: [
        { code: 'operation-removed', verdict: 'breaking', operation: 'GET /items' },
        { code: 'operation-added', verdict: 'compatible', operation: 'GET /articles' },
      ],
      added: ['GET /articles'],
      changed: [],
    });
  });

  test('an operation that loses its route breaks, whatever path it is then listed under', () => {
    const routed = at('/', '/shop/items', { servicePath: '/items' });
    const cutOff = at('/', '/items', { servicePath: '/items', unreachable: 'No route matches it.' });
    expect(changes(routed, cutOff)).toEqual(['breaking operation-unreachable']);
    expect(changes(cutOff, routed)).toEqual(['compatible operation-reachable']);
  });

  test('a new condition on its route breaks, but a new weight does not', () => {
    const under = (...conditions) => at('/', '/items', { servicePath: '/items', conditions });
    expect(changes(under(), under('Header=X-Tenant'))).toEqual(['breaking route-condition-added']);
    expect(changes(under('Header=X-Tenant'), under())).toEqual(['compatible route-condition-removed']);
    expect(changes(under('Weight=shop, 8'), under('Weight=shop, 5'))).toEqual([]);
  });
});

describe('security', () => {
  const flow = { tokenUrl: '/token', scopes: {} };
  const securitySchemes = {
    key: { type: 'apiKey', in: 'header', name: 'X-Key' },
    sameKey: { type: 'apiKey', in: 'header', name: 'x-key' },
    bearer: { type: 'http', scheme: 'bearer' },
    oauth: { type: 'oauth2', flows: { clientCredentials: flow } },
    moreFlows: { type: 'oauth2', flows: { clientCredentials: flow, password: flow } },
  };
  const needing = (security) => withOperation({}, { security, components: { securitySchemes } });

  test.each([
    ['credentials', [], [{ key: [] }]],
    ['a second scheme', [{ key: [] }], [{ key: [], bearer: [] }]],
    ['one alternative', [{ key: [] }, { bearer: [] }], [{ key: [] }]],
    ['another scope', [{ oauth: ['read'] }], [{ oauth: ['read', 'write'] }]],
    ['one flow', [{ moreFlows: [] }], [{ oauth: [] }]],
  ])('insisting on %s breaks, and ceasing to does not', (_, loose, tight) => {
    expect(changes(needing(loose), needing(tight))).toEqual(['breaking security-tightened security']);
    expect(changes(needing(tight), needing(loose))).toEqual(['compatible security-loosened security']);
  });

  test("a scheme's name is no change", () => {
    expect(changes(needing([{ key: [] }]), needing([{ sameKey: [] }]))).toEqual([]);
  });
});

describe('where the service calls the client', () => {
  const posting = (...kinds) => ({ post: { requestBody: json({ enum: kinds }) } });

  test("a webhook's request is judged as a response", () => {
    const hook = (...kinds) => ({ openapi: '3.1.0', webhooks: { paid: posting(...kinds) } });
    expect(changes(hook('card'), hook('card', 'cash'))).toEqual(['breaking enum-value-added request body']);
  });

  test("a callback's changes belong to the operation that declares it", () => {
    const calling = (item) => withOperation({ callbacks: { done: { '{$request.query.url}': item } } });
    expect(compare(calling(posting('card')), calling({ ...posting('card', 'cash'), put: {} }))).toMatchObject(
      {
        changes: [
          {
            verdict: 'breaking',
            code: 'enum-value-added',
            location: 'callback POST {$request.query.url} request body',
          },
          { verdict: 'compatible', code: 'operation-added', location: 'callback PUT {$request.query.url}' },
        ],
        added: [],
        changed: ['POST /items'],
      },
    );
  });
});

test("the document's own version and description are changes to no operation", () => {
  const described = (version, description) => withOperation({}, { info: { version, description } });
  expect(compare(described('1', 'Old'), described('2', 'New')).changes).toMatchObject([
    { code: 'version-changed', operation: undefined, from: '1', to: '2' },
    { code: 'description-changed', operation: undefined },
  ]);
});

test('a very long list is cut short, with true counts and no breaking change crowded out', () => {
  const paths = Object.fromEntries(Array.from({ length: 2_500 }, (_, n) => [`/new/${n}`, { get: {} }]));
  const before = withOperation(parameters(query('q')));
  const result = compare(before, { ...before, paths: { ...paths, ...withOperation({}).paths } });
  expect(result).toMatchObject({ breaking: 1, compatible: 2_500 });
  expect(result.changes).toHaveLength(2_001);
  expect(result.changes[0].code).toBe('parameter-removed');
  expect(result.added).toHaveLength(2_500);
});
