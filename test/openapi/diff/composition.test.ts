import { Ajv2020 } from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { changes, compare, fixture, object, receiving, ref, sending } from './documents.js';

const [string, integer] = [{ type: 'string' }, { type: 'integer' }];
const contact = (more) => object({ a: string, b: string }, more);
const either = [{ required: ['a'] }, { required: ['b'] }];
const codes = (before, after) =>
  changes(sending(before), sending(after)).map((text) => text.split(' request')[0]);

test.each([
  ['a oneOf is added', contact(), contact({ oneOf: either }), 'constraint-added'],
  ['anyOf becomes oneOf', contact({ anyOf: either }), contact({ oneOf: either }), 'constraint-added'],
  [
    'anyOf of overlapping variants becomes oneOf',
    { anyOf: [integer, { type: 'number' }] },
    { oneOf: [integer, { type: 'number' }] },
    'variants-overlap',
  ],
  [
    'a new variant overlaps',
    { oneOf: [string, integer] },
    { oneOf: [string, integer, { type: 'number' }] },
    'variants-overlap',
  ],
  [
    'a variant grows into another',
    {
      oneOf: [
        { ...integer, maximum: 1 },
        { type: 'number', minimum: 5 },
      ],
    },
    {
      oneOf: [
        { ...integer, maximum: 9 },
        { type: 'number', minimum: 5 },
      ],
    },
    'variants-overlap',
  ],
  ['not is added', string, { ...string, not: { enum: ['x'] } }, 'constraint-added'],
  ['not excludes more', { not: { enum: ['x'] } }, { not: { enum: ['x', 'y'] } }, 'constraint-changed'],
  [
    'allOf requires what it does not declare',
    contact(),
    contact({ allOf: [{ required: ['c'] }] }),
    'became-required',
  ],
  [
    'allOf narrows an enum',
    { enum: ['x', 'y'] },
    { enum: ['x', 'y'], allOf: [{ enum: ['x'] }] },
    'enum-value-removed',
  ],
  ['allOf narrows the type', { type: 'number' }, { type: 'number', allOf: [integer] }, 'type-narrowed'],
  [
    'allOf adds a second pattern',
    { pattern: 'a' },
    { pattern: 'a', allOf: [{ pattern: 'b' }] },
    'constraint-added',
  ],
  [
    'a closed part shuts out its sibling',
    contact({ additionalProperties: false }),
    { allOf: [object({ a: string }, { additionalProperties: false }), object({ b: string })] },
    'constraint-added',
  ],
  [
    'a tuple gets another first item',
    { items: string },
    { items: string, prefixItems: [integer] },
    'type-changed',
  ],
  [
    'the encoding changes',
    { ...string, contentEncoding: 'base64' },
    { ...string, contentEncoding: 'base32' },
    'constraint-added',
  ],
  [
    'an open enum loses a value',
    { 'x-extensible-enum': ['x', 'y'] },
    { 'x-extensible-enum': ['x'] },
    'enum-value-removed',
  ],
  ['a type gives way to not', string, { not: { enum: ['x'] } }, 'constraint-added'],
  ['a property needs another', contact(), contact({ dependentRequired: { a: ['b'] } }), 'constraint-added'],
])('a request breaks when %s', (_, before, after, code) => {
  expect(codes(before, after)).toContain(`breaking ${code}`);
});

test.each([
  [
    'a variant of another type is added',
    { oneOf: [string, integer] },
    { oneOf: [string, integer, contact()] },
  ],
  ['oneOf becomes anyOf', contact({ oneOf: either }), contact({ anyOf: either })],
  ['a required property gets an alternative', contact({ required: ['a'] }), contact({ anyOf: either })],
  ['not is dropped', { ...string, not: { enum: ['x'] } }, string],
  [
    'a variant with another constant is added',
    ...[
      ['x', 'y'],
      ['x', 'y', 'z'],
    ].map((kinds) => ({
      oneOf: kinds.map((kind) => object({ kind: { const: kind } }, { required: ['kind'] })),
    })),
  ],
])('a request does not break when %s', (_, before, after) => {
  expect(compare(sending(before), sending(after)).breaking).toBe(0);
  expect(compare(receiving(before), receiving(after)).breaking).toBeGreaterThan(0);
});

test('each value of a discriminator counts', () => {
  const pets = (mapping) =>
    sending(
      { oneOf: [ref('Cat'), ref('Dog')], discriminator: { propertyName: 'kind', mapping } },
      { Cat: contact(), Dog: contact() },
    );
  const cat = '#/components/schemas/Cat';
  expect(compare(pets({ kitten: cat, cat }), pets({ cat })).changes).toMatchObject([
    { code: 'variant-removed', from: 'kitten' },
  ]);
});

test('no change is called compatible if a validator then refuses a request that it took', () => {
  const ajv = new Ajv2020({ strict: false });
  const scalars = [
    string,
    integer,
    { type: 'number' },
    { ...integer, maximum: 1 },
    { enum: ['x'] },
    { enum: ['x', 'y'] },
    { ...string, maxLength: 1 },
  ];
  const objects = [
    ...either,
    { required: ['a', 'b'] },
    contact({ required: ['a'] }),
    contact(),
    object({ a: { enum: ['x'] }, b: string }),
    contact({ additionalProperties: false }),
  ];
  const values = [
    'x',
    'y',
    'zz',
    0,
    5,
    1.5,
    {},
    { a: 'x' },
    { a: 'y' },
    { b: 'x' },
    { a: 'x', b: 'x' },
    { a: 'y', b: 'x' },
  ];
  const keywords = (leaves) => {
    const leaf = fc.constantFrom(...leaves);
    const list = fc.array(leaf, { minLength: 1, maxLength: 3 });
    return fc.oneof(
      fc.record({ oneOf: list }),
      fc.record({ anyOf: list }),
      fc.record({ allOf: list }),
      fc.record({ not: leaf }),
      fc.constant({}),
    );
  };
  const pairsOver = (bases, leaves) =>
    fc
      .tuple(fc.constantFrom(...bases), keywords(leaves), keywords(leaves), keywords(leaves))
      .map(([base, kept, old, now]) => [
        { ...base, ...kept, ...old },
        { ...base, ...kept, ...now },
      ]);
  const pairs = fc.oneof(pairsOver([{}, ...scalars], scalars), pairsOver([contact()], objects));

  fc.assert(
    fc.property(pairs, ([before, after]) => {
      if (compare(sending(before), sending(after)).breaking > 0) return;
      const [took, takes] = [ajv.compile(before), ajv.compile(after)];
      expect(values.filter((value) => took(value) && !takes(value))).toEqual([]);
    }),
    { seed: 7, numRuns: 1500 },
  );
});

describe('a recursive allOf', () => {
  const [before, after] = [fixture('recursive-allof.old'), fixture('recursive-allof.new')];

  test('gets a verdict while it is unchanged', () => {
    expect(changes(before, after)).toEqual(['compatible version-changed info']);
  });

  test('is refused with the cause when it changes deep inside', () => {
    const edited = structuredClone(after);
    edited.components.schemas.S24.properties.z.type = 'integer';
    expect(() => compare(before, edited)).toThrow('a recursive allOf merges into more than');
  });
});
