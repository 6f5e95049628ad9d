import { buildSearchIndex } from '../../../src/features/search/build-index.js';
import { search } from '../../../src/features/search/search.js';

const string = { type: 'string' };
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const objectOf = (properties) => ({ type: 'object', properties });
const json = (schema) => ({ content: { 'application/json': { schema } } });
const returning = (schema) => ({ responses: { 200: { description: 'Fine', ...json(schema) } } });

const searchable = (service, paths, schemas = {}, rest = {}) => ({
  service,
  serviceName: service.toUpperCase(),
  index: buildSearchIndex({
    openapi: '3.1.0',
    servers: [{ url: `/${service}` }],
    paths,
    components: { schemas },
    ...rest,
  }),
});

const chain = Object.fromEntries(
  Array.from({ length: 5000 }, (_, level) => [`Level${level}`, objectOf({ next: ref(`Level${level + 1}`) })]),
);

const order = searchable(
  'order',
  {
    '/v1/users/{id}': { get: returning(ref('User')), delete: {} },
    '/v1/users/me': { get: {} },
    '/v1/users': {
      post: {
        parameters: [{ name: 'dryRun', in: 'query', description: 'Changes nothing', schema: string }],
        requestBody: json(ref('User')),
        callbacks: {
          done: { '{$request.body#/url}': { post: { requestBody: json(objectOf({ jobId: string })) } } },
        },
      },
    },
    '/v1/{name=shelves/*}': { get: {} },
    '/报表/{id}': { get: {} },
    '/deep': { get: returning(ref('Level0')) },
    '/pets': {
      get: returning({ additionalProperties: { oneOf: [ref('Cat'), objectOf({ barks: string })] } }),
    },
  },
  {
    ...chain,
    Level5000: objectOf({ bottom: string }),
    User: objectOf({
      createdAt: { ...string, readOnly: true },
      state: { ...string, enum: ['ACTIVE', 'FROZEN'] },
      code: { ...string, description: `${'这是一段很长的说明。'.repeat(200)}错误码` },
    }),
    Cat: objectOf({ purrs: string }),
    Unused: objectOf({ leftover: string }),
  },
  {
    info: { title: 'Orders', description: 'Mind the quota.' },
    webhooks: { shipped: { post: { requestBody: json(objectOf({ carrier: string })) } } },
    'x-openapi': {
      'x-markdownFiles': [{ name: 'Guides', children: [{ title: 'Paging', content: 'Use a cursor.' }] }],
    },
  },
);

const find = async (query, rest = {}) => (await search([order], { query, limit: 50, ...rest })).hits;

test.each([
  ['bottom', [{ key: 'Level5000' }, { key: 'GET /deep', field: 'bottom', model: 'Level5000' }]],
  ['createdAt', [{ key: 'GET /v1/users/{id}', field: 'createdAt' }, { key: 'User' }]],
  ['错误码 post', [{ key: 'POST /v1/users', field: 'code', excerpt: expect.stringMatching(/^….*错误码$/) }]],
  ['frozen get', [{ key: 'GET /v1/users/{id}', field: 'state', excerpt: 'ACTIVE, FROZEN' }]],
  ['nothing', [{ key: 'POST /v1/users', field: 'dryRun', matched: ['parameter'] }]],
  ['jobId', [{ key: 'POST /v1/users', field: 'jobId' }]],
  ['purrs barks', [{ key: 'GET /pets' }]],
  ['carrier', [{ kind: 'webhook', key: 'POST shipped', field: 'carrier' }]],
  ['leftover', [{ kind: 'model', key: 'Unused', field: 'leftover' }]],
  ['quota', [{ kind: 'page', key: '' }]],
  ['cursor', [{ kind: 'page', key: 'Guides/Paging' }]],
])('%s finds the pages that show it, and no others', async (query, hits) => {
  expect(await find(query)).toMatchObject(hits);
});

