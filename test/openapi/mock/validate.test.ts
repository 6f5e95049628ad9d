import { matches } from '../../../src/features/mock/request-check.js';
import { parseJson } from '../../../src/openapi/json.js';
import { Validator } from '../../../src/openapi/mock/validate.js';
import { object, ref, schemaOf, text } from '../documents.js';

const cents = { type: 'number', multipleOf: 0.01 };
const time = { ...text, format: 'date-time' };
const problemOf = (schema, json, rules) =>
  new Validator({ direction: 'request', matches, ...rules }).violationOf(schemaOf(schema), parseJson(json))
    ?.problem;

test.each([
  [cents, '150000.02'],
  [cents, '1e999999999'],
  [{ ...text, format: 'date' }, '"2024-02-29"'],
  [time, '"2000-02-29T09:30:00Z"'],
  [{ multipleOf: 0.25 }, '-3'],
  [{ enum: [1] }, '1.0'],
  [{ enum: [{ a: 1, b: 100 }] }, '{"b":1e2,"a":1}'],
  [{ enum: ['a', null] }, 'null'],
  [{ not: { contains: { const: 1 } } }, '[2]'],
  [{ not: object({ a: { format: 'hostname' } }) }, '{"a":"!"}'],
  [{ not: { pattern: '(?<!' } }, '"a"'],
  [{ not: ref('Absent') }, '1'],
  [{ not: { type: 'null' } }, '1'],
  [time, '"2025-05-06T09:30:00"'],
  [time, '"2025-05-06 09:30:00"'],
  [time, '"2025-05-06T09:30+08:00[Asia/Shanghai]"'],
  [{ ...time, example: '2020/01/31 10:00' }, '"2025/05/06 09:30"'],
  [{ ...text, format: 'time' }, '"09:30:00"'],
])('%j takes %s', (schema, json) => expect(problemOf(schema, json)).toBeUndefined());

test.each([
  [cents, '150000.025', 'multiple'],
  [{ multipleOf: 2 }, '1801234567890123457', 'multiple'],
  [{ enum: [1] }, '10', 'one of'],
  [{ type: 'array', uniqueItems: true }, '[1,1.0]', 'repeat'],
  [{ type: 'array', prefixItems: [text, cents] }, '["a","b"]', 'type number'],
  [{ not: { enum: ['a'] } }, '"a"', 'ruled out'],
  [{ not: { pattern: '^a' } }, '"ab"', 'ruled out'],
  [{ not: { type: 'null' } }, 'null', 'ruled out'],
  [{ ...text, pattern: '^[\\w-.]+$' }, '"a b"', 'match'],
  [{ ...time, example: '2020-01-31T10:00:00Z' }, '"2025-13-06T09:30:00Z"', 'format'],
  [time, '"2025/05/06 09:30"', 'format'],
  [{ ...text, format: 'date' }, '"2023-02-30"', 'format'],
  [{ ...text, format: 'date' }, '"2023-02-29"', 'format'],
  [time, '"2100-02-29T09:30:00Z"', 'format'],
  [{ type: 'integer' }, '9007199254740993.5', 'integer'],
])('%j refuses %s', (schema, json, words) => expect(problemOf(schema, json)).toContain(words));

test("a time may be written as in the body's own example", () => {
  const examples = () => [{ at: '31.01.2020' }];
  expect(problemOf({ ...text, format: 'date' }, '"06.05.2025"', { examples })).toBeUndefined();
});
