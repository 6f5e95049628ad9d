import SwaggerParser from '@apidevtools/swagger-parser';
import { buildModel } from '../../src/openapi/model/model.js';

export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const object = (properties, rest = {}) => ({ type: 'object', properties, ...rest });
export const text = { type: 'string' };
export const json = (schema, rest = {}) => ({ content: { 'application/json': { schema, ...rest } } });
export const ok = (schema) => ({ 200: { description: 'OK', ...json(schema) } });

export const openapi = (paths = {}, schemas = {}, rest = {}) => ({
  openapi: '3.1.0',
  info: { title: 'Shop', version: '1' },
  paths,
  ...rest,
  components: { schemas, ...rest.components },
});

export const swagger = (paths = {}, rest = {}) => ({ swagger: '2.0', paths, ...rest });

/** The model of a schema, beside the named ones that it refers to. */
export const schemaOf = (schema, named = {}) =>
  buildModel(openapi({}, { ...named, Root: schema })).schemas.get('Root');

/** The validator resolves references in place, so it gets a copy. */
export const validate = (document, options = {}) =>
  SwaggerParser.validate(JSON.parse(JSON.stringify(document)), { resolve: { external: false }, ...options });

/** Models that all refer to each other, so that opening every field would never end. */
export function entangled(count) {
  const names = Array.from({ length: count }, (_, index) => `Model${index}`);
  const fields = Object.fromEntries(names.map((name) => [`to${name}`, ref(name)]));
  return Object.fromEntries(names.map((name) => [name, object(structuredClone(fields))]));
}
