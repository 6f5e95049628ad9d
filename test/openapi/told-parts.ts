import { readFileSync } from 'node:fs';
import { object, ok, ref, text } from './documents.js';

const address = object({ city: text, zip: text });
const ids = { type: 'array', items: { type: 'integer', description: 'One order.' } };

/** A document with the parts of schemas that are easy to lose. */
export function partsDocument() {
  const document = JSON.parse(
    readFileSync(new URL('../fixtures/schema-parts.json', import.meta.url), 'utf8'),
  );
  const form = { schema: object({ address }), encoding: { address: { style: 'deepObject' } } };
  document.paths['/orders'] = {
    post: {
      description: 'Sets pods[*].user and pods[*].group in /db/<table>, from 1~5 or 6~9.',
      parameters: [
        { name: 'ids', in: 'query', explode: false, description: 'The orders.', schema: ids },
        { name: 'near', in: 'query', schema: address },
      ],
      requestBody: { content: { 'application/x-www-form-urlencoded': form } },
      responses: {
        ...ok({
          allOf: [ref('Base'), object({ code: { not: { const: 'none' } } }, { description: 'With a code.' })],
        }),
        404: {
          description: 'Gone',
          content: { 'application/json': { schema: { ...ref('Base'), description: 'What is left.' } } },
        },
      },
    },
  };
  document.components = {
    schemas: {
      Base: object({ id: { title: '编号', description: 'Never reused.' } }, { description: 'A record.' }),
    },
  };
  document.webhooks = { paid: { post: { requestBody: ok(object({ paidAt: { readOnly: true } }))[200] } } };
  return document;
}
