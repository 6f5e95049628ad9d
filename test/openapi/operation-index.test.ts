import { OperationIndex } from '../../src/openapi/operation-index.js';
import { cleanPathKey, pathPatterns } from '../../src/openapi/path-key.js';

const indexOf = (...operations) =>
  new OperationIndex(
    operations.map((text) => ({ text, method: text.split(' ')[0], path: text.split(' ')[1] })),
  );

const index = indexOf(
  'GET /',
  'GET /items/{id}',
  'DELETE /items/{id}',
  'GET /items/search',
  'GET /items/{id}.json',
  'GET /{kind}/1/tags',
  'GET /图书/{from}-{to}',
  'GET /v1/{name=shelves/*}',
  'GET /v1/{name=users/*}',
  'POST /v1/{name=operations/**}:cancel',
  'GET /files/{path=**}/meta',
  'GET /twice/{id}/{id}',
);

test.each([
  ['GET', '/', 'GET /', {}],
  ['GET', '/items/search?q=1', 'GET /items/search', {}],
  ['DELETE', '/items/search', 'DELETE /items/{id}', { id: 'search' }],
  ['head', '/items/a%2Fb', 'GET /items/{id}', { id: 'a/b' }],
  ['GET', '/items/7.json', 'GET /items/{id}.json', { id: '7' }],
  ['GET', '/items/1/tags', 'GET /{kind}/1/tags', { kind: 'items' }],
  ['GET', '/%E5%9B%BE%E4%B9%A6/1-2-3', 'GET /图书/{from}-{to}', { from: '1', to: '2-3' }],
  ['GET', '/v1/users/7', 'GET /v1/{name=users/*}', { name: 'users/7' }],
  ['POST', '/v1/operations/a/b:cancel', 'POST /v1/{name=operations/**}:cancel', { name: 'operations/a/b' }],
  ['GET', '/files/a/b/meta', 'GET /files/{path=**}/meta', { path: 'a/b' }],
  ['GET', '/twice/7/7', 'GET /twice/{id}/{id}', { id: '7' }],
  ['GET', '/items/%zz', 'GET /items/{id}', { id: '%zz' }],
])('%s %s is %s', (method, path, text, variables) => {
  expect(index.find(method, path)).toEqual({ operation: expect.objectContaining({ text }), variables });
  expect(index.match(method.toUpperCase(), path.split('?')[0]).text).toBe(text);
});

test.each([
  ['PUT', '/items/1'],
  ['GET', '/items/'],
  ['GET', '/items/1/2'],
  ['GET', '/v1/books/1'],
  ['GET', '/files/meta'],
  ['GET', '/constructor'],
])('%s %s is no operation', (method, path) => {
  expect(index.find(method, path)).toBeUndefined();
  expect(index.match(method, path)).toBeUndefined();
});

test('lists what fits a path under any method, the best first', () => {
  expect(index.at('/items/search').map(({ operation }) => operation.text)).toEqual([
    'GET /items/search',
    'GET /items/{id}',
    'DELETE /items/{id}',
  ]);
});

test('ends on templates and paths that would make a regular expression backtrack', () => {
  const hard = indexOf(`GET /${'{a}-'.repeat(50)}x`, `GET ${'/{a}'.repeat(20_000)}`);
  expect(hard.find('GET', `/${'-'.repeat(100_000)}`)).toBeUndefined();
  expect(hard.find('GET', '/1'.repeat(20_000))).toBeDefined();
});

test('a key keeps the patterns of its variables in its template', () => {
  const { path, template } = cleanPathKey('/v1/{name=shelves/*}/{id:[a=b]+}/{one=*}:move');
  expect(path).toBe('/v1/{name}/{id}/{one}:move');
  expect(template).toBe('/v1/{name=shelves/*}/{id}/{one}:move');
  expect([...pathPatterns(template)]).toEqual([['name', 'shelves/*']]);
});
