import { bundleDocument } from '../../src/openapi/reading/bundle.js';
import { buildModel } from '../../src/openapi/model/model.js';
import { object, ok, openapi, swagger, text } from './documents.js';

async function bundle(document, url, files) {
  const requested = [];
  const { warnings } = await bundleDocument(document, new URL(url), async ({ href }) => {
    requested.push(href);
    if (!files[href]) throw new Error('there is no such file.');
    return Buffer.from(JSON.stringify(files[href]));
  });
  return { warnings, requested, operation: buildModel(document).operations[0] };
}

const referring = ($ref) => openapi({ '/a': { get: { responses: ok({ $ref }) } } }, { Pet: text });

test('takes in schemas that refer to each other, reading each file once and renaming a clash', async () => {
  const { warnings, requested, operation } = await bundle(
    referring('models/Pet.json'),
    'http://shop.test/docs/api',
    {
      'http://shop.test/docs/models/Pet.json': object({ owner: { $ref: '../people.json#/Owner' } }),
      'http://shop.test/docs/people.json': {
        Owner: object({ pet: { $ref: 'models/Pet.json' }, name: { $ref: '#/Name' } }),
        Name: text,
      },
    },
  );
  const pet = operation.responses[0].contents[0].schema;
  const [backToPet, name] = pet.properties[0].schema.properties;
  expect([pet.name, backToPet.schema.name, name.schema.type]).toEqual(['Pet_2', 'Pet_2', 'string']);
  expect(requested).toHaveLength(2);
  expect(warnings).toEqual([]);
});

test('takes in parameters and whole paths', async () => {
  const { operation } = await bundle(swagger({ '/a': { $ref: 'a.json' } }), 'file:///api/main.json', {
    'file:///api/a.json': { get: { parameters: [{ $ref: 'shared.json#/limit' }] } },
    'file:///api/shared.json': { limit: { name: 'limit', in: 'query', type: 'integer' } },
  });
  expect(operation.parameters.map(({ name }) => name)).toEqual(['limit']);
});

test.each([
  ['http://shop.test/api', 'http://other.test/pet.json', 'only the service'],
  ['http://shop.test/api', '//shop.test:81/pet.json', 'only the service'],
  ['http://shop.test/api', 'file:///api/pet.json', 'only the service'],
  ['file:///api/main.json', '../pet.json', 'own folder'],
  ['file:///api/main.json', '%2e%2e/pet.json', 'own folder'],
  ['file:///api/main.json', '..%2Fpet.json', 'own folder'],
  ['file:///api/main.json', '/api-private/pet.json', 'own folder'],
  ['file:///api/main.json', 'http://shop.test/pet.json', 'own folder'],
])('from %s, never asks for %s', async (url, reference, cause) => {
  const { warnings, requested } = await bundle(referring(reference), url, {});
  expect(requested).toEqual([]);
  expect(warnings).toEqual([expect.stringContaining(cause)]);
});

test('a file that is missing gives a warning and hides nothing', async () => {
  const { warnings, operation } = await bundle(referring('gone.json'), 'file:///api/main.json', {});
  expect(warnings).toEqual(['The reference "gone.json" was not followed: there is no such file.']);
  expect(operation.responses[0].contents[0].schema.missing).toBe('gone.json');
});

test('a $ref in an example is data', async () => {
  const document = openapi({}, { Link: { example: { $ref: 'other.json' } } });
  expect((await bundle(document, 'file:///api/main.json', {})).requested).toEqual([]);
});
