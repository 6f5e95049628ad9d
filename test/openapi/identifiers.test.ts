import { compareDocuments } from '../../src/openapi/diff/compare.js';
import { mergeDocuments } from '../../src/openapi/merge.js';
import { buildModel } from '../../src/openapi/model/model.js';
import { readDocument } from '../../src/openapi/reading/read.js';
import { sampleOf } from '../../src/openapi/sample/sample.js';
import { object, ok, openapi, ref, text } from './documents.js';

const returning = (schema, schemas) => openapi({ '/a': { get: { responses: ok(schema) } } }, schemas);
const read = (document) => readDocument(Buffer.from(JSON.stringify(document)));
const replyOf = (document) =>
  sampleOf(buildModel(read(document).document).operations[0].responses[0].contents[0].schema);

const page = {
  $id: 'https://example.test/page',
  $defs: { item: { $dynamicAnchor: 'item' } },
  ...object({ rows: { type: 'array', items: { $dynamicRef: '#item' } } }),
};
const pageOf = (name) => ({
  $id: `https://example.test/${name}s`,
  $ref: 'page',
  $defs: { item: { $dynamicAnchor: 'item', ...ref(name) } },
});

describe.each([
  [
    'an $id',
    (id) => returning({ $ref: 'urn:shop:pet' }, { Pet: { $id: 'urn:shop:pet', ...object({ id }) } }),
    { id: 'string' },
  ],
  [
    'an $anchor',
    (id) => returning({ $ref: '#pet' }, { Pet: { $anchor: 'pet', ...object({ id }) } }),
    { id: 'string' },
  ],
  [
    'a relative $id and a pointer into its own $defs',
    (id) =>
      returning(ref('Owner'), {
        Owner: { $id: 'https://example.test/owner', ...object({ pet: { $ref: 'pet' } }) },
        Pet: { $id: 'https://example.test/pet', $defs: { id }, ...object({ id: { $ref: '#/$defs/id' } }) },
      }),
    { pet: { id: 'string' } },
  ],
  [
    'a $dynamicRef that two schemas bind differently',
    (id) =>
      returning(object({ pets: ref('Pets'), toys: ref('Toys') }), {
        Page: page,
        Pets: pageOf('Pet'),
        Toys: pageOf('Toy'),
        Pet: object({ id }),
        Toy: object({ price: { type: 'number' } }),
      }),
    { pets: { rows: [{ id: 'string' }] }, toys: { rows: [{ price: 0 }] } },
  ],
])('%s', (_, documentWith, reply) => {
  test('is followed', () => {
    expect(replyOf(documentWith(text))).toEqual(reply);
    expect(read(documentWith(text)).warnings).toEqual([]);
  });

  test('does not hide a change', () => {
    const [before, after] = [text, { type: 'integer' }].map((id) =>
      JSON.parse(JSON.stringify(documentWith(id))),
    );
    expect(compareDocuments(before, after).changes.map(({ code }) => code)).toEqual(['type-changed']);
  });
});

test('an $id in an example, or a property of that name, stays as it is', () => {
  const document = returning(object({ $id: text }, { example: { $id: '1' } }));
  expect(read(document).document).toEqual(document);
});

test('a chain of 10,000 references is merged whole', () => {
  const links = Array.from({ length: 10_000 }, (_, n) => [`S${n}`, ref(`S${n + 1}`)]);
  const document = returning(ref('S0'), { ...Object.fromEntries(links), S10000: text });
  const merged = mergeDocuments([{ id: 'a', name: 'A', document }], { title: 'All', serverUrl: '/' });
  expect(buildModel(merged).schemas.get('S0').type).toBe('string');
});
