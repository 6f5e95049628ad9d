import { object, ok, openapi, text } from '../openapi/documents.js';
import { partsDocument } from '../openapi/told-parts.js';
import { missingFromMarkdown, operationsIn } from '../support/written-content.js';
import { manualFormats, readManual } from './exported.js';

test("an operation's Markdown has every title, description, field and required mark", () => {
  const document = partsDocument();
  expect(missingFromMarkdown(document, operationsIn(document))).toEqual([]);
});

test.each(manualFormats)('%s has conditions, tuples, and how values are written', async (format) => {
  const document = partsDocument();
  const manual = await readManual(format, document);
  const shown = manual.rows.map((cells) => cells.join(' ').replace('└ ', '').replace(/\s+/g, ' ').trim());
  expect(shown.filter((row) => row === 'amount integer yes')).toHaveLength(2);
  expect(shown).toEqual(
    expect.arrayContaining([
      ...['card string yes 卡号', 'if kind = company', 'vatNumber string yes', 'rate [number, string]'],
      'ids integer[] The orders. One order. Written as: ids=…,…',
      'near object Written as: city=…&zip=…',
      'address object Written as: address[city]=…&address[zip]=…',
      'code any More in the schema: {"not":{"const":"none"}}',
    ]),
  );
  for (const words of ['Amounts are in cents.', 'With a code.', 'A record.', 'What is left.'])
    expect(manual.text).toContain(words);
  expect(manual.text).toContain(document.paths['/orders'].post.description);
});

const inner = { description: 'inner' };
const list = (rest) => ({ type: 'array', ...rest });
const rowsOf = async (field) =>
  (await readManual('html', openapi({ '/a': { get: { responses: ok(object({ field })) } } }))).rows;

test.each([
  ...['not', 'contains', 'propertyNames', 'unevaluatedItems', 'unevaluatedProperties', 'contentSchema'].map(
    (keyword) => [{ [keyword]: inner }, `{"${keyword}":{"description":"inner"}}`],
  ),
  [{ patternProperties: { '^x-': inner } }, '/^x-/ any  inner'],
  [{ additionalProperties: inner }, 'any key any  inner'],
  [{ dependentSchemas: { card: { required: ['cvv'] } } }, 'if has card   Requires: cvv'],
  [{ if: { minimum: 3 }, else: inner }, 'unless {"minimum":3}   inner'],
  [{ dependentRequired: { card: ['cvv'] } }, '{"card":["cvv"]}'],
  [object({ old: false }), '{"properties":{"old":false}}'],
  [object({}, { additionalProperties: false }), 'no other fields'],
  [list({ minContains: 2, maxContains: 3 }), '{"minContains":2,"maxContains":3}'],
  [list({ prefixItems: [text], items: { type: 'integer' } }), '[string, ...integer[]]'],
  [list({ prefixItems: [text], items: false }), '{"items":false}'],
  [list({ items: { type: ['string', 'null'], maxLength: 3 } }), '(string | null)[]  Each item: length ≤ 3'],
  [list({ items: { default: 7 } }), '{"items":{"default":7}}'],
  [{ type: ['array', 'string'], items: text }, 'string[] | string'],
  [{ type: ['string', 'integer'], format: 'int-or-string' }, 'int-or-string'],
  [{ allOf: [{ pattern: 'a' }, { pattern: 'b' }] }, '/b/ More in the schema: {"pattern":"a"}'],
  [
    { contentEncoding: 'base64', contentMediaType: 'image/png' },
    'image/png More in the schema: {"contentEncoding":"base64"}',
  ],
  [{ anyOf: [{ type: 'string', maxLength: 5 }, { type: 'integer' }] }, 'length ≤ 5'],
])('no keyword of %j is lost', async (schema, shown) => {
  expect((await rowsOf(schema)).map((cells) => cells.join(' ')).join('\n')).toContain(shown);
});

test.each(
  [
    ['Accepts */* or "*", and a*b*c.'],
    ['Matches /a/**/b/**/c.'],
    ['Dial <host:port> for <code>.'],
    [
      '``` <quantity> ::= <number>\n\n<digit> ::= 0 | 1 ```\n\nIt is **exact**.',
      '<quantity> ::= <number> <digit> ::= 0 | 1 It is exact.',
    ],
    ['*One*, **two**, ~~three~~ and <b>four</b>.', 'One, two, three and four.'],
  ].map(([written, shown = written]) => [written, shown]),
)('the description %j reads as it was meant', async (description, shown) => {
  expect((await readManual('html', openapi({}, {}, { info: { description } }))).text).toContain(shown);
});
