import fc from 'fast-check';
import { emptyDraft } from '../../../src/portal/try/request/draft.js';
import { buildRequest } from '../../../src/portal/try/request/build-request.js';
import { hasDotSegment } from '../../../src/portal/try/request/relay.js';
import { build, formFor, inputsOf, listOf, objectOf, string } from './requests.js';

const withParameters = (parameters, options?) => formFor({ parameters }, { method: 'get', ...options });

describe('styles', () => {
  const list = ['blue', 'black'];
  const object = objectOf({ R: string, G: string });

  test.each([
    ['path', undefined, undefined, '/x/blue,black', '/x/R,100,G,200'],
    ['path', 'simple', true, '/x/blue,black', '/x/R=100,G=200'],
    ['path', 'label', false, '/x/.blue,black', '/x/.R,100,G,200'],
    ['path', 'label', true, '/x/.blue.black', '/x/.R=100.G=200'],
    ['path', 'matrix', false, '/x/;c=blue,black', '/x/;c=R,100,G,200'],
    ['path', 'matrix', true, '/x/;c=blue;c=black', '/x/;R=100;G=200'],
    ['query', undefined, undefined, '/x?c=blue&c=black', '/x?R=100&G=200'],
    ['query', 'form', false, '/x?c=blue,black', '/x?c=R,100,G,200'],
    ['query', 'spaceDelimited', undefined, '/x?c=blue%20black', '/x?c=R%20100%20G%20200'],
    ['query', 'pipeDelimited', undefined, '/x?c=blue%7Cblack', '/x?c=R%7C100%7CG%7C200'],
    ['query', 'deepObject', true, '/x?c=blue&c=black', '/x?c%5BR%5D=100&c%5BG%5D=200'],
  ])('in the %s, style %s, explode %s', (location, style, explode, ofList, ofObject) => {
    const formWith = (schema) =>
      withParameters([{ name: 'c', in: location, style, explode, schema }], {
        path: location === 'path' ? '/x/{c}' : '/x',
      });
    expect(build(formWith(listOf(string)), { c: list }).url).toBe(ofList);
    const [red, green] = inputsOf(formWith(object)).map(({ label }) => label);
    expect(build(formWith(object), { [red]: '100', [green]: '200' }).url).toBe(ofObject);
  });

  test.each([
    [undefined, 'c=a,b'],
    ['multi', 'c=a&c=b'],
    ['tsv', 'c=a%09b'],
  ])("Swagger 2's collection format %s", (collectionFormat, query) => {
    const form = withParameters([{ name: 'c', in: 'query', ...listOf(string), collectionFormat }], {
      root: { swagger: '2.0' },
    });
    expect(build(form, { c: ['a', 'b'] }).url).toBe(`/x?${query}`);
  });

  test('a comma inside an item is told apart from the delimiter', () => {
    const form = withParameters([{ name: 'c', in: 'query', explode: false, schema: listOf(string) }]);
    expect(build(form, { c: ['a,b', 'c'] }).url).toBe('/x?c=a%2Cb,c');
  });

  test('nested objects and lists are written as Spring binds them', () => {
    const schema = objectOf({
      page: objectOf({ size: string }),
      tags: listOf(string),
      sorts: listOf(objectOf({ by: string })),
    });
    const form = withParameters([{ name: 'query', in: 'query', schema }]);
    const { url } = build(form, { 'page.size': '5', tags: ['a', 'b'], sorts: '[{"by":9007199254740993}]' });
    expect(decodeURIComponent(url)).toBe('/x?page.size=5&tags=a&tags=b&sorts[0].by=9007199254740993');
  });

  test('a query object that holds itself gets a bounded form', () => {
    const node = { $ref: '#/components/schemas/Node' };
    const root = {
      openapi: '3.0.3',
      components: { schemas: { Node: objectOf({ id: string, parent: node }) } },
    };
    const form = withParameters([{ name: 'node', in: 'query', schema: node }], { root });
    expect(inputsOf(form).map(({ label }) => label)).toEqual(['id', 'parent.id', 'parent.parent']);
  });

  test('an object in the path does not start empty', () => {
    const schema = objectOf({ x: string, y: string });
    const parameters = [
      { name: 'at', in: 'path', style: 'matrix', explode: true, schema, example: { y: '2' } },
    ];
    expect(buildRequest(formFor({ parameters }, { path: '/map/{at}' }), emptyDraft).request.url).toBe(
      '/map/;y=2',
    );
  });

  test('a parameter with a media type goes as one text', () => {
    const form = withParameters([
      { name: 'f', in: 'query', content: { 'application/json': { schema: object } } },
    ]);
    expect(build(form, { f: '{"R":"1"}' }).url).toBe('/x?f=%7B%22R%22%3A%221%22%7D');
  });

  test('allowReserved keeps reserved characters and escapes, but never a #', () => {
    const form = withParameters([{ name: 'p', in: 'query', allowReserved: true, schema: string }]);
    expect(build(form, { p: '/a:b%20c 5%#' }).url).toBe('/x?p=/a:b%20c%205%25%23');
  });
});

