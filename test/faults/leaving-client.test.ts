import { once } from 'node:events';
import { serve, serveEcho } from '../support/http.js';
import { until } from '../support/until.js';
import { closing, gatewayBefore, openRequest, openSocket } from './set-up.js';

const ERROR_LEVELS = ['error', 'fatal', 50, 60];

/** A gateway before a service that leaves each answer to the test. */
async function setUp(options) {
  const service = await serve(() => {});
  const gateway = await gatewayBefore(service, options);
  return { gateway, arrival: once(service.server, 'request') };
}

test.each([
  ['sized', { 'Content-Length': 1000 }],
  ['chunked', { 'Transfer-Encoding': 'chunked' }],
])(
  'a %s upload that the client abandons reaches the service as broken, never as whole',
  async (_, headers) => {
    const { gateway, arrival } = await setUp();
    const { outgoing } = openRequest(`${gateway.url}/api/upload`, { method: 'POST', headers });
    outgoing.write('the start');
    const [request] = await arrival;
    await once(request, 'data');

    outgoing.destroy();

    await closing(request);
    expect(request.complete).toBe(false);
    expect(gateway.logs.filter(({ level }) => ERROR_LEVELS.includes(level))).toEqual([]);
  },
);

test('an upload abandoned while a filter buffers it never reaches the service', async () => {
  const service = await serveEcho();
  const gateway = await gatewayBefore(service, { filters: [{ name: 'Retry', args: { methods: 'POST' } }] });
  const client = await openSocket(gateway.url);

  client.socket.end('POST /api/half HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n4\r\nhalf\r\n');
  await client.closed;

  await gateway.call('/api/whole', { method: 'POST', body: 'whole' });
  expect(service.received.map(({ body }) => body)).toEqual(['whole']);
});

test.each([[[]], [['Retry=3']], [['CircuitBreaker=orders']]])(
  'a client that stops waiting cancels its request to the service, with filters %j',
  async (filters) => {
    const properties = { 'resilience4j.timelimiter.configs.default.timeoutDuration': '10m' };
    const { gateway, arrival } = await setUp({ filters, properties });
    const { outgoing } = openRequest(`${gateway.url}/api/report`);
    outgoing.end();
    const [request] = await arrival;

    outgoing.destroy();

    await until(() => expect(request.socket.destroyed).toBe(true));
  },
);

test('a client that leaves during a download ends that download at the service', async () => {
  const { gateway, arrival } = await setUp();
  const { outgoing, response } = openRequest(`${gateway.url}/api/download`);
  outgoing.end();
  const [request, download] = await arrival;
  download.write('the start');
  await once(await response, 'data');

  outgoing.destroy();

  await until(() => expect(request.socket.destroyed).toBe(true));
});

test('a client that reads slowly holds the service back, and still gets every byte', async () => {
  const size = 128 * 1024 ** 2;
  const piece = Buffer.alloc(64 * 1024);
  const { gateway, arrival } = await setUp();
  const { outgoing, response } = openRequest(`${gateway.url}/api/download`);
  outgoing.end();
  const [, download] = await arrival;
  let written = 0;
  async function writeAll() {
    for (; written < size; written += piece.length) if (!download.write(piece)) await once(download, 'drain');
    download.end();
  }
  const finished = writeAll();
  const reply = await response;

  const history = [];
  await until(() => history.push(written) > 10 && history.at(-10) === written);
  expect(written).toBeLessThan(size / 2);

  let read = 0;
  for await (const chunk of reply) read += chunk.length;
  await finished;
  expect(read).toBe(size);
});
