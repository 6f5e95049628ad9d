import { serve } from '../support/http.js';

const ok = { responses: { 200: { description: 'OK' } } };

/** `paths` for operations such as `GET /items`. Each has that text as its summary. */
export function pathsOf(operations) {
  const paths = {};
  for (const operation of operations) {
    const [, method, path] = /^(\w+) (.*)$/.exec(operation);
    const parameters = Array.from(path.matchAll(/\{(\w+)\}/g), ([, name]) => ({
      name,
      in: 'path',
      required: true,
    }));
    const described = { summary: operation, ...(parameters.length > 0 && { parameters }), ...ok };
    paths[path] = { ...paths[path], [method.toLowerCase()]: described };
  }
  return paths;
}

const info = { title: 'Shop', version: '1' };

export const swagger = (operations = ['GET /items'], fields = {}) => ({
  swagger: '2.0',
  info,
  paths: pathsOf(operations),
  ...fields,
});

export const openapi = (operations = ['GET /items'], fields = {}) => ({
  openapi: '3.0.3',
  info,
  paths: pathsOf(operations),
  ...fields,
});

const docsUrl = /api-docs|swagger-resources|openapi\.json/;

/**
 * A service that answers each URL in `pages`, which a test may change, with its JSON, text or bytes, or with
 * what its function of `(request, response)` returns. Other documentation URLs get 404, and all the rest an echo.
 */
export async function serveService(pages = {}, port = 0) {
  const received = [];
  const service = await serve(async (request, response) => {
    const { method, url, headers, rawHeaders } = request;
    received.push({ method, url, headers, rawHeaders });
    if (!(url in pages) && docsUrl.test(url)) return response.writeHead(404).end();
    const page = pages[url] ?? { method, url };
    response.setHeader('Content-Type', 'application/json');
    const body = typeof page === 'function' ? await page(request, response) : page;
    if (body === undefined) return;
    response.end(typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body));
  }, port);
  return { ...service, pages, received, requestsFor: (url) => received.filter((each) => each.url === url) };
}

/** A page with another status or further headers. */
export const answer = (status, body = '', headers = {}) =>
  function page(_request, response) {
    response.writeHead(status, headers);
    return body;
  };

/** What services answer where they have no operation, given the methods that the path has. */
export const manners = {
  'like Spring': (method, allowed) =>
    allowed.length === 0 ? [404] : [method === 'OPTIONS' ? 200 : 405, { Allow: allowed.join() }],
  'like FastAPI': (_, allowed) => [allowed.length === 0 ? 404 : 405],
  'like Spring with a handler for every exception': (method, allowed) =>
    method === 'OPTIONS' && allowed.length > 0 ? [200, { Allow: allowed.join() }] : [200],
  'like NestJS': () => [404],
  'behind a CORS filter': (method) => [method === 'OPTIONS' ? 204 : 404],
  'behind a CORS filter for one folder': (method, _, path) => [
    method === 'OPTIONS' && /^\/(api|edge|legacy)\//.test(path) ? 204 : 404,
  ],
  'behind a login': () => [401],
  'with one page for every path': () => [200],
};

/**
 * A service that has only these operations, such as `GET /items/{id}`, and answers a call with the operation
 * that it reached. Those are kept in `ran`, and every request in `received`.
 */
export async function serveOperations({ operations, pages, manner = 'like Spring' }, port = 0) {
  const [ran, received] = [[], []];
  const service = await serve((request, response) => {
    const { method, url, headers } = request;
    received.push({ method, url, headers });
    const page = pages[url];
    if (page && method === 'GET')
      return response.end(JSON.stringify(page instanceof Function ? page(request) : page));
    const [path] = url.split('?');
    const fits = (operation) =>
      new RegExp(`^${operation.split(' ')[1].replace(/\{\w+\}/g, '[^/]+')}$`).test(decodeURI(path));
    const atPath = operations.filter(fits).sort((a, b) => a.split('{').length - b.split('{').length);
    const reached = atPath.find((operation) => operation.startsWith(`${method} `));
    if (reached) {
      ran.push(reached);
      return response.end(reached);
    }
    const allowed = atPath.map((operation) => operation.split(' ')[0]);
    const [status, more] = docsUrl.test(url) ? [404] : manners[manner](method, allowed, path);
    response.writeHead(status, more).end();
  }, port);
  return { ...service, ran, received, pages };
}
