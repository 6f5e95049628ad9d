import fc from 'fast-check';
import { callAsDocumented, documentedOperations } from './client.js';
import { startHub } from './hub.js';
import { serviceStyles } from './service-styles.js';
import { manners, openapi, serveOperations, swagger } from './services.js';

const seed = Number(process.env.GATEFOLD_SEED ?? 20240229);
const count = Number(process.env.GATEFOLD_DRAWS ?? 100);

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
  'strip a variable': ({ prefix, whole, context }) => [
    [`${prefix}/{id}/**`, strip(`${whole}/{id}`), ...prefixPath(context)],
  ],
  'strip a wildcard and a constrained variable': ({ prefix, whole, context }) => [
    [`${prefix}/*/v{major:[2-4]}/**`, strip(`${whole}/*/v`), ...prefixPath(context)],
  ],
  'rewrite a variable away': ({ prefix, whole, context }) => [
    [`${prefix}/{tenant}/**`, `RewritePath=${whole}/\\w+/(?<rest>.*), ${context}/$\\{rest}`],
  ],
  'one route for the document and one for calls': ({ prefix, whole, context, docsPath }) => [
    [`/docs${prefix}${docsPath}`, `SetPath=${context}${docsPath}`],
    [`${prefix}/**`, strip(whole), ...prefixPath(context)],
  ],
  'set a path for each depth': ({ prefix, context, docsPath }) => [
    [`${prefix}${docsPath}`, `SetPath=${context}${docsPath}`],
    ...[1, 2, 3, 4, 5]
      .map((depth) => '/{a}/{b}/{c}/{d}/{e}'.slice(0, 4 * depth))
      .map((tail) => [prefix + tail, `SetPath=${context}${tail}`]),
  ],
};

const below = (base, operations) => operations.map((operation) => operation.replace(' ', ` ${base}`));
const at = (url, more) => ({ servers: [{ url, ...more }] });

/**
 * Documents that were edited by hand or by a proxy. Each gives the document and, if there is one, the base that
 * the service really has below its context path.
 */
const claims = {
  "the locator's address": ({ operations, name }) => [
    openapi(operations, at(`http://localhost:8080/${name}-svc`)),
  ],
  'the address on an outer proxy': ({ operations, prefix }) => [openapi(operations, at(`/edge${prefix}`))],
  'a base that is gone': ({ operations }) => [swagger(operations, { basePath: '/legacy/v0' })],
  'a true base': ({ operations, context }) => [
    swagger(operations, { basePath: `${context}/api/v1` }),
    '/api/v1',
  ],
  'a true base after an outer proxy': ({ operations }) => [openapi(operations, at('/edge/api')), '/api'],
  'a server variable': ({ operations, context }) => [
    openapi(operations, at(`${context}/{version}`, { variables: { version: { default: 'v7' } } })),
    '/v7',
  ],
  'an outer prefix in every key': ({ operations }) => [openapi(below('/edge', operations))],
};

const requirements = ['Header=X-Version, v2', 'Query=tenant, acme|umbrella', 'Cookie=ring, \\d+'];

// NAME stands for a word of each set-up's own, so prefixes, context paths and keys often repeat one another.
const setUps = fc.record({
  style: fc.constantFrom(...Object.keys(serviceStyles)),
  claim: fc.option(fc.constantFrom(...Object.keys(claims)), { freq: 2 }),
  manner: fc.constantFrom(...Object.keys(manners), 'like Spring', 'like FastAPI'),
  routing: fc.constantFrom(...Object.keys(routings)),
  requirement: fc.option(fc.constantFrom(...requirements), { freq: 2 }),
  name: fc.constant('NAME'),
  prefix: fc.constantFrom('/NAME', '/NAME-api', '/api/NAME', '/NAME/v1'),
  context: fc.constantFrom('', '/NAME', '/NAME-ms', '/app/NAME'),
  sendsHeader: fc.boolean(),
  hidesFilters: fc.boolean(),
  operations: fc.subarray(
    [
      'GET /items',
      'POST /items',
      'PUT /items/{id}',
      'GET /NAME',
      'DELETE /NAME/{id}/tags',
      'GET /图书/{id}',
      'GET /api/a.b',
      'PATCH /{kind}/{id}',
    ],
    { minLength: 1 },
  ),
});

