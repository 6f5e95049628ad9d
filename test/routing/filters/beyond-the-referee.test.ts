// Filters that Spring's WebFlux gateway 4.3 does not have, and effects that no recorded request shows.
import { gzipSync } from 'node:zlib';
import { startGateway, withRoutes } from '../../support/gateway.js';
import { serve, serveEcho } from '../../support/http.js';
import { startRouter, startRouteTo } from '../set-up.js';

const oneRoute = (uri, filters) => withRoutes([{ id: 'all', uri, predicates: ['Path=/**'], filters }]);

test('Hystrix gives up after the time of its command, and opens at its volume threshold', async () => {
  const silent = await serve(() => {});
  const properties = {
    'hystrix.command.default.execution.isolation.thread.timeoutInMilliseconds': 3_600_000,
    'hystrix.command.orders': {
      'execution.isolation.thread.timeoutInMilliseconds': 20,
      'metrics.rollingStats.timeInMilliseconds': 600_000,
      circuitBreaker: { requestVolumeThreshold: 3, sleepWindowInMilliseconds: 600_000 },
    },
  };
  const gateway = await startRouter(oneRoute(silent.url, ['Hystrix=orders']), { properties });

  const statuses = [];
  while (statuses.length < 4) statuses.push((await gateway.call('/a')).status);

  expect(statuses).toEqual([504, 504, 504, 503]);
});

test("PreserveHost sends the client's Host on", async () => {
  const gateway = await startRouteTo((await serveEcho()).url, ['PreserveHost']);

  expect((await gateway.call('/a', { headers: { Host: 'shop.test' } })).json.headers.host).toBe('shop.test');
});

test('StripContextPath takes off the base path', async () => {
  const properties = { 'spring.webflux.base-path': '/edge/v1' };
  const gateway = await startRouter(oneRoute((await serveEcho()).url, ['StripContextPath']), { properties });

  expect((await gateway.call('/edge/v1/orders/7')).json.url).toBe('/orders/7');
});

test('SwaggerHeaderFilter names the prefix of a document, and of nothing else', async () => {
  const gateway = await startGateway(oneRoute((await serveEcho()).url, ['SwaggerHeaderFilter']));
  const prefixOf = async (path) => (await gateway.call(path)).json.headers['x-forwarded-prefix'];

  expect(await prefixOf('/orders/v2/api-docs')).toBe('/orders');
  expect(await prefixOf('/orders/7')).toBeUndefined();
});

test('RemoveJsonAttributesResponseBody reads a compressed reply', async () => {
  const headers = { 'Content-Type': 'application/json', 'Content-Encoding': 'gzip' };
  const service = await serve((_, response) =>
    response.writeHead(200, headers).end(gzipSync('{"id":1,"a":2}')),
  );
  const gateway = await startRouteTo(service.url, ['RemoveJsonAttributesResponseBody=id']);

  const reply = await gateway.call('/a');

  expect(reply.text).toBe('{"a":2}');
  expect(reply.headers['content-encoding']).toBeUndefined();
});

test('LocalResponseCache lets no cached reply past a later check', async () => {
  const service = await serveEcho();
  const gateway = await startRouteTo(service.url, ['LocalResponseCache=1h', 'RequestHeaderSize=100B']);
  await gateway.call('/a');

  expect((await gateway.call('/a')).status).toBe(200);
  expect((await gateway.call('/a', { headers: { Note: 'a'.repeat(200) } })).status).toBe(431);
  expect(service.received).toHaveLength(1);
});
