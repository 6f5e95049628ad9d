import fc from 'fast-check';
import { matches } from '../../../src/features/mock/request-check.js';
import { stringifyJson } from '../../../src/openapi/json.js';
import { mockReply } from '../../../src/openapi/mock/reply.js';
import { Validator } from '../../../src/openapi/mock/validate.js';
import { buildModel } from '../../../src/openapi/model/model.js';
import { sampleOf } from '../../../src/openapi/sample/sample.js';
import { object, ok, openapi, ref, text } from '../documents.js';
import { newAjv } from './ajv.js';

const formats = 'date-time date time duration email hostname uri ipv4 ipv6 uuid byte json-pointer'.split(' ');
/** Each with a length that it allows. */
const patterns = [
  ['^1[3-9]\\d{9}$', 11],
  ['^[A-Z]{2}-\\d+$', 20],
  ['^(ab|c)+(\\.[a-z]{2,3})?$', 9],
  ['^(?=.*[a-z])(?=.*[A-Z])(?=.*\\d)(?=.*[@$!])[A-Za-z\\d@$!]{8,}$', 12],
  ['^[\\u4e00-\\u9fa5]{2,8}$', 3],
  ['^\\p{Lu}[^\\s/]*$', 30],
  ['^ORD', 15],
];
const small = fc.nat(3);
const names = fc.constantFrom('id', 'name', 'code', 'msg', 'status', 'total', 'data', 'email', 'createdAt');

const numbers = fc
  .tuple(
    fc.integer({ min: -500, max: 500 }),
    fc.constantFrom(undefined, 1, 7, 0.25, 0.01),
    fc.boolean(),
    small,
  )
  .map(([low, multipleOf, isInteger, ends]) => ({
    type: isInteger ? 'integer' : 'number',
    multipleOf,
    ...[{ minimum: low }, { exclusiveMaximum: low }, { exclusiveMinimum: low, maximum: low + 40 }, {}][ends],
  }));
const strings = fc.oneof(
  fc.constantFrom(...formats).map((format) => ({ ...text, format })),
  fc
    .tuple(fc.nat(300), small)
    .map(([least, more]) => ({ ...text, minLength: least + 1, maxLength: least + 1 + more })),
  fc.constantFrom(...patterns).map(([pattern]) => ({ ...text, pattern })),
  fc
    .constantFrom(...patterns)
    .map(([pattern, length]) => ({ ...text, pattern, minLength: length, maxLength: length })),
);
/** Each has at least three values. An example need not be one of them. */
const scalars = fc
  .tuple(
    fc.oneof(numbers, strings, fc.constant({ enum: ['a', 'b', 'c'], not: { const: 'z' } })),
    fc.constantFrom(undefined, 'a', 3),
  )
  .map(([schema, example]) => ({ ...schema, example: schema.format ? undefined : example }));

const { schema: schemas } = fc.letrec((tie) => ({
  schema: fc.oneof({ maxDepth: 3, depthSize: 'large' }, scalars, tie('object'), tie('list'), tie('choice')),
  object: fc
    .tuple(fc.dictionary(names, tie('schema'), { maxKeys: 4, noNullPrototype: true }), small, fc.boolean())
    .map(([properties, needed, isClosed]) =>
      object(
        { ...properties, parent: ref('Root') },
        {
          required: Object.keys(properties).slice(0, needed),
          additionalProperties: isClosed ? false : undefined,
        },
      ),
    ),
  list: fc.oneof(
    fc.tuple(tie('schema'), small).map(([items, minItems]) => ({ type: 'array', items, minItems })),
    fc
      .tuple(scalars, small)
      .map(([items, minItems]) => ({ type: 'array', items, minItems, uniqueItems: true })),
    fc.tuple(scalars, scalars).map((prefixItems) => ({ type: 'array', prefixItems, items: false })),
    tie('schema').map((values) => ({ type: 'object', additionalProperties: values, minProperties: 2 })),
  ),
  choice: fc
    .tuple(tie('schema'), tie('schema'), fc.constantFrom('oneOf', 'anyOf', 'allOf'))
    .map(([a, b, kind]) => ({
      [kind]: [object({ a }, { required: ['a'] }), object({ b }, { required: ['b'] })],
    })),
}));

test('every example and every mock reply passes the mock and ajv', () => {
  const ajv = newAjv();
  const property = fc.property(schemas, fc.constantFrom(3, 250), (generated, maxValues) => {
    const document = JSON.parse(
      JSON.stringify(openapi({ '/a': { get: { responses: ok(ref('Root')) } } }, { Root: generated })),
    );
    const model = buildModel(document);
    const schema = model.schemas.get('Root');
    const validate = ajv.compile({ ...ref('Root'), components: document.components });
    const sample = sampleOf(schema, { direction: 'request' }, maxValues);
    const replies = [{}, { paging: { page: '2', size: '3' } }, { isEmpty: true }].map(
      (preference) => mockReply(model.operations[0], preference, { language: 'en', matches }).body,
    );
    for (const json of [stringifyJson(sample), ...replies]) {
      validate(JSON.parse(json));
      const violation = new Validator({ direction: 'request', matches }).violationOf(
        schema,
        JSON.parse(json),
      );
      expect([json, validate.errors, violation]).toEqual([json, null, undefined]);
    }
  });
  fc.assert(property, { seed: 22, numRuns: 300 });
});
