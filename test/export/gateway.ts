import { entangled, ok, openapi, ref } from '../openapi/documents.js';
import { startGateway, withRoutes } from '../support/gateway.js';
import { freePort, serve } from '../support/http.js';

const listing = { '/items': { get: { summary: '商品列表', responses: { 200: { description: 'OK' } } } } };

/** Its Word file takes seconds to write. */
function largeDocument() {
  const paths = Array.from({ length: 4000 }, (_, index) => [
    `/a${index}`,
    { get: { responses: ok(ref('Model0')) } },
  ]);
  return openapi(Object.fromEntries(paths), entangled(20));
}

async function serveDocument(document) {
  const body = JSON.stringify(document);
  const { url } = await serve(({ url: path }, response) => {
    if (path === '/v3/api-docs') response.setHeader('content-type', 'application/json').end(body);
    else response.writeHead(path === '/items' ? 200 : 404).end();
  });
  return url;
}

/** A gateway with the services `shop`, `down`, which never answers, and on request `large`. */
export async function startExportGateway({ withLarge = false, properties = {} } = {}) {
  const uris = {
    shop: await serveDocument(openapi(listing)),
    down: `http://127.0.0.1:${await freePort()}`,
    ...(withLarge && { large: await serveDocument(largeDocument()) }),
  };
  const routes = Object.entries(uris).map(([id, uri]) => ({
    id,
    uri,
    predicates: [`Path=/${id}/**`],
    filters: ['StripPrefix=1'],
  }));
  return startGateway(withRoutes(routes), { properties });
}
