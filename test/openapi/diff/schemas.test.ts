import { changes, compare, json, object, receiving, ref, sending } from './documents.js';

const string = { type: 'string' };
const integer = { type: 'integer' };
const number = { type: 'number' };

const verdicts = (before, after) =>
  compare(before, after).changes.map(({ code, verdict }) => [code, verdict]);

describe.each([
  [
    'integer(int32)',
    { ...integer, format: 'int32' },
    { ...integer, format: 'int64' },
    'type-widened',
    'type-narrowed',
  ],
  ['integer', integer, number, 'type-widened', 'type-narrowed'],
  ['one type', string, { type: ['string', 'integer'] }, 'type-widened', 'type-narrowed'],
  ['a typed value', object({ id: string }), {}, 'type-widened', 'type-narrowed'],
  ['a format', { ...string, format: 'uuid' }, string, 'type-widened', 'type-narrowed'],
  ['a typed map', object({}, { additionalProperties: string }), object({}), 'type-widened', 'type-narrowed'],
  ['no null', string, { type: ['string', 'null'] }, 'became-nullable', 'became-not-nullable'],
  ['an enum', { ...string, enum: ['a'] }, string, 'enum-removed', 'enum-added'],
  ['a constant', { const: 'a' }, { enum: ['a', 'b'] }, 'enum-value-added', 'enum-value-removed'],
  ['a maximum', { ...number, maximum: 5 }, { ...number, maximum: 5.5 }, 'limit-loosened', 'limit-tightened'],
  [
    'an open end',
    { ...number, exclusiveMinimum: 0 },
    { ...number, minimum: 0 },
    'limit-loosened',
    'limit-tightened',
  ],
  ['a length', { ...string, minLength: 1 }, string, 'limit-loosened', 'limit-tightened'],
  ['a pattern', { ...string, pattern: '^a' }, string, 'limit-loosened', 'limit-tightened'],
  [
    'a step',
    { ...number, multipleOf: 0.3 },
    { ...number, multipleOf: 0.1 },
    'limit-loosened',
    'limit-tightened',
  ],
  [
    'unique items',
    { type: 'array', uniqueItems: true },
    { type: 'array' },
    'limit-loosened',
    'limit-tightened',
  ],
  [
    'a required property',
    object({ id: string }, { required: ['id'] }),
    object({ id: string }),
    'became-optional',
    'became-required',
  ],
  ['one variant', string, { oneOf: [integer, string] }, 'variant-added', 'variant-removed'],
])('%s', (_, narrow, wide, widening, narrowing) => {
  test('may be relaxed in a request, but not in a response', () => {
    expect(verdicts(sending(narrow), sending(wide))).toEqual([[widening, 'compatible']]);
    expect(verdicts(receiving(narrow), receiving(wide))).toEqual([[widening, 'breaking']]);
  });

  test('may be introduced in a response, but not in a request', () => {
    expect(verdicts(sending(wide), sending(narrow))).toEqual([[narrowing, 'breaking']]);
    expect(verdicts(receiving(wide), receiving(narrow))).toEqual([[narrowing, 'compatible']]);
  });
});

test.each([
  ['type-changed', 'breaking', 'breaking', object({ id: string }), { type: 'array' }],
  ['type-changed', 'breaking', 'breaking', { format: 'date' }, { format: 'date-time' }],
  ['limit-changed', 'breaking', 'breaking', { pattern: '^a' }, { pattern: '^b' }],
  ['property-removed', 'breaking', 'breaking', object({ id: string }), object({})],
  ['property-added', 'compatible', 'compatible', object({}), object({ id: string })],
  [
    'required-property-added',
    'breaking',
    'compatible',
    object({}),
    object({ id: string }, { required: ['id'] }),
  ],
  [
    'other-properties-forbidden',
    'breaking',
    'compatible',
    object({}),
    object({}, { additionalProperties: false }),
  ],
  [
    'other-properties-allowed',
    'compatible',
    'compatible',
    object({}, { additionalProperties: false }),
    object({}),
  ],
  ['default-changed', 'breaking', 'compatible', { default: 1 }, { default: 2 }],
  ['default-added', 'compatible', 'compatible', {}, { default: 2 }],
  ['default-removed', 'compatible', 'compatible', { default: 1 }, {}],
  ['deprecated', 'compatible', 'compatible', {}, { deprecated: true }],
  ['no-longer-deprecated', 'compatible', 'compatible', { deprecated: true }, {}],
  ['description-changed', 'compatible', 'compatible', { description: 'Net' }, { description: 'Gross' }],
])('%s is %s in a request and %s in a response', (code, inRequest, inResponse, before, after) => {
  expect(verdicts(sending(before), sending(after))).toEqual([[code, inRequest]]);
  expect(verdicts(receiving(before), receiving(after))).toEqual([[code, inResponse]]);
});

