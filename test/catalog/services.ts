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
