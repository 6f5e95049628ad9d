import fc from 'fast-check';
import { withoutFields } from '../../../src/gateway/routing/filters/json-fields.js';

const key = fc.constantFrom('id', 'name', '7', '"', ':', '}');
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.jsonValue({ maxDepth: 0 }),
    key,
    fc.array(tie('value')),
    fc.dictionary(key, tie('value')),
  ),
}));

test('removes what editing the parsed value would remove', () => {
  const property = fc.property(value, fc.boolean(), fc.nat(2), (root, recursively, indent) => {
    function omitId(name, member) {
      return name === 'id' && (recursively || this === root) ? undefined : member;
    }
    expect(withoutFields(JSON.stringify(root, null, indent), ['id'], recursively)).toBe(
      JSON.stringify(root, omitId),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('keeps numbers as they are written', () => {
  expect(withoutFields('{"id": 1, "price": 1.50, "big": 1E400}', ['id'], false)).toBe(
    '{"price":1.50,"big":1E400}',
  );
});