test.each([
  ['nullable', { ...string, nullable: true }, { type: ['null', 'string'] }],
  [
    'a nullable enum',
    { ...string, nullable: true, enum: ['a'] },
    { anyOf: [{ const: 'a' }, { type: 'null' }] },
  ],
  [
    'an exclusive bound',
    { ...number, minimum: 0, exclusiveMinimum: true },
    { ...number, exclusiveMinimum: 0 },
  ],
  ['the bound of an integer', { ...integer, minimum: 1 }, { ...integer, exclusiveMinimum: 0 }],
  ['no least length', { ...string, minLength: 0 }, string],
  ['an enum', { ...integer, enum: ['1', '2'] }, { ...integer, enum: [2, 1] }],
  ['a default', { default: { a: 1, b: 2 } }, { default: { b: 2, a: 1 } }],
  ['an object', object({ a: string, b: string }), { allOf: [object({ b: string }), object({ a: string })] }],
  [
    'a choice',
    { oneOf: [object({ a: string }), object({ b: string })] },
    { oneOf: [object({ b: string }), object({ a: string })] },
  ],
  ['a description', { description: 'Two\r\nlines' }, { description: 'Two lines\n' }],
])('two spellings of %s are no change', (_, one, other) => {
  expect(changes(sending(one), sending(other))).toEqual([]);
  expect(changes(receiving(one), receiving(other))).toEqual([]);
});

test('renaming or inlining a schema is no change', () => {
  const item = object({ id: string });
  expect(changes(sending(ref('Item'), { Item: item }), sending(ref('Article'), { Article: item }))).toEqual(
    [],
  );
  expect(changes(sending(ref('Item'), { Item: item }), sending(item))).toEqual([]);
});

test('the last digit of a 64-bit limit counts', () => {
  const upTo = (digits) => JSON.stringify(sending({ ...integer, maximum: 1 })).replace(':1', `:${digits}`);
  expect(compare(upTo('9223372036854775807'), upTo('9223372036854775806')).changes).toMatchObject([
    { message: 'A limit tightened from maximum 9223372036854775807 to maximum 9223372036854775806.' },
  ]);
});

test('a location leads through arrays, maps and variants', () => {
  const order = (price) => {
    const book = object({ prices: object({}, { additionalProperties: price }) });
    return receiving(object({ lines: { items: { oneOf: [ref('Book'), string] } } }), { Book: book });
  };
  expect(changes(order(number), order(string))).toEqual([
    'breaking type-changed response 200 body lines[]<Book>.prices.*',
  ]);
});

test('a property named __proto__ is like any other', () => {
  const withProto = object(JSON.parse('{"__proto__": {"type": "string"}}'));
  expect(changes(receiving(withProto), receiving(object({})))).toEqual([
    'breaking property-removed response 200 body __proto__',
  ]);
});

describe('read-only and write-only properties', () => {
  const withId = (id) => object({ id }, { required: ['id'] });

  test('are not asked of the side that does not carry them', () => {
    expect(changes(sending(object({})), sending(withId({ readOnly: true })))).toEqual([]);
    expect(changes(receiving(withId({ writeOnly: true })), receiving(object({})))).toEqual([]);
  });

  test('are lost to that side when they become so', () => {
    expect(changes(sending(withId({})), sending(withId({ readOnly: true })))).toEqual([
      'breaking property-removed request body id',
    ]);
  });

  test('keep their limits in a request, which may send back what was read', () => {
    const id = { ...string, readOnly: true };
    expect(changes(sending(withId(id)), sending(withId({ ...id, maxLength: 8 })))).toEqual([
      'breaking limit-tightened request body id',
    ]);
  });
});

