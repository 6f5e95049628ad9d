import fc from 'fast-check';
import { stringify } from 'lossless-json';
import { document as accounts } from '../../src/demo/accounts/document.js';
import { document as books } from '../../src/demo/books/document.js';
import { document as orders } from '../../src/demo/orders/document.js';
import { formats } from '../../src/features/export/formats.js';
import { validate } from '../openapi/documents.js';
import { exportedText } from './exported.js';

const junk = [
  null,
  0,
  true,
  '',
  'text',
  [],
  [null],
  ['a', 1],
  {},
  { $ref: '#' },
  { $ref: '#/nowhere' },
  { a: null },
];

function placesIn(node) {
  if (typeof node !== 'object' || node === null) return [];
  return Object.keys(node).flatMap((key) => [[node, key], ...placesIn(node[key])]);
}

const damaged = fc
  .tuple(
    fc.constantFrom(accounts, books, orders),
    fc.array(fc.tuple(fc.noBias(fc.nat()), fc.constantFrom(...junk)), { minLength: 20, maxLength: 40 }),
  )
  .map(([original, edits]) => {
    const document = JSON.parse(stringify(original));
    const places = placesIn(document);
    for (const [position, value] of edits) {
      const [owner, key] = places[position % places.length];
      owner[key] = structuredClone(value);
    }
    return document;
  });

/** The validator would take a `$ref` in an example for a reference. */
const dereference = { excludedPathMatcher: (path) => /\/(examples?|default|enum|const)$/.test(path) };

test('a document with wrong values anywhere exports in every format, and as valid OpenAPI', async () => {
  await fc.assert(
    fc.asyncProperty(damaged, async (document) => {
      for (const { id } of formats) expect(await exportedText(id, document)).not.toBe('');
      await validate(JSON.parse(await exportedText('openapi-json', document)), { dereference });
    }),
    { seed: 3, numRuns: 25, endOnFailure: true },
  );
});
