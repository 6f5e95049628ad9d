import fc from 'fast-check';
import { serve } from '../support/http.js';
import { filled, operationsOf, send, startHub } from './hub.js';
import { serviceStyles } from './service-styles.js';

const seed = Number(process.env.GATEFOLD_SEED ?? 20240229);
const count = Number(process.env.GATEFOLD_DRAWS ?? 120);

const depthOf = (path) => path.split('/').length - 1;
const strip = (path) => `StripPrefix=${depthOf(path)}`;
const prefixPath = (path) => (path ? [`PrefixPath=${path}`] : []);

/**
 * Ways to put a service on the gateway: each route's `Path` and filters. `whole` is the prefix with the
 * gateway's base path, which filters see and patterns do not.
 */
const routings = {
  'strip and prefix': ({ prefix, whole, context }) => [
    [`${prefix}/**`, strip(whole), ...prefixPath(context)],
  ],
  'strip, leaving the context path': ({ prefix, whole, context }) => [
    [`${prefix}${context}/**`, strip(whole)],
  ],
  'strip, with the context path in the settings': ({ prefix, whole }) => [[`${prefix}/**`, strip(whole)]],
  'its context path alone': ({ prefix, whole, context, basePath }) =>
    context ? [[`${context}/**`, ...(basePath ? [strip(basePath)] : [])]] : [[`${prefix}/**`, strip(whole)]],
  'rewrite by name': ({ prefix, whole, context }) => [
    [`${prefix}/**`, `RewritePath=${whole}/(?<rest>.*), ${context}/$\\{rest}`],
  ],
  'rewrite with an optional slash': ({ prefix, whole, context }) => [
    [`${prefix}/**`, `RewritePath=${whole}(?<rest>/?.*), ${context}$\\{rest}`],
  ],
  'rewrite by number': ({ prefix, whole, context }) => [
    [`${prefix}/**`, `RewritePath=^${whole}/?(.*)$, ${context}/$1`],
  ],
  'strip, then rewrite': ({ prefix, context, basePath }) => [
    [`/x${prefix}/**`, strip(`${basePath}/x`), `RewritePath=^${prefix}/, ${context}/`],
  ],
  'one route for the document and one for calls': ({ prefix, whole, context, docsPath }) => [
    [`/docs${prefix}${docsPath}`, `SetPath=${context}${docsPath}`],
    [`${prefix}/**`, strip(whole), ...prefixPath(context)],
  ],
  'set a path for each depth': ({ prefix, context, docsPath }) => [
    [`${prefix}${docsPath}`, `SetPath=${context}${docsPath}`],
    ...['/{a}', '/{a}/{b}', '/{a}/{b}/{c}'].map((tail) => [prefix + tail, `SetPath=${context}${tail}`]),
  ],
};

// NAME stands for a word of each set-up's own, so prefixes, context paths and keys often repeat one another.
const setUps = fc.record({
  style: fc.constantFrom(...Object.keys(serviceStyles)),
  routing: fc.constantFrom(...Object.keys(routings)),
  prefix: fc.constantFrom('/NAME', '/NAME-api', '/api/NAME', '/NAME/v1'),
  context: fc.constantFrom('', '/NAME', '/NAME-ms', '/app/NAME'),
  sendsHeader: fc.boolean(),
  operations: fc.subarray(
    [
      'GET /items',
      'POST /items',
      'PUT /items/{id}',
      'GET /NAME',
      'DELETE /NAME/{id}/tags',
      'GET /图书/{id}',
      'GET /api/a.b',
    ],
    { minLength: 1 },
  ),
});

/** A service that knows only its own paths, and answers with the operation that a call has reached. */
function serveStyle({ style, context, operations }) {
  const [docsPath, describe] = serviceStyles[style];
  return serve(({ method, url, headers }, response) => {
    if (url === context + docsPath) {
      return response.end(
        JSON.stringify(describe(operations, context, headers['x-forwarded-prefix'] ?? '', headers.host)),
      );
    }
    const atPath = operations.filter((operation) => url === context + filled(operation.split(' ')[1]));
    const reached = atPath.find((operation) => method === 'OPTIONS' || operation.startsWith(method));
    response.writeHead(reached ? 200 : 404).end(reached ?? `nothing at ${method} ${url}`);
  });
}

async function routesOf(setUp, basePath) {
  const { id, style, routing, prefix, context, sendsHeader } = setUp;
  const { url: uri } = await serveStyle(setUp);
  const places = { basePath, prefix, whole: basePath + prefix, context, docsPath: serviceStyles[style][0] };
  return routings[routing](places).map(([path, ...filters], index) => ({
    id: index === 0 ? id : `${id}-${index}`,
    uri,
    predicates: [`Path=${path}`],
    filters: [...(sendsHeader ? ['SwaggerHeaderFilter'] : []), ...filters],
  }));
}

describe.each([
  ['at the root', '', seed],
  ['under a base path', '/gw', seed + 1],
])('set-ups drawn at random, on a gateway %s', (_, basePath, ownSeed) => {
  const drawn = fc.sample(setUps, { seed: ownSeed, numRuns: count, unbiased: true }).map((setUp, index) => ({
    ...JSON.parse(JSON.stringify(setUp).replaceAll('NAME', `n${index}x`)),
    id: `n${index}Swagger`,
  }));
  let hub;
  beforeAll(async () => {
    const stated = drawn.filter(({ routing }) => routing.endsWith('settings'));
    hub = await startHub((await Promise.all(drawn.map((setUp) => routesOf(setUp, basePath)))).flat(), {
      'spring.webflux.base-path': basePath,
      'gatefold.docs.services': Object.fromEntries(
        stated.map(({ id, context }) => [id, { 'context-path': context }]),
      ),
    });
  });

  test.each(drawn)(
    '$style under $context, on $prefix by $routing: each URL reaches its operation',
    async ({ id, operations }) => {
      const { json } = await hub.call(`${basePath}/_gatefold/documents/${id}`);
      expect(json).toHaveProperty('paths');
      const replies = await Promise.all(operationsOf(json).map((operation) => send(hub.url, operation)));
      expect(replies.map(({ text }) => text)).toEqual(operations);
      expect(operationsOf(json).filter(({ unreachable }) => unreachable)).toEqual([]);
    },
  );
});
