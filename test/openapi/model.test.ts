import { buildModel } from '../../src/openapi/model/model.js';
import { typeLabel } from '../../src/openapi/schema/schema-label.js';
import { json, object, openapi, swagger, text } from './documents.js';

const post = (operation, version = swagger, path = '/a') =>
  buildModel(version({ [path]: { post: operation } })).operations[0];
const placesOf = ({ parameters }) => parameters.map((parameter) => `${parameter.in} ${parameter.name}`);
const fieldsOf = ({ schema }) =>
  schema.properties.map((field) => `${field.name}: ${typeLabel(field.schema)}`);

describe('addresses', () => {
  const variables = { v: { default: 'v2' } };
  test.each([
    [{}, '', ''],
    [{ host: 'shop.test', basePath: '/' }, 'http://shop.test', ''],
    [{ host: 'shop.test', schemes: ['wss', 'https'], basePath: 'api/' }, 'https://shop.test', '/api'],
    [{ host: 'http://shop.test' }, 'http://shop.test', ''],
    [{ servers: [] }, '', ''],
    [{ servers: [{ url: 'http://shop.test:__PORT__/api/' }] }, 'http://shop.test:__PORT__', '/api'],
    [{ servers: [{ url: '/{v}', variables }] }, '', '/v2'],
  ])('%j is at %j and %j', (fields, origin, basePath) => {
    expect(buildModel(fields)).toMatchObject({ origin, basePath });
  });

  test("an operation's own server wins", () => {
    expect(post({ servers: [{ url: '/files' }] }, openapi).basePath).toBe('/files');
  });

  test.each([
    ['items', '/items', []],
    ['/items{?page,size}', '/items', []],
    ['/items/{id:\\d{3}}/{*rest}', '/items/{id}/{rest}', ['path id', 'path rest']],
    ['/{name=shelves/*}:archive', '/{name}:archive', ['path name']],
    ['/search?region=CA', '/search', ['query region']],
  ])('the path key %s is %s', (key, path, parameters) => {
    const operation = post({}, swagger, key);
    expect([operation.path, placesOf(operation)]).toEqual([path, parameters]);
  });

  test('operations that share a path and method have keys of their own', () => {
    const paths = {
      '/a?x=1': { get: {} },
      '/a': { get: {}, query: {} },
      '/a{?y}': { get: {} },
      'x-a': { get: {} },
    };
    const keys = buildModel(swagger(paths)).operations.map(({ key }) => key);
    expect(keys).toEqual(['GET /a#x=1', 'GET /a', 'QUERY /a', 'GET /a#2']);
  });
});

describe('parameters', () => {
  test("merge the path's with the operation's, without repeats, strays or dangling references", () => {
    const id = { name: 'id', in: 'path', type: 'integer' };
    const own = [
      { name: 'x-tenant', in: 'header' },
      { name: 'gone', in: 'path' },
      { $ref: '#/parameters/no' },
    ];
    const item = {
      parameters: [{ $ref: '#/parameters/id' }, { name: 'X-Tenant', in: 'header' }],
      get: { parameters: own },
    };
    const [operation] = buildModel(swagger({ '/a/{id}': item }, { parameters: { id } })).operations;
    expect(placesOf(operation)).toEqual(['path id', 'header x-tenant']);
    expect(operation.parameters[0].required).toBe(true);
  });

  test.each([
    [undefined, 'form', false],
    ['multi', 'form', true],
    ['pipes', 'pipeDelimited', false],
  ])('the collection format %s is a style', (collectionFormat, style, explode) => {
    const { parameters } = post({
      parameters: [{ name: 'a', in: 'query', type: 'array', collectionFormat }],
    });
    expect(parameters[0]).toMatchObject({ style, explode });
  });

  test('that Knife4j ignores are hidden, in the query and in the body', () => {
    const operation = post({
      'x-ignoreParameters': [{ debug: true, 'form.items[0].id': true }],
      parameters: [
        { name: 'debug', in: 'query' },
        { name: 'q', in: 'query' },
        { name: 'form', in: 'body' },
      ],
    });
    expect(placesOf(operation)).toEqual(['query q']);
    expect(['items.id', 'items.name'].map(operation.body.hides)).toEqual([true, false]);
  });
});

