import { filled, operationsOf, route, startHub } from '../catalog/hub.js';
import { call } from '../support/http.js';
import { startJava } from '../support/java.js';
import { mountBehindNginx } from '../support/nginx.js';
import { startFastApi } from './python.js';

const users = ['GET /users', 'GET /users/42', 'POST /users'];
const books = ['GET /books', 'GET /books/42', 'POST /books'];
const orders = ['GET /admin/report', 'GET /orders', 'GET /orders/42', 'POST /orders'];
const forwarding = { 'server.forward-headers-strategy': 'framework' };

/** The routes that one service is put on, by id. The last has a prefix that repeats the context path. */
const routings = (context) => ({
  strip: ['SwaggerHeaderFilter', 'StripPrefix=1', ...(context ? [`PrefixPath=${context}`] : [])],
  rewrite: [`RewritePath=/rewrite/(?<rest>.*), ${context}/$\\{rest}`],
  ...(context && { [context.slice(1)]: [] }),
});

describe.each([
  ['springfox2', '', {}, users],
  ['springfox2', '/ctx', {}, users],
  ['springfox2', '/users', {}, users],
  ['springfox3', '', {}, books],
  ['springfox3', '/books', {}, books],
  ['springdoc', '', forwarding, orders],
  ['springdoc', '/ctx', {}, orders],
  ['springdoc', '/orders', { ...forwarding, 'spring.profiles.active': 'groups' }, orders],
])('%s with the context path %j and %j', (project, context, properties, operations) => {
  let hub, nginx;
  beforeAll(async () => {
    const service = await startJava(`services/${project}`, {
      properties: { ...properties, 'server.servlet.context-path': context },
    });
    const routes = Object.entries(routings(context)).map(([id, filters]) => route(id, service, { filters }));
    hub = await startHub(routes, {
      'spring.cloud.gateway.trusted-proxies': '127\\.0\\.0\\.1',
      'gatefold.docs.exclude-paths': ['/error'],
      'gatefold.docs.timeout': '1m',
    });
    nginx = await mountBehindNginx(hub.url);
  });

  /** Calls every operation of a service, in all its groups, and gives what the service says it received. */
  async function arrivals(service, origin, documentUrlOf) {
    const seen = [];
    for (const entry of (await hub.list()).filter((each) => each.service === service)) {
      for (const { method, url } of operationsOf((await call(origin, documentUrlOf(entry))).json)) {
        const body = method === 'POST' && { body: '{}', headers: { 'Content-Type': 'application/json' } };
        const { status, json } = await call(origin, filled(url), { method, ...body });
        seen.push(status === 200 ? `${method} ${json.path}` : `${status} for ${method} ${url}`);
      }
    }
    return seen.sort();
  }

  describe.each(Object.keys(routings(context)))('on the route "%s", every advertised URL arrives', (id) => {
    // A service that honours the forwarded prefix reports it in place of its context path.
    const expected = operations.map((operation) =>
      expect.stringMatching(new RegExp(`^${operation.replace(' ', ' (/\\w+)*')}$`)),
    );

    test('and is confirmed', async () => {
      const entries = (await hub.list()).filter((each) => each.service === id);
      const documents = await Promise.all(entries.map((entry) => hub.document(entry.id)));
      expect(documents.flatMap(operationsOf).map(({ evidence }) => evidence)).toEqual(
        operations.map(() => 'confirmed'),
      );
    });

    test('directly', async () => {
      expect(await arrivals(id, hub.url, ({ documentUrl }) => documentUrl)).toEqual(expected);
    });

    test('behind an nginx that sends its prefix', async () => {
      expect(await arrivals(id, nginx.url, ({ documentUrl }) => `/told${documentUrl}`)).toEqual(expected);
    });

    test('behind one that does not', async () => {
      const urlOf = (entry) =>
        `/quiet/_gatefold/document?base=/quiet&service=${encodeURIComponent(entry.id)}`;
      expect(await arrivals(id, nginx.url, urlOf)).toEqual(expected);
    });
  });
});

/** Each operation with its evidence, and the status of a call to its advertised URL. */
async function outcomes(hub, id, origin = hub.url) {
  const seen = [];
  for (const { method, url, evidence } of operationsOf(await hub.document(id))) {
    const body = method === 'POST' && { body: '{}', headers: { 'Content-Type': 'application/json' } };
    seen.push(
      `${method} ${url} ${evidence} ${(await call(origin, filled(url), { method, ...body })).status}`,
    );
  }
  return seen.sort();
}

const confirmedBelow = (prefix, operations) =>
  operations
    .map((operation) => `${operation.replace(' ', ` ${prefix}`).replace('42', '{id}')} confirmed 200`)
    .sort();

describe("springdoc that names the locator's address as its server, as in RuoYi-Cloud", () => {
  const patient = { 'gatefold.docs.timeout': '1m' };
  let service;
  beforeAll(async () => {
    const properties = { 'springdoc.open-api.servers[0].url': 'http://localhost:8080/ruoyi-system' };
    service = await startJava('services/springdoc', { properties });
    expect((await call(service.url, '/v3/api-docs')).json.servers).toMatchObject([
      { url: 'http://localhost:8080/ruoyi-system' },
    ]);
  });

  test('is confirmed below its route', async () => {
    const hub = await startHub([route('system', { url: 'lb://ruoyi-system' })], {
      ...patient,
      'spring.cloud.gateway.discovery.locator': { enabled: true, 'lower-case-service-id': true },
      'spring.cloud.discovery.client.simple.instances.ruoyi-system': [{ uri: service.url }],
    });
    expect(await outcomes(hub, 'ruoyi-system')).toEqual(confirmedBelow('/system', orders));
  });

  test('is confirmed there even if nothing but the service can tell', async () => {
    const hub = await startHub([route('system', service)], patient);
    expect(await outcomes(hub, 'system')).toEqual(confirmedBelow('/system', orders));
  });

  test('is confirmed through another gateway, in hub mode', async () => {
    const theirs = await startHub([route('system', service)], { 'gatefold.docs.select': 'metadata' });
    const hub = await startHub([route('system', { url: 'lb://system' })], {
      ...patient,
      'gatefold.hub.gateway': theirs.url,
    });
    expect(await outcomes(hub, 'system', theirs.url)).toEqual(confirmedBelow('/system', orders));
  });
});

test.each([[[]], [['--root-path', '/edge/shop']], [['--root-path', '/shop']]])(
  'FastAPI started with %j is confirmed below its route, and runs no operation for that',
  async (args) => {
    const service = await startFastApi({ args });
    const hub = await startHub([route('shop', service)]);
    await hub.list();
    expect(service.log()).not.toMatch(/\/(items|session)\S* HTTP\/1.1" 200/);
    const operations = ['GET /items', 'GET /items/42', 'POST /items', 'POST /session'];
    expect(await outcomes(hub, 'shop')).toEqual(confirmedBelow('/shop', operations));
  },
);
