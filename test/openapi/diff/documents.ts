import { readFileSync } from 'node:fs';
import { compareDocuments } from '../../../src/openapi/diff/compare.js';
import { parseJson } from '../../../src/openapi/json.js';

export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const json = (schema) => ({ content: { 'application/json': { schema } } });
export const object = (properties, more) => ({ type: 'object', properties, ...more });

/** A 3.1 document whose one operation is `POST /items`. */
export function withOperation(operation, more) {
  return { openapi: '3.1.0', paths: { '/items': { post: operation } }, ...more };
}

export const sending = (schema, schemas) =>
  withOperation({ requestBody: json(schema) }, { components: { schemas } });

export const receiving = (schema, schemas) =>
  withOperation({ responses: { 200: json(schema) } }, { components: { schemas } });

/** Documents are given as objects, or as JSON where digits matter. */
export function compare(...documents) {
  const [before, after] = documents.map((one) =>
    parseJson(typeof one === 'string' ? one : JSON.stringify(one)),
  );
  return compareDocuments(before, after);
}

/** Each change as `verdict code location`. */
export const changes = (before, after) =>
  compare(before, after).changes.map(({ verdict, code, location }) =>
    `${verdict} ${code} ${location}`.trim(),
  );

export const fixture = (name) =>
  JSON.parse(readFileSync(new URL(`../../fixtures/${name}.json`, import.meta.url), 'utf8'));
