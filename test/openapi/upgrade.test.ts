import { compareDocuments } from '../../src/openapi/diff/compare.js';
import { upgradeDocument } from '../../src/openapi/upgrade/upgrade.js';
import { object, openapi, ref, swagger, text, validate } from './documents.js';

const defined = (name) => ({ $ref: `#/definitions/${name}` });

const springfox = () =>
  swagger(
    {
      '/orders/{id}': {
        put: {
          operationId: 'save',
          security: [{ 'JWT (Bearer)': [] }, { undefined_key: [] }],
          parameters: [
            { name: 'tags', in: 'query', type: 'array', items: text, collectionFormat: 'tsv' },
            { name: 'order', in: 'body', required: true, schema: defined('订单') },
          ],
          responses: {
            200: { description: 'OK', schema: defined('Reply«订单»') },
            10001: { description: '缺货' },
          },
        },
        post: { operationId: 'save', parameters: [{ name: 'photo', in: 'formData', type: 'file' }] },
      },
    },
    {
      info: { license: { name: 'Apache 2.0' }, unknown: 1 },
      host: 'shop.test',
      basePath: '/mall',
      securityDefinitions: { 'JWT (Bearer)': { type: 'apiKey', in: 'header', name: 'Authorization' } },
      definitions: {
        订单: object({ price: { type: 'number', minimum: 0, exclusiveMinimum: true, 'x-nullable': true } }),
        'Reply«订单»': object({ data: defined('订单'), extra: defined('Map«string,object»') }),
      },
    },
  );

test("springfox's Swagger 2 becomes valid OpenAPI 3.1", async () => {
  await expect(validate(springfox())).rejects.toThrow();
  await expect(validate(upgradeDocument(springfox()))).resolves.toMatchObject({
    openapi: '3.1.0',
    servers: [{ url: 'http://shop.test/mall' }],
  });
});

test('the original is left as it was, and a second upgrade changes nothing', () => {
  const original = springfox();
  const upgraded = upgradeDocument(original);
  expect(original).toEqual(springfox());
  expect(upgradeDocument(upgraded)).toEqual(upgraded);
});

test('a document and its upgrade mean the same', () => {
  expect(compareDocuments(springfox(), upgradeDocument(springfox())).changes).toEqual([]);
});

test('odd names are replaced wherever they are used, and kept as titles', () => {
  const { components, paths } = upgradeDocument(springfox());
  const { put, post } = paths['/orders/{id}'];
  expect(put.responses[200].content['application/json'].schema).toEqual(ref('Reply_u8ba2u5355'));
  expect(components.schemas.Reply_u8ba2u5355).toMatchObject({
    title: 'Reply«订单»',
    properties: { data: ref('u8ba2u5355'), extra: ref('Map_string_object') },
  });
  expect(put.security).toEqual([{ JWT_Bearer: [] }, { undefined_key: [] }]);
  expect(Object.keys(components.securitySchemes)).toEqual(['JWT_Bearer', 'undefined_key']);
  expect([put.operationId, post.operationId]).toEqual(['save', 'save_2']);
});

test.each([
  [{ type: 'string', nullable: true }, { type: ['string', 'null'] }],
  [{ ...ref('Pet'), nullable: true }, { anyOf: [ref('Pet'), { type: 'null' }] }],
  [
    { type: 'string', enum: ['a'], nullable: true },
    { type: ['string', 'null'], enum: ['a'] },
  ],
  [
    { type: 'number', maximum: 1, exclusiveMaximum: true },
    { type: 'number', exclusiveMaximum: 1 },
  ],
  [
    { type: 'int', default: '1', example: '2', allowEmptyValue: false },
    { type: 'integer', default: 1, examples: [2] },
  ],
  [
    { type: 'array', enum: ['a'] },
    { type: 'array', items: { enum: ['a'] } },
  ],
  [object({ a: { required: true } }), object({ a: {} }, { required: ['a'] })],
])('the schema %j becomes %j', (schema, expected) => {
  expect(upgradeDocument(openapi({}, { Pet: object({}), Root: schema })).components.schemas.Root).toEqual(
    expected,
  );
});

test('a discriminator keeps the values that the old names implied', () => {
  const definitions = { Pet: object({}, { discriminator: 'kind' }), 猫: { allOf: [defined('Pet')] } };
  expect(upgradeDocument(swagger({}, { definitions })).components.schemas.Pet.discriminator).toEqual({
    propertyName: 'kind',
    mapping: { 猫: '#/components/schemas/u732b' },
  });
});