async function start(setUp, basePath) {
  const { id, style, claim, manner, routing, requirement, prefix, context, sendsHeader, operations } = setUp;
  const [docsPath, describe] = serviceStyles[style];
  const [document, base = ''] = claims[claim]?.(setUp) ?? [];
  const generated = ({ headers }) =>
    describe(operations, context, headers['x-forwarded-prefix'] ?? '', headers.host);
  const served = below(context + base, operations);
  const pages = new Proxy(
    {},
    { get: (_, url) => url.split('?')[0] === context + docsPath && (document ?? generated) },
  );
  const service = await serveOperations({ operations: served, pages, manner });
  const places = { basePath, prefix, whole: basePath + prefix, context, docsPath };
  const routes = routings[routing](places).map(([path, ...filters], index) => ({
    id: index === 0 ? id : `${id}-${index}`,
    uri: service.url,
    predicates: [`Path=${path}`, ...(requirement ? [requirement] : [])],
    metadata: { 'public-conditions': 'ring' },
    filters: [...(sendsHeader ? ['SwaggerHeaderFilter'] : []), ...filters],
  }));
  return { service, served, routes };
}

describe.each([
  ['a gateway at the root', '', seed, false],
  ['a gateway under a base path', '/gw', seed + 1, false],
  ['a hub beside a gateway, which may keep its filters in Java', '', seed + 2, true],
])('generated set-ups on %s', (_, basePath, ownSeed, isHub) => {
  const generated = fc
    .sample(setUps, { seed: ownSeed, numRuns: count, unbiased: true })
    .map((setUp, index) => ({
      ...JSON.parse(JSON.stringify(setUp).replaceAll('NAME', `n${index}x`)),
      id: `n${index}Swagger`,
      // Without its filters, nothing shows that a route leads to a document only.
      hidesFilters:
        isHub &&
        setUp.hidesFilters &&
        !setUp.routing.includes('each depth') &&
        !setUp.routing.includes('one route'),
    }));
  const started = new Map();
  let hub, gateway;
  beforeAll(async () => {
    for (const setUp of generated) started.set(setUp.id, await start(setUp, basePath));
    const stated = generated.filter(({ routing }) => routing.endsWith('settings'));
    const config = {
      'spring.webflux.base-path': basePath,
      'gatefold.docs.services': Object.fromEntries(
        stated.map(({ id, context }) => [id, { 'context-path': context }]),
      ),
    };
    const routes = [...started.values()].flatMap((each) => each.routes);
    hub = gateway = await startHub(routes, isHub ? { 'gatefold.docs.select': 'metadata' } : config);
    if (!isHub) return;
    const visible = generated.flatMap(({ id, hidesFilters }) =>
      started.get(id).routes.map((route) => ({ ...route, ...(hidesFilters && { filters: [] }) })),
    );
    hub = await startHub(visible, { ...config, 'gatefold.hub.gateway': gateway.url });
  });

  test.each(generated)(
    '$id: $style or $claim under $context, $manner, on $prefix by $routing',
    async ({ id, claim, manner, hidesFilters, operations }) => {
      const { service, served } = started.get(id);
      const document = async () =>
        (await hub.call(`${basePath}/_gatefold/document?refresh=true&service=${id}&base=${basePath}`)).json;
      const outcomes = async () => {
        const documented = documentedOperations(await document());
        const replies = await Promise.all(documented.map((each) => callAsDocumented(gateway.url, each)));
        return documented.map((each, index) => ({ ...each, arrives: replies[index].text === served[index] }));
      };
      expect(await document()).toHaveProperty('paths');
      expect(service.ran).toEqual([]);

      // The calls of the first round may confirm what the second round sees.
      const [first, second] = [await outcomes(), await outcomes()];
      expect(first).toHaveLength(operations.length);
      const failing = [...first, ...second].filter(({ arrives }) => !arrives);
      expect(failing.filter(({ evidence }) => evidence === 'confirmed')).toEqual([]);

      const isPlain = !operations.includes('PATCH /{kind}/{id}');
      if (/^like (Spring|FastAPI)/.test(manner) && isPlain) {
        expect(failing).toEqual([]);
        if (!isHub) expect(first.filter(({ evidence }) => evidence !== 'confirmed')).toEqual([]);
      }
      if (claim === null && !hidesFilters) expect(failing).toEqual([]);
      if (claim === 'a base that is gone') expect(failing.filter(({ doubt }) => !doubt)).toEqual([]);
    },
  );
});
