import { openapi, swagger } from './services.js';

const inferred = (url) => ({ servers: [{ url, description: 'Inferred Url' }] });
const generated = (url) => ({ servers: [{ url, description: 'Generated server url' }] });
const below = (context, operations) => operations.map((operation) => operation.replace(' ', ` ${context}`));

/**
 * How services describe themselves: the path of the document below the context path, and the document, given
 * the operations, the context path, the `X-Forwarded-Prefix` that came (or '') and the host that was called.
 */
export const serviceStyles = {
  'springfox 2': [
    '/v2/api-docs',
    (operations, context, prefix, host) => swagger(operations, { host, basePath: prefix || context || '/' }),
  ],
  'springfox 2 on older Spring': [
    '/v2/api-docs',
    (operations, context, prefix, host) => swagger(operations, { host, basePath: prefix + context || '/' }),
  ],
  'springfox 3 as Swagger 2': [
    '/v2/api-docs',
    (operations, context, prefix, host) =>
      swagger(below(context, operations), { host, basePath: prefix.replace(context, '') }),
  ],
  'springfox 3 as OpenAPI 3': [
    '/v3/api-docs',
    (operations, context, _, host) => openapi(below(context, operations), inferred(`http://${host}`)),
  ],
  'springdoc without forwarded headers': [
    '/v3/api-docs',
    (operations, context, _, host) => openapi(operations, generated(`http://${host}${context}`)),
  ],
  'springdoc on servlets': [
    '/v3/api-docs',
    (operations, context, prefix, host) =>
      openapi(operations, generated(`http://${host}${prefix || context}`)),
  ],
  'springdoc on WebFlux': [
    '/v3/api-docs',
    (operations, context, prefix, host) =>
      openapi(operations, generated(`http://${host}${prefix}${context}`)),
  ],
  'a service that names no server': ['/openapi.json', (operations) => openapi(operations)],
  'a service with whole paths as keys': [
    '/openapi.json',
    (operations, context) => openapi(below(context, operations)),
  ],
};
