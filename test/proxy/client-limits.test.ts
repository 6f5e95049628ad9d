import { once } from 'node:events';
import { createServer } from 'node:http';
import { callRaw, serve } from '../support/http.js';
import { rawRequest, statusesIn } from '../faults/set-up.js';
import { startRouteTo } from '../routing/set-up.js';

test.each([
  [undefined, 30_000, 502],
  ['64KB', 30_000, 200],
  ['4KB', 5000, 502],
])('with httpclient.max-header-size %s, a reply header of %i bytes gives %i', async (limit, size, status) => {
  const service = await serve((_, response) => response.setHeader('Note', 'a'.repeat(size)).end());
  const gateway = await startRouteTo(service.url, [], { 'httpclient.max-header-size': limit });

  expect(statusesIn(await callRaw(gateway.url, rawRequest('/a', 'Connection: close')))).toEqual([status]);
});

test('httpclient.pool.max-idle-time closes a connection that the service would keep', async () => {
  const service = await serve(createServer({ keepAliveTimeout: 600_000 }, (_, response) => response.end()));
  const gateway = await startRouteTo(service.url, [], { 'httpclient.pool.max-idle-time': '50ms' });
  const ended = once(service.server, 'connection').then(([socket]) => once(socket, 'close'));

  await gateway.call('/a');

  expect(await ended).toEqual([false]);
});
