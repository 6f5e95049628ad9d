import { compareDocuments } from '../../src/openapi/diff/compare.js';
import { json, object, ok, openapi, ref, text } from '../openapi/documents.js';
import { route, startHub } from './hub.js';
import { serveService } from './services.js';

const served = async (pages, config) => startHub([route('shop', await serveService(pages))], config);

describe("a service's private address", () => {
  const [own, other] = ['http://10.1.2.3:8090', 'http://10.9.9.9/feed'];
  const kind = { enum: [`${own}/kinds/a`, other], default: `${own}/kinds/a` };
  const schemas = { Kind: kind, Only: { const: other } };
  const reply = object(
    {
      enum: { description: `See ${own}/wiki`, default: `${own}/home` },
      kind: ref('Kind'),
      only: ref('Only'),
    },
    { example: { enum: [`${own}/a`], [own]: [[`${own}/b`]] }, 'x-links': { const: `${own}/c` } },
  );
  const servers = [{ url: '{host}', variables: { host: { default: own, enum: [own] } } }];
  const callbacks = { done: { [`${own}/hook`]: { servers, post: { responses: {} } } } };
  const document = openapi({ '/a': { get: { responses: ok(reply), callbacks } } }, schemas, {
    servers: [{ url: own }],
  });
  const outside = { 'gatefold.docs.audiences.public': { anonymous: true, include: { services: ['shop'] } } };

  test.each([
    ['the team', {}],
    ['an outside reader', outside],
  ])('reaches %s only as a value that a client must send', async (_, config) => {
    const { components, ...rest } = await (
      await served({ '/v3/api-docs': document }, config)
    ).document('shop');
    expect(components.schemas).toEqual(schemas);
    expect(JSON.stringify(rest)).toContain('See /shop/wiki');
    expect(JSON.stringify(rest)).not.toContain('10.1.2.3');
  });
});

test('a reference is followed under any name, and in no value', async () => {
  const link = { $ref: 'data.json' };
  const schemas = {
    value: { $ref: 'value.json' },
    example: { $ref: 'value.json' },
    Link: { enum: [link], const: link, default: link, examples: [link] },
  };
  const headers = { value: { schema: { $ref: 'value.json' } } };
  const paths = {
    '/a': { get: { responses: { default: { description: 'Any', headers, ...json(ref('value')) } } } },
  };
  const hub = await served({ '/v3/api-docs': openapi(paths, schemas), '/v3/value.json': text });
  const document = await hub.document('shop');
  expect(document.components.schemas).toMatchObject({
    value: ref('value_2'),
    example: ref('value_2'),
    value_2: text,
    Link: schemas.Link,
  });
  expect(JSON.stringify(document)).not.toContain('value.json');
  expect((await hub.entry('shop')).warnings.join()).not.toContain('was not followed');
});

describe('keywords in another case', () => {
  const documentWith = (parameter, folder) => ({
    ...openapi({
      '/a': {
        get: {
          parameters: [{ name: 'ids', ...parameter }],
          responses: ok({ $ref: `#/components/${folder}/Pet` }),
        },
      },
    }),
    components: { [folder]: { Pet: object({ Type: text }, { example: { Type: 'cat', in: 'Query' } }) } },
  });
  const list = { type: 'array', items: text };
  const right = () =>
    documentWith({ in: 'query', style: 'pipeDelimited', required: true, schema: list }, 'schemas');
  const wrong = () =>
    documentWith({ in: 'Query', style: 'PipeDelimited', Required: true, Schema: list }, 'Schemas');

  test('are read and named in a warning, and names and data keep their case', async () => {
    const hub = await served({ '/v3/api-docs': wrong() });
    expect(await hub.document('shop')).toMatchObject(right());
    expect((await hub.entry('shop')).warnings).toEqual([
      expect.stringContaining('"in: Query" as "in: query"'),
    ]);
  });

  test('are no change', () => {
    expect(compareDocuments(right(), wrong()).changes).toEqual([]);
  });
});