test('any text arrives unchanged in a path segment and in a query value', () => {
  const form = withParameters([{ name: 'q', in: 'query', schema: string }], { path: '/图书/{id}/end' });
  const texts = fc.string({ unit: 'binary', minLength: 1 }).filter((text) => !/^\.\.?$/.test(text));
  fc.assert(
    fc.property(texts, (text) => {
      const url = new URL(build(form, { id: text, q: text }).url, 'http://gateway.test');
      expect(url.pathname.split('/').map(decodeURIComponent)).toEqual(['', '图书', text, 'end']);
      expect([...url.searchParams]).toEqual([['q', text]]);
    }),
  );
});

test('only required values start filled in, and empty ones are named', () => {
  const form = withParameters(
    [
      { name: 'a', in: 'query', required: true, example: 7, schema: { type: 'integer' } },
      { name: 'b', in: 'query', example: 8, schema: { type: 'integer' } },
      { name: 'c', in: 'header', required: true, schema: string },
    ],
    { path: '/x/{id}' },
  );
  expect(build(form)).toMatchObject({ url: '/x/?a=7', headers: [], missing: ['id', 'c'] });
});

describe('headers and cookies', () => {
  const form = withParameters([
    { name: 'authorization', in: 'header', required: true, schema: { ...string, default: 'Bearer ' } },
    { name: 'X-Tenant', in: 'header', required: true, schema: string },
    { name: 'sid', in: 'cookie', schema: string },
  ]);
  const standing = [
    { in: 'header', name: 'Authorization', value: 'Bearer kept' },
    { in: 'header', name: 'x-tenant', value: 'north' },
  ];

  test("credentials replace the document's default, and fill a required header", () => {
    expect(build(form, {}, { standing })).toMatchObject({
      headers: standing.map(({ name, value }) => [name, value]),
      missing: [],
    });
  });

  test('what was typed replaces the credentials', () => {
    expect(build(form, { authorization: 'Bearer typed' }, { standing }).headers).toEqual([
      ['x-tenant', 'north'],
      ['authorization', 'Bearer typed'],
    ]);
  });

  test('cookies from every source join in one header, and a value cannot add another', () => {
    const extras = [{ in: 'header', name: 'cookie', value: 'a=1; b=2' }];
    const { headers } = build(form, { sid: 'x=/+; admin=1' }, { extras });
    expect(new Map(headers).get('Cookie')).toBe('a=1; b=2; sid=x=/+%3B%20admin=1');
  });

  test('a line break cannot start a header, and names that cannot be sent are reported', () => {
    const extras = ['Host', 'bad name', 'X-Relay-Url'].map((name) => ({ in: 'header', name, value: '1' }));
    const { headers, refused } = build(
      form,
      { authorization: '', 'X-Tenant': 'a\r\nX-Admin: 1' },
      { extras },
    );
    expect(headers).toEqual([['X-Tenant', 'a X-Admin: 1']]);
    expect(refused).toEqual(['Host', 'bad name', 'X-Relay-Url']);
  });

  test('an extra parameter can be sent empty', () => {
    expect(build(form, {}, { extras: [{ in: 'query', name: 'all', value: '' }] }).url).toBe('/x?all=');
  });
});

test.each([
  ['/x/a.b?up=/../', false],
  ['/x/%2e./other', true],
])('whether %s has a dot segment: %s', (url, expected) => {
  expect(hasDotSegment(url)).toBe(expected);
});
