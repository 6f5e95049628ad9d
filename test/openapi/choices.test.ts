import { readFileSync } from 'node:fs';
import { buildModel } from '../../src/openapi/model/model.js';
import { sampleOf } from '../../src/openapi/sample/sample.js';
import { fieldsOf } from '../../src/openapi/schema/fields.js';
import { typeLabel } from '../../src/openapi/schema/schema-label.js';
import { upgradeDocument } from '../../src/openapi/upgrade/upgrade.js';
import { manualFormats, readManual } from '../export/exported.js';
import { object, ref, schemaOf, text } from './documents.js';

const document = JSON.parse(readFileSync(new URL('../fixtures/choices.json', import.meta.url), 'utf8'));
const { schemas } = buildModel(document);
const rowsOf = (name) => fieldsOf(schemas.get(name)).map((field) => field.name);

test('each of several choices is listed, and an example makes them all', () => {
  expect(rowsOf('Payment')).toEqual(['amount', 'Card', 'Bank', 'Person', 'Company']);
  expect(sampleOf(schemas.get('Payment'))).toEqual({ amount: 0, pan: 'string', firstName: 'string' });
});

test('oneOf and anyOf in one schema are two choices', () => {
  const named = { A: object({ a: text }), B: object({ b: text }), C: object({ c: text }) };
  const root = schemaOf(object({ x: { oneOf: [ref('A'), ref('B')], anyOf: [ref('B'), ref('C')] } }), named);
  expect(typeLabel(root.properties[0].schema)).toBe('(A | B) & (B | C)');
});

test('a branch has every discriminator value that selects it, also after an upgrade', () => {
  expect(rowsOf('Pet')).toEqual(['cat, kitten', 'dog, puppy']);
  const { mapping } = upgradeDocument(document).components.schemas.Pet.discriminator;
  expect(Object.keys(mapping)).toEqual(['cat', 'kitten', 'dog', 'puppy']);
});

test('a choice between required properties is a requirement, and an example meets only one alternative', () => {
  const contact = schemas.get('Contact');
  expect(rowsOf('Contact')).toEqual(['email', 'phone', 'level']);
  expect(contact.requirements[0].branches.map(({ requires }) => requires)).toEqual([['email'], ['phone']]);
  expect(sampleOf(contact)).toEqual({ email: 'string', level: 1 });
});

test.each(manualFormats)('the %s export tells all of it', async (format) => {
  const { text: written } = await readManual(format, document);
  for (const fact of ['choice 1, variant: Bank', 'choice 2, variant: Company', 'variant: dog, puppy']) {
    expect(written).toContain(fact);
  }
  expect(written).toContain('Exactly one is required: email or phone');
});