test.each([
  ['/order/v1/users/123', ['GET /v1/users/{id}', 'DELETE /v1/users/{id}']],
  ['delete /order/v1/users/123', ['DELETE /v1/users/{id}']],
  ['GET /order/v1/users/me HTTP/1.1', ['GET /v1/users/me', 'GET /v1/users/{id}']],
  ["curl 'https://api.test:8443/outer/order/v1/users?dryRun=a#b'", ['POST /v1/users']],
  ['http://api.test/order/v1/users/', ['POST /v1/users']],
  ['/order/%E6%8A%A5%E8%A1%A8/7', ['GET /报表/{id}']],
  ['api.test/order/v1/users/', ['POST /v1/users']],
  ['DELETE localhost:8080/order/v1/users/123', ['DELETE /v1/users/{id}']],
  ['order/v1/shelves/7', ['GET /v1/{name}']],
  [
    "curl -e http://a.test/b -H 'Accept: */*' \\\n -sXDELETE api.test/order/v1/users/1",
    ['DELETE /v1/users/{id}'],
  ],
  ['curl --request DELETE --url ^"http://u:p@api.test/order/v1/users/1^"', ['DELETE /v1/users/{id}']],
  ['curl http://api.test/order/v1/users --data-raw \'{"a": "b/c"}\'', ['POST /v1/users']],
  ['/order/v1/shelves/7', ['GET /v1/{name}']],
  ['/order/v1/users/123/orders', []],
  ['/order/%E6/%', []],
])('the pasted request %s finds its operations, the nearest first', async (query, keys) => {
  expect((await find(query)).map(({ key }) => key)).toEqual(keys);
});

test('hits are counted by service and kind, and pages of them neither overlap nor leave any out', async () => {
  const paths = (count) =>
    Object.fromEntries(Array.from({ length: count }, (_, n) => [`/item${n}`, { get: {} }]));
  const documents = [searchable('few', paths(2), { Item: string }), searchable('many', paths(70))];
  const ask = (rest) => search(documents, { query: 'item', limit: 40, ...rest });
  const [first, second] = [await ask(), await ask({ offset: 40 })];
  const services = [
    { id: 'many', name: 'MANY', count: 70 },
    { id: 'few', name: 'FEW', count: 3 },
  ];
  expect(first).toMatchObject({ total: 73, services, kinds: { operation: 72, model: 1 } });
  expect(new Set([...first.hits, ...second.hits].map(({ service, key }) => service + key)).size).toBe(73);
  expect(await ask({ service: 'few' })).toMatchObject({
    total: 3,
    services,
    kinds: { operation: 2, model: 1 },
  });
  expect(await ask({ kinds: ['model'] })).toMatchObject({ total: 1, hits: [{ key: 'Item' }] });
});

test('the words that a very long query loses are named', async () => {
  const words = Array.from({ length: 16 }, (_, n) => `word${n}`);
  expect((await search([order], { query: `a ${words.join(' ')}`, limit: 1 })).ignoredWords).toEqual(['a']);
});

test('properties that merge in exponentially many ways are indexed by their declarations', async () => {
  const count = 24;
  const step = (n) => objectOf({ a: ref(`S${n + 1}`), b: ref(`S${n + 1}`) });
  const schemas = Object.fromEntries(Array.from({ length: count }, (_, n) => [`S${n + 1}`, step(n + 1)]));
  schemas.S0 = objectOf({ a: { allOf: [ref('S0'), ref('S1')] }, b: ref('S0') });
  schemas[`S${count + 1}`] = objectOf({ last: string });
  const documents = [searchable('s', { '/x': { get: returning(ref('S0')) } }, schemas)];
  const { hits } = await search(documents, { query: 'last', limit: 1, kinds: ['operation'] });
  expect(hits).toMatchObject([{ key: 'GET /x', field: 'last' }]);
});

test("a field that Knife4j's extensions hide does not find its operation", async () => {
  const posting = (extension) => ({ post: { requestBody: json(ref('Order')), ...extension } });
  const shop = searchable(
    'shop',
    {
      '/all': posting({}),
      '/ignoring': posting({ 'x-ignoreParameters': [{ 'buyer.phone': true }] }),
      '/including': posting({ 'x-includeParameters': [{ 'buyer.address': true }] }),
    },
    {
      Order: objectOf({ coupon: string, buyer: ref('Buyer') }),
      Buyer: objectOf({ phone: string, address: objectOf({ street: string }) }),
    },
  );
  const pathsWith = async (query) =>
    (await search([shop], { query, limit: 9, kinds: ['operation'] })).hits.map(({ path }) => path);
  expect(await pathsWith('phone')).toEqual(['/shop/all']);
  expect(await pathsWith('coupon')).toEqual(['/shop/all', '/shop/ignoring']);
  expect(await pathsWith('street')).toEqual(['/shop/all', '/shop/ignoring', '/shop/including']);
});
