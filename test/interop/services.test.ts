import { filled, operationsOf, route, startHub } from '../catalog/hub.js';
import { call } from '../support/http.js';
import { startJava } from '../support/java.js';
import { mountBehindNginx } from '../support/nginx.js';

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
