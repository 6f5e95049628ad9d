import { gzipSync } from 'node:zlib';
import { validateDocument } from '../../src/catalog/tasks/validate.js';

const findingsOn = (document) => validateDocument({ gzip: gzipSync(JSON.stringify(document)), warnings: [] });
const info = { title: 'Shop', version: '1' };
const withParameter = (parameter, schemas = { Id: { type: 'string' } }) => ({
  openapi: '3.0.3',
  info,
  paths: { '/items': { get: { parameters: [parameter], responses: { 200: { description: 'Done' } } } } },
  components: { schemas },
});
const idOf = ($ref) => ({ name: 'id', in: 'query', schema: { $ref }, example: { $ref: '#/only/data' } });

test('a sound document has no findings', async () => {
  expect(await findingsOn(withParameter(idOf('#/components/schemas/Id')))).toEqual([]);
});

test.each([
  ['a reference to nothing', withParameter(idOf('#/components/schemas/Gone')), 'Gone" leads nowhere'],
  ["a reference into Swagger 2's folder", withParameter(idOf('#/definitions/Id')), 'leads nowhere'],
  ['a schema as a parameter', withParameter({ $ref: '#/components/schemas/Id' }), 'another kind'],
  [
    'a faulty schema',
    withParameter(idOf('#/components/schemas/Id'), { Id: { type: 'text' } }),
    '#/components/schemas/Id/type',
  ],
  [
    'a path variable with no parameter',
    { swagger: '2.0', info, paths: { '/items/{id}': { get: { responses: { 200: { description: '' } } } } } },
    '{id}',
  ],
])('%s is a finding', async (_, document, text) => {
  expect((await findingsOn(document)).join()).toContain(text);
});
