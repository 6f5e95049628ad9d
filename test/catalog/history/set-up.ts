import { startGateway, withRoutes } from '../../support/gateway.js';
import { serve } from '../../support/http.js';
import { until } from '../../support/until.js';

/** A document with a GET operation for each name. */
export function shop(...names) {
  const get = { responses: { 200: { description: 'OK' } } };
  const paths = Object.fromEntries(names.map((name) => [`/${name}`, { get }]));
  return { openapi: '3.0.3', info: { title: 'Shop', version: '1' }, paths };
}

/** Three releases: the second adds an operation, and the third removes one. */
export const [first, second, third] = [shop('items'), shop('items', 'carts'), shop('carts')];

/** A service that gives whatever its `document` is at the time, or 503 while there is none. */
export async function serveShop(document) {
  const service = await serve((request, response) => {
    if (request.url !== '/v3/api-docs') return response.writeHead(request.url === '/items' ? 200 : 404).end();
    service.fetches++;
    if (!service.document) return response.writeHead(503).end();
    response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(service.document));
  });
  return Object.assign(service, { document, fetches: 0 });
}

export const routeTo = ({ url }, more) => ({
  id: 'shop',
  uri: url,
  predicates: ['Path=/shop/**'],
  filters: ['StripPrefix=1'],
  ...more,
});

/** Nothing is fetched in the background, so a gateway sees a document only when a test has it `look`. */
export const configFor = (routes, history = {}) => ({
  ...withRoutes(routes),
  gatefold: { docs: { 'refresh-interval': 0, timeout: '60s' }, history },
});

/** What a reader can ask of the shop's history, through a gateway's `call`. */
function historyThrough(call) {
  const history = async () => (await call('/_gatefold/history?service=shop')).json;
  const compare = (from, to) => call(`/_gatefold/history/changes?service=shop&from=${from}&to=${to}`);
  const numbers = async () => (await history()).versions.map(({ number }) => number);
  return {
    history,
    compare,
    numbers,
    untilNumbers: (expected) => until(async () => expect(await numbers()).toEqual(expected)),
    changes: async (from, to) =>
      (await compare(from, to)).json.changes.map(
        ({ verdict, code, operation }) => `${verdict} ${code} ${operation}`,
      ),
    async look() {
      await call('/_gatefold/document?service=shop&refresh=true');
      return history();
    },
  };
}

/** A gateway before `service` that has had a first look at it. `release` deploys documents, one after another. */
export async function watch(service, history, options) {
  const started = await startGateway(configFor([routeTo(service)], history), options);
  const reader = historyThrough(started.call);
  await reader.look();
  async function release(...documents) {
    for (const document of documents) {
      service.document = document;
      await reader.look();
    }
  }
  return { ...started, ...reader, release };
}
