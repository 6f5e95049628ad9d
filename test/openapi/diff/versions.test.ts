import { changes, object, ref } from './documents.js';

const swagger = () => ({
  swagger: '2.0',
  host: '10.0.0.5:8081',
  basePath: '/shop',
  securityDefinitions: { JWT: { type: 'apiKey', in: 'header', name: 'Authorization' } },
  security: [{ JWT: [] }],
  paths: {
    '/items/{id}': {
      parameters: [{ name: 'id', in: 'path', required: true, type: 'integer', format: 'int64' }],
      put: {
        consumes: ['application/json', 'application/xml'],
        produces: ['*/*'],
        parameters: [
          { name: 'tags', in: 'query', type: 'array', items: { type: 'string' }, collectionFormat: 'multi' },
          { name: 'item', in: 'body', required: true, schema: { $ref: '#/definitions/Item' } },
        ],
        responses: { 200: { description: 'OK', schema: { $ref: '#/definitions/Reply«Item»' } } },
      },
      post: {
        consumes: ['multipart/form-data'],
        parameters: [{ name: 'photo', in: 'formData', type: 'file', required: true }],
        responses: { 204: { description: 'Stored' } },
      },
    },
  },
  definitions: {
    Item: object({ price: { type: 'number', minimum: 0, exclusiveMinimum: true, 'x-nullable': true } }),
    'Reply«Item»': object({ data: { $ref: '#/definitions/Item' } }),
  },
});

const id = { name: 'itemId', in: 'path', required: true, schema: { type: 'integer', format: 'int64' } };
const photo = object({ photo: { contentMediaType: 'application/octet-stream' } }, { required: ['photo'] });

const openapi = () => ({
  openapi: '3.1.0',
  servers: [{ url: 'https://api.example.test/shop' }],
  security: [{ bearerAuth: [] }],
  paths: {
    '/items/{itemId}': {
      post: {
        parameters: [id],
        requestBody: { required: true, content: { 'multipart/form-data': { schema: photo } } },
        responses: { 204: { description: 'Stored' } },
      },
      put: {
        parameters: [{ name: 'tags', in: 'query', schema: { type: 'array', items: { type: 'string' } } }, id],
        requestBody: {
          required: true,
          content: {
            'application/xml': { schema: ref('Item') },
            'application/json': { schema: ref('Item') },
          },
        },
        responses: {
          200: { description: 'OK', content: { 'application/json': { schema: ref('ReplyItem') } } },
        },
      },
    },
  },
  components: {
    securitySchemes: { bearerAuth: { type: 'http', scheme: 'bearer' } },
    schemas: {
      Item: object({ price: { type: ['number', 'null'], exclusiveMinimum: 0 } }),
      ReplyItem: object({ data: ref('Item') }),
    },
  },
});

function edited(document, edit) {
  edit(document);
  return document;
}

test('one API in Swagger 2 and in OpenAPI 3.1 shows no change, either way', () => {
  expect(changes(swagger(), openapi())).toEqual([]);
  expect(changes(openapi(), swagger())).toEqual([]);
});

test('a change made in the move to OpenAPI 3.1 is found', () => {
  const after = edited(
    openapi(),
    ({ components }) => (components.schemas.Item.properties.price.type = 'number'),
  );
  expect(changes(swagger(), after)).toEqual([
    'breaking became-not-nullable request body price',
    'compatible became-not-nullable response 200 body data.price',
  ]);
});

test.each([
  ['breaking parameter-style-changed query tags', ({ put }) => (put.parameters[0].collectionFormat = 'csv')],
  ['breaking type-changed query tags []', ({ put }) => (put.parameters[0].items.type = 'integer')],
  ['breaking media-type-removed request body', ({ put }) => put.consumes.pop()],
  [
    'breaking required-property-added request body caption',
    ({ post }) => post.parameters.push({ name: 'caption', in: 'formData', type: 'string', required: true }),
  ],
])('between two Swagger 2 documents: %s', (expected, edit) => {
  const after = edited(swagger(), ({ paths }) => edit(paths['/items/{id}']));
  expect(changes(swagger(), after)).toEqual([expected]);
});