describe('bodies', () => {
  const body = (name, schema) => ({ name, in: 'body', schema });
  const upload = object({ photo: { type: 'string', format: 'binary' } });
  test.each([
    [
      'form data without a form type',
      { consumes: ['application/json'], parameters: [{ name: 'a', in: 'formData', type: 'string' }] },
      'application/x-www-form-urlencoded',
      ['a: string'],
    ],
    [
      'files in the query',
      { parameters: [{ name: 'photos', in: 'query', type: 'array', items: { type: 'file' } }] },
      'multipart/form-data',
      ['photos: file[]'],
    ],
    [
      'an undefined MultipartFile',
      { parameters: [{ name: 'photo', in: 'formData', schema: { $ref: '#/definitions/MultipartFile' } }] },
      'multipart/form-data',
      ['photo: file'],
    ],
    [
      'several bodies',
      { parameters: [body('a', text), body('b', text)] },
      'application/json',
      ['a: string', 'b: string'],
    ],
    ['an upload listed under JSON', { requestBody: json(upload) }, 'multipart/form-data', ['photo: file']],
  ])('%s become one body that can be sent', (_name, written, mediaType, fields) => {
    const operation = post(written);
    expect(operation.parameters).toEqual([]);
    expect(operation.body.contents.map((content) => [content.mediaType, fieldsOf(content)])).toEqual([
      [mediaType, fields],
    ]);
  });
});

test('tags follow x-order, which is text, and keep the undeclared', () => {
  const tags = [
    { name: 'unset', 'x-order': '2147483647' },
    { name: 'ten', 'x-order': '10' },
    { name: 'a/b', 'x-order': '2' },
    { name: 'unused' },
  ];
  const item = {
    get: { tags: ['undeclared', 'unset', 'ten', 'a/b'] },
    put: { tags: ['ten'], 'x-order': '1' },
    post: {},
  };
  const model = buildModel(swagger({ '/a': item }, { tags }));
  expect(model.tags.map(({ name }) => name)).toEqual(['a/b', 'ten', 'unset', 'undeclared']);
  expect(model.tags[1].operations.map(({ method }) => method)).toEqual(['PUT', 'GET']);
  expect(model.untagged.map(({ key }) => key)).toEqual(['POST /a']);
});

test('tags nest by their parents, and a circle of parents hides nothing', () => {
  const tags = [
    { name: 'top' },
    { name: 'child', parent: 'top' },
    { name: 'a', parent: 'b' },
    { name: 'b', parent: 'a' },
  ];
  const { tagTree } = buildModel(openapi({ '/a': { get: { tags: ['child', 'a', 'b'] } } }, {}, { tags }));
  expect(tagTree.map(({ name, children }) => [name, children.length])).toEqual([
    ['top', 1],
    ['a', 0],
    ['b', 0],
  ]);
});

test('security is inherited, can be lifted, and survives an undefined scheme', () => {
  const securityDefinitions = {
    oauth: { type: 'oauth2', flow: 'application', tokenUrl: '/token', scopes: {} },
  };
  const item = { get: {}, put: { security: [] }, post: { security: [{ missing: [] }] } };
  const { operations } = buildModel(
    swagger({ '/a': item }, { securityDefinitions, security: [{ oauth: ['read'] }] }),
  );
  expect(operations.map(({ security }) => security)).toMatchObject([
    [[{ scopes: ['read'], scheme: { flows: [{ kind: 'clientCredentials', tokenUrl: '/token' }] } }]],
    [],
    [[{ name: 'missing', scheme: undefined }]],
  ]);
});

test("Knife4j's pages are read from Swagger 2 too", () => {
  const files = [{ name: '指南', children: [{ title: '开始', content: '# 你好' }] }];
  expect(buildModel(swagger({}, { 'x-openapi': { 'x-markdownFiles': files } })).pages).toEqual([
    { name: '指南', pages: [{ title: '开始', content: '# 你好' }] },
  ]);
});
