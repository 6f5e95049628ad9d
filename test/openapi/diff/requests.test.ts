import { upgradeDocument } from '../../../src/openapi/upgrade/upgrade.js';
import { changes, compare, fixture, withOperation } from './documents.js';

const string = { type: 'string' };

test('OpenAPI 3 ignores header parameters for media types and credentials, and Swagger 2 does not', () => {
  const pair = [fixture('accept-removed.old'), fixture('accept-removed.new')];
  expect(changes(...pair)).toEqual([]);
  expect(compare(...pair.map(({ paths }) => ({ swagger: '2.0', paths }))).breaking).toBe(2);
});

test("a change to a path variable's pattern moves the operation, and an upgrade keeps the pattern", () => {
  const [before, after] = [fixture('path-pattern.old'), fixture('path-pattern.new')];
  expect(compare(before, after).changes).toMatchObject([
    { code: 'operation-moved', verdict: 'breaking', from: '/v1/{name=shelves/*}' },
  ]);
  const both = upgradeDocument({ ...before, paths: { ...before.paths, ...after.paths } });
  expect(Object.keys(both.paths)).toEqual(['/v1/{name=shelves/*}', '/v1/{name=libraries/*/shelves/*}']);
});

test('a query parameter may become a list of what it was', () => {
  const taking = (schema) => withOperation({ parameters: [{ name: 'id', in: 'query', schema }] });
  const list = (items) => taking({ type: 'array', items });
  expect(changes(taking(string), list(string))).toEqual(['compatible type-widened query id']);
  expect(compare(taking(string), list({ type: 'integer' })).breaking).toBe(1);
  expect(compare(list(string), taking(string)).breaking).toBe(1);
});

describe("the gateway's document against the service's own", () => {
  const paths = ['/items', '/items/{id}', '/v2/items'];
  const own = (url, keys = paths) => ({
    openapi: '3.0.3',
    servers: [{ url }],
    paths: Object.fromEntries(keys.map((key) => [key, { get: {} }])),
  });
  const added = [
    ['tenant', 'path'],
    ['X-Version', 'header'],
  ].map(([name, place]) => ({
    name,
    in: place,
    required: true,
    schema: string,
    'x-gatefold': { route: 'shop' },
  }));
  const served = (root, declared = root) => ({
    openapi: '3.0.3',
    'x-gatefold': { serviceRoot: root, declaredServers: [{ base: declared }] },
    paths: Object.fromEntries(
      paths.map((key) => [
        `/t/{tenant}${key}`,
        { get: { parameters: added, 'x-gatefold': { servicePath: root + key, declaredKey: key } } },
      ]),
    ),
  });

  test.each([
    ['no base', '', '/'],
    ['a context path', '/app', 'http://localhost:8080/app'],
    ['a base that is only its public prefix', '', '/edge/shop', '/edge/shop'],
  ])('has no change, with %s', (_, root, url, declared = root) => {
    expect(changes(served(root, declared), own(url))).toEqual([]);
    expect(changes(own(url), served(root, declared))).toEqual([]);
  });

  test('doubts once, either way round, a context path that it leaves out', () => {
    const doubt = { code: 'base-path-unclear', verdict: 'breaking', operation: undefined };
    expect(compare(served('/app'), own('/')).changes).toMatchObject([{ ...doubt, from: '/app', to: '/' }]);
    expect(compare(own('/'), served('/app')).changes).toMatchObject([{ ...doubt, from: '/', to: '/app' }]);
  });

  test('still shows an operation that is gone, and a context path that has changed', () => {
    expect(compare(served(''), own('/', paths.slice(0, 2))).changes).toMatchObject([
      { code: 'operation-removed', operation: 'GET /t/{tenant}/v2/items' },
    ]);
    expect(compare(served('/app'), own('/other')).breaking).toBe(3);
  });
});

test.each([
  ['in another order', ['/v1', '/v2'], ['/v2', '/v1'], []],
  ['with one more', ['/v1'], ['/v2', '/v1'], []],
  ['without a local one', ['http://localhost:8080', 'https://a.test/v1'], ['https://a.test/v1'], []],
  ['with only a local one, which changes', ['http://localhost/v1'], ['http://localhost/v2'], ['/v1/a /v2/a']],
  ['whose second changes', ['/public', '/v1'], ['/public', '/v2'], ['/v1/a /v2/a']],
  ['without the second', ['/v2', '/v1'], ['/v2'], ['/v1/a /v2/a']],
])('servers %s', (_, before, after, moves) => {
  const at = (urls) => ({ servers: urls.map((url) => ({ url })) });
  const ofDocument = (urls) => ({ openapi: '3.0.3', ...at(urls), paths: { '/a': { get: {} } } });
  const ofOperation = (urls) => ({ openapi: '3.0.3', paths: { '/a': { get: at(urls) } } });
  for (const documentOf of [ofDocument, ofOperation]) {
    const found = compare(documentOf(before), documentOf(after)).changes;
    expect(found.map(({ from, to }) => `${from} ${to}`)).toEqual(moves);
  }
});

test("a server's variable must keep each of its values, whichever is the default", () => {
  const at = (...values) => ({
    ...withOperation({}),
    servers: [{ url: '/{v}', variables: { v: { default: values[0], enum: values } } }],
  });
  expect(changes(at('v1', 'v2'), at('v2', 'v1'))).toEqual([]);
  expect(changes(at('v1', 'v2'), at('v1'))).toEqual(['breaking operation-moved']);
});

test("an operation's own host counts, and the document's does not", () => {
  const at = (host, own) => ({
    ...withOperation(own ? { servers: [{ url: `https://${own}` }] } : {}),
    servers: [{ url: `https://${host}` }],
  });
  expect(changes(at('a.test'), at('b.test', 'b.test'))).toEqual([]);
  for (const [old, now] of [
    [undefined, 'files.test'],
    ['files.test', undefined],
    ['files.test', 'other.test'],
  ])
    expect(changes(at('a.test', old), at('a.test', now))).toEqual(['breaking operation-moved']);
});
