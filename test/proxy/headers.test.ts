import { serve, serveEcho } from '../support/http.js';
import { startRouteTo } from '../routing/set-up.js';

test('the service learns who called, by which address, and what was stripped', async () => {
  const service = await serveEcho();
  const gateway = await startRouteTo(service.url, ['StripPrefix=1']);

  const { json } = await gateway.call('/shop/items', { headers: { Host: 'api.example.test:8443' } });

  expect(json.headers).toMatchObject({
    host: `127.0.0.1:${service.port}`,
    'x-forwarded-for': '127.0.0.1',
    'x-forwarded-host': 'api.example.test:8443',
    'x-forwarded-port': '8443',
    'x-forwarded-proto': 'http',
    'x-forwarded-prefix': '/shop',
    forwarded: expect.stringMatching(/^proto=http;host="api.example.test:8443";for="127.0.0.1:\d+"$/),
  });
});

test("a trusted proxy's prefixes and the gateway's own become one", async () => {
  const service = await serveEcho();
  const gateway = await startRouteTo(service.url, ['StripPrefix=1'], {
    'trusted-proxies': '127\\.0\\.0\\.1',
  });

  const { json } = await gateway.call('/shop/items', { headers: { 'X-Forwarded-Prefix': '/outer/, /edge' } });

  expect(json.headers['x-forwarded-prefix']).toBe('/outer/edge/shop');
});

test('hop-by-hop headers pass in neither direction', async () => {
  let seen;
  const service = await serve((request, response) => {
    seen = request.headers;
    response.writeHead(200, { Connection: 'X-Inner', 'X-Inner': '1', 'X-Kept': '1' }).end();
  });
  const gateway = await startRouteTo(service.url);
  const headers = {
    Connection: 'X-Outer',
    'X-Outer': '1',
    TE: 'trailers',
    'Proxy-Authorization': 'a',
    'X-Kept': '1',
  };

  const reply = await gateway.call('/', { headers });

  expect(Object.keys(headers).filter((name) => name.toLowerCase() in seen)).toEqual(['Connection', 'X-Kept']);
  expect(seen.connection).toBe('keep-alive');
  expect(reply.headers['x-kept']).toBe('1');
  expect(reply.headers).not.toHaveProperty('x-inner');
});

test('cookies pass both ways, each Set-Cookie on its own line', async () => {
  const service = await serve((request, response) => {
    response.writeHead(200, { 'Set-Cookie': ['a=1; Expires=Wed, 21 Oct 2099 07:28:00 GMT', 'b=2'] });
    response.end(request.headers.cookie);
  });
  const gateway = await startRouteTo(service.url, ['SaveSession']);

  const reply = await gateway.call('/', { headers: { Cookie: 'SESSION=x; b=1' } });

  expect(reply.text).toBe('SESSION=x; b=1');
  expect(reply.headers['set-cookie']).toEqual(['a=1; Expires=Wed, 21 Oct 2099 07:28:00 GMT', 'b=2']);
});

test('a file name that is not ASCII keeps its bytes', async () => {
  const disposition = Buffer.from('attachment; filename="订单.xlsx"').toString('latin1');
  const service = await serve(({ socket }) => {
    socket.end(
      `HTTP/1.1 200 OK\r\nContent-Length: 2\r\nContent-Disposition: ${disposition}\r\n\r\nok`,
      'latin1',
    );
  });
  const gateway = await startRouteTo(service.url);

  expect((await gateway.call('/')).headers['content-disposition']).toBe(disposition);
});

test('a request id is kept if it is plain and made if not, and traceparent passes', async () => {
  const service = await serveEcho();
  const gateway = await startRouteTo(service.url);
  const traceparent = '00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01';

  const given = await gateway.call('/', { headers: { 'X-Request-Id': 'abc-1', traceparent } });
  expect(given.json.headers).toMatchObject({ 'x-request-id': 'abc-1', traceparent });
  expect(given.headers['x-request-id']).toBe('abc-1');

  for (const headers of [{}, { 'X-Request-Id': '<b>"' }]) {
    const made = await gateway.call('/', { headers });
    expect(made.headers['x-request-id']).toMatch(/^[\w-]+$/);
    expect(made.json.headers['x-request-id']).toBe(made.headers['x-request-id']);
  }
});

test.each([
  [
    'globalcors',
    [],
    { 'globalcors.cors-configurations': { '[/**]': { allowedOrigins: 'https://app.test' } } },
  ],
  [
    'DedupeResponseHeader',
    [
      'DedupeResponseHeader=Access-Control-Allow-Origin',
      'AddResponseHeader=Access-Control-Allow-Origin, https://app.test',
    ],
    {},
  ],
])('with %s, a service that allows the origin too leaves one value', async (_, filters, settings) => {
  const service = await serve((request, response) => {
    response.writeHead(200, { 'Access-Control-Allow-Origin': request.headers.origin }).end();
  });
  const gateway = await startRouteTo(service.url, filters, settings);

  const { headers } = await gateway.call('/', { headers: { Origin: 'https://app.test' } });

  expect(headers['access-control-allow-origin']).toBe('https://app.test');
});
