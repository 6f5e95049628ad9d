import { parseJson, stringifyJson } from '../../src/openapi/json.js';
import { sampleText } from '../../src/openapi/sample/sample-text.js';
import { sampleOf } from '../../src/openapi/sample/sample.js';
import { entangled, object, ref, schemaOf, text } from './documents.js';

test.each([
  [{ type: 'string', format: 'date' }, '2025-01-31'],
  [{ type: 'string', minLength: 8 }, 'stringst'],
  [{ type: 'string', maxLength: 2 }, 'st'],
  [{ type: 'integer', exclusiveMinimum: 10, multipleOf: 5 }, 15],
  [{ type: 'integer', maximum: -3 }, -3],
  [{ type: 'number', exclusiveMinimum: 0, exclusiveMaximum: 1 }, 0.5],
  [{ enum: ['a', 'b'], default: 'b' }, 'b'],
  [{ type: 'boolean', example: false }, false],
  [{ type: 'array', items: text, example: 'one' }, ['one']],
  [{ additionalProperties: { type: 'integer' } }, { key: 0 }],
  [
    object({ name: text, parent: ref('Root'), children: { items: ref('Root') } }),
    { name: 'string', parent: {}, children: [] },
  ],
])('a sample of %j is %j', (schema, sample) => {
  expect(sampleOf(schemaOf(schema))).toEqual(sample);
});

test('a sample keeps every digit', () => {
  const schema = schemaOf(parseJson('{"type":"integer","example":9223372036854775807}'));
  expect(stringifyJson(sampleOf(schema))).toBe('9223372036854775807');
});

test('a sample of a choice names its branch in the discriminator', () => {
  const choice = { oneOf: [ref('Cat'), ref('Dog')], discriminator: { propertyName: 'kind' } };
  const named = { Cat: object({ kind: text, lives: { type: 'integer' } }), Dog: object({ kind: text }) };
  expect(sampleOf(schemaOf(choice, named))).toEqual({ kind: 'Cat', lives: 0 });
});

test('a sample of models that all refer to each other is small, and has every top field', () => {
  const sample = sampleOf(schemaOf(ref('Model0'), entangled(40)));
  expect(Object.keys(sample)).toHaveLength(40);
  expect(stringifyJson(sample).length).toBeLessThan(5000);
});

const order = object({
  id: { type: 'integer', xml: { attribute: true } },
  tags: { type: 'array', items: text, example: ['a&b', 'c'] },
});

test.each([
  ['*/*', order, '{\n  "id": 0,\n  "tags": [\n    "a&b",\n    "c"\n  ]\n}'],
  ['application/xml', order, '<Root id="0">\n  <tags>a&#38;b</tags>\n  <tags>c</tags>\n</Root>'],
  ['application/x-www-form-urlencoded', order, 'id=0&tags=a%26b&tags=c'],
  ['multipart/form-data', order, undefined],
  ['application/json', text, '"string"'],
  ['text/plain', text, 'string'],
  ['application/octet-stream', { format: 'binary' }, undefined],
])('a body in %s is written in that type', (mediaType, schema, expected) => {
  expect(sampleText({ mediaType, schema: schemaOf(schema), examples: [], encoding: new Map() })).toBe(
    expected,
  );
});

test('a sample of models that all require each other is still small', () => {
  const models = entangled(40);
  for (const model of Object.values(models)) model.required = Object.keys(model.properties);
  const sample = sampleOf(schemaOf(ref('Model0'), models));
  expect(Object.keys(sample)).toHaveLength(40);
  expect(stringifyJson(sample).length).toBeLessThan(5000);
});

test('a sample fits its pattern, even where the example does not', () => {
  expect(sampleOf(schemaOf({ ...text, pattern: '^1[3-9]\\d{9}$', example: 'phone' }))).toMatch(
    /^1[3-9]\d{9}$/,
  );
});

test.each([
  ['^(a+)+$', { example: `${'a'.repeat(60)}!` }],
  ['^((a{1000}){1000}){1000}$', {}],
  ['(', {}],
])('the pattern %s does not hold up a sample', (pattern, rest) => {
  expect(sampleOf(schemaOf({ ...text, pattern, ...rest }))).toEqual(expect.any(String));
});

test("a reply's sample has no write-only field, even where the schema's example has", () => {
  const schema = object(
    { name: text, pin: { ...text, writeOnly: true } },
    { example: { name: 'a', pin: '1' } },
  );
  expect(sampleOf(schemaOf(schema), { direction: 'response' })).toEqual({ name: 'a' });
});