describe('variants', () => {
  const event = (kind, more) => object({ kind: { const: kind }, ...more });

  test('are recognised by a constant when they are reordered and edited', () => {
    const before = receiving({ oneOf: [event('paid', { sum: number }), event('sent', { to: string })] });
    const after = receiving({ oneOf: [event('sent'), event('lost'), event('paid', { sum: number })] });
    expect(changes(before, after)).toEqual([
      'breaking variant-added response 200 body',
      'breaking property-removed response 200 body <object>.to',
    ]);
  });

  test.each([
    [
      'a title and a type',
      { title: 'one', ...object({ id: string }) },
      { title: 'other', ...object({ id: integer }) },
    ],
    ['a property deep inside', object({ a: object({ id: string }) }), object({ a: object({ id: integer }) })],
  ])('that differ only in %s may be reordered', (_, one, other) => {
    expect(changes(sending({ anyOf: [one, other] }), sending({ anyOf: [other, one] }))).toEqual([]);
  });

  const pets = (propertyName, mapping) =>
    sending(
      { oneOf: [ref('Cat'), ref('Dog')], discriminator: { propertyName, mapping } },
      { Cat: object({}), Dog: object({}) },
    );

  test('are others when their discriminator has another value or name', () => {
    expect(changes(pets('kind'), pets('kind', { cat: '#/components/schemas/Cat' }))).toEqual([
      'breaking variant-removed request body',
      'compatible variant-added request body',
    ]);
    expect(changes(pets('kind'), pets('type'))).toEqual(['breaking discriminator-changed request body']);
  });

  test('do not repeat a change that they inherit', () => {
    const family = (properties) =>
      receiving(ref('Pet'), {
        Pet: object(properties, { discriminator: { propertyName: 'kind' } }),
        Cat: { allOf: [ref('Pet'), object({ lives: integer })] },
        Dog: { allOf: [ref('Pet')] },
      });
    expect(changes(family({ kind: string, name: string }), family({ kind: string }))).toEqual([
      'breaking property-removed response 200 body name',
    ]);
  });
});

describe('cycles', () => {
  test('a change on a cycle is reported once, at its nearest place', () => {
    const tree = (more) =>
      receiving(ref('Node'), { Node: object({ children: { items: ref('Node') }, ...more }) });
    expect(changes(tree({ name: string }), tree())).toEqual([
      'breaking property-removed response 200 body name',
    ]);
  });

  test('every operation that enters a cycle gets its change, wherever it enters', () => {
    const document = (name) => ({
      openapi: '3.1.0',
      paths: {
        '/authors': { get: { responses: { 200: json(ref('Author')) } } },
        '/books': { get: { responses: { 200: json(ref('Book')) } } },
      },
      components: {
        schemas: { Author: object({ book: ref('Book'), name }), Book: object({ author: ref('Author') }) },
      },
    });
    expect(compare(document(string), document(integer)).changes).toMatchObject([
      { operation: 'GET /authors', location: 'response 200 body name' },
      { operation: 'GET /books', location: 'response 200 body author.name' },
    ]);
  });

  test('schemas that all refer to each other are compared without following every path', () => {
    const names = Array.from({ length: 60 }, (_, index) => `S${index}`);
    const links = Object.fromEntries(names.map((name) => [name, ref(name)]));
    const web = (last) =>
      receiving(ref('S0'), {
        ...Object.fromEntries(names.map((name) => [name, object(links)])),
        S59: object({ ...links, last }),
      });
    expect(changes(web(string), web(integer))).toEqual(['breaking type-changed response 200 body S59.last']);
  });

  test('a chain of references longer than the call stack is followed to its end', () => {
    const chain = (last) => {
      const links = Array.from({ length: 15_000 }, (_, n) => [`S${n}`, object({ next: ref(`S${n + 1}`) })]);
      return receiving(ref('S0'), { ...Object.fromEntries(links), S15000: last });
    };
    expect(compare(chain(string), chain(integer)).breaking).toBe(1);
  });
});
