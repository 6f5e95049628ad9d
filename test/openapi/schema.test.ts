import { fieldsOf } from '../../src/openapi/schema/fields.js';
import { limitLabels, typeLabel } from '../../src/openapi/schema/schema-label.js';
import { object, ref, schemaOf, text } from './documents.js';

const named = {
  Pet: object({ name: text }, { description: 'A pet', required: ['name'] }),
  'Reply«Pet»': object({}),
  'a/b': object({}),
};
const field = (schema) => schemaOf(object({ field: schema }), named).properties[0].schema;
const namesOf = (fields) => fields.map(({ name }) => name);

test.each([
  [{ type: 'integer', format: 'int64' }, 'integer(int64)'],
  [{ type: ['string', 'null'] }, 'string'],
  [{ type: 'array' }, 'any[]'],
  [{ items: { items: ref('Pet') } }, 'Pet[][]'],
  [{ additionalProperties: ref('Pet') }, 'map<string, Pet>'],
  [{ oneOf: [ref('Pet'), text] }, 'Pet | string'],
  [{ anyOf: [ref('Pet'), { type: 'null' }] }, 'Pet'],
  [{ allOf: [ref('Pet')], description: 'Mine' }, 'Pet'],
  [{ contentMediaType: 'image/png' }, 'file'],
  [ref('Reply«Pet»'), 'Reply«Pet»'],
  [ref('Reply%C2%ABPet%C2%BB'), 'Reply«Pet»'],
  [ref('a/b'), 'a/b'],
  [{ $ref: '#/definitions/Pet' }, 'Pet'],
  [ref('Map«string,object»'), 'Map«string,object»'],
])('the type of %j is %s', (schema, label) => {
  expect(typeLabel(field(schema))).toBe(label);
});

test.each([
  [{ nullable: true }],
  [{ 'x-nullable': true }],
  [{ type: ['string', 'null'] }],
  [{ oneOf: [text, { type: 'null' }] }],
])('%j is nullable', (schema) =>
  expect([field(schema).nullable, field(text).nullable]).toEqual([true, false]),
);

test('a reference to nothing is marked, and an encoded one is not', () => {
  expect(field(ref('Gone')).missing).toBe('Gone');
  expect(field(ref('Reply%C2%ABPet%C2%BB')).missing).toBeUndefined();
});

test("a description beside a reference wins over the model's", () => {
  expect(field({ ...ref('Pet'), description: 'Mine' }).description).toBe('Mine');
  expect(field(ref('Pet')).description).toBe('A pet');
});

test('allOf gives inherited fields first, and the tightest limits', () => {
  const cat = schemaOf({ allOf: [ref('Pet'), object({ lives: text })] }, named);
  expect(cat.properties.map(({ name, required }) => [name, required])).toEqual([
    ['name', true],
    ['lives', false],
  ]);
  const bounds = [{ minimum: 0, exclusiveMinimum: true, maximum: 9 }, { maximum: 5 }];
  expect(limitLabels(field({ allOf: bounds }))).toEqual(['> 0', '≤ 5']);
});

test('only a list is labelled unique', () => {
  expect(['array', 'string'].map((type) => limitLabels(field({ type, uniqueItems: true })))).toEqual([
    ['unique'],
    [],
  ]);
});

test('subtypes are the branches of a discriminator', () => {
  const pet = object(
    { kind: text },
    { discriminator: { propertyName: 'kind', mapping: { cat: '#/components/schemas/Cat' } } },
  );
  const root = schemaOf(pet, { Cat: { allOf: [ref('Root')] }, Dog: { allOf: [ref('Root')] } });
  expect(root.choices[0].branches.map(({ values, schema }) => [values[0], schema.name])).toEqual([
    ['cat', 'Cat'],
    ['Dog', 'Dog'],
  ]);
  expect(root.choices[0].branches[0].schema.choices).toEqual([]);
});

test('values of the wrong type are given in the right one', () => {
  expect(field({ type: 'integer', default: '1', enum: ['1', '2'] })).toMatchObject({
    default: 1,
    enum: [1, 2],
  });
  expect(field({ type: 'string', example: 555 }).examples).toEqual(['555']);
  expect(field({ type: 'array', items: text, enum: ['a'] }).items.enum).toEqual(['a']);
});

test('properties may be named like keywords', () => {
  const schema = schemaOf(object({ $ref: text, properties: text, constructor: text }));
  expect(namesOf(schema.properties)).toEqual(['$ref', 'properties', 'constructor']);
});

test('references in a circle end', () => {
  expect(schemaOf(ref('Other'), { Other: { allOf: [ref('Root')] } }).properties).toEqual([]);
});

test('fields mark a cycle, and can still be opened a level at a time', () => {
  const [, children] = fieldsOf(schemaOf(object({ name: text, children: { items: ref('Root') } })));
  expect(children.isCycle).toBe(true);
  expect(children.children().map(({ path }) => path)).toEqual(['children.name', 'children.children']);
});

test('a request has no read-only fields, and a response no write-only ones', () => {
  const schema = schemaOf(object({ id: { readOnly: true }, password: { writeOnly: true } }));
  expect(namesOf(fieldsOf(schema, { direction: 'request' }))).toEqual(['password']);
  expect(namesOf(fieldsOf(schema, { direction: 'response' }))).toEqual(['id']);
});
