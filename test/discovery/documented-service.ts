import { serve } from '../support/http.js';

/** A service with `GET /items`, whose document names its own address, as springdoc's does. */
export async function serveDocumented({ contextPath = '', groups = [] } = {}) {
  const documents = ['', ...groups.map((group) => `/${group}`)].map(
    (end) => `${contextPath}/v3/api-docs${end}`,
  );
  const service = await serve((req, res) => {
    const send = (status, body) =>
      res.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    if (req.url === `${contextPath}/items`) return send(200, { port: service.port });
    if (!documents.includes(req.url)) return send(404, {});
    send(200, {
      openapi: '3.0.1',
      info: { title: req.url, version: '1' },
      servers: [{ url: service.url + contextPath }],
      paths: { '/items': { get: { responses: { 200: { description: 'OK' } } } } },
    });
  });
  return service;
}
