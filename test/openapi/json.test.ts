import fc from 'fast-check';
import { keysOf, member, parseJson, stringifyJson } from '../../src/openapi/json.js';

const number = fc.stringMatching(/^-?(0|[1-9]\d{0,24})(\.\d{1,20})?(e[+-]?\d{1,3})?$/);
const key = fc.oneof(fc.nat(999).map(String), fc.string(), fc.constantFrom('__proto__', '01', '"\\'));
const { source } = fc.letrec((tie) => ({
  source: fc.oneof(
    { maxDepth: 4 },
    number,
    fc.string({ unit: 'grapheme' }).map((text) => JSON.stringify(text)),
    fc.constantFrom('true', 'false', 'null'),
    fc.array(tie('source'), { maxLength: 4 }).map((items) => `[${items}]`),
    fc
      .uniqueArray(fc.tuple(key, tie('source')), { maxLength: 4, selector: ([name]) => name })
      .map((pairs) => `{${pairs.map(([name, value]) => `${JSON.stringify(name)}:${value}`)}}`),
  ),
}));

test('any JSON is written back exactly as it was read, indented or not', () => {
  fc.assert(
    fc.property(source, (text) => {
      expect(stringifyJson(parseJson(text))).toBe(text);
      expect(stringifyJson(parseJson(stringifyJson(parseJson(text), 2)))).toBe(text);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("keys named after JavaScript's own members are ordinary keys", () => {
  const value = parseJson('{"__proto__":{"polluted":1.0},"2":1,"1":2}');
  expect(keysOf(value)).toEqual(['__proto__', '2', '1']);
  expect(value.polluted).toBeUndefined();
  expect(member(value, 'constructor')).toBeUndefined();
});
