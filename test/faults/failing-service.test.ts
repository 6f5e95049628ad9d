import { once } from 'node:events';
import { createServer } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { instancesOf } from '../routing/set-up.js';
import { serve } from '../support/http.js';
import { until } from '../support/until.js';
import { closing, gatewayBefore, openRequest, openSocket } from './set-up.js';

const HEALTHY = 'HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok';

/** Answers `/api/healthy` properly, and leaves the socket of any other request to `misbehave`. */
function serveFaulty(misbehave) {
  const server = createServer((socket) => {
    socket.on('error', () => {});
    socket.on('data', (head) => (head.includes('/api/healthy') ? socket.write(HEALTHY) : misbehave(socket)));
  });
  return serve(server);
}

describe('a service that fails in the middle of a body', () => {
  const sized = 'Content-Length: 100\r\n\r\nhalf';
  const chunked = 'Transfer-Encoding: chunked\r\n\r\n4\r\nhalf\r\n';

  test.each([
    ['resets a sized body', sized, (socket) => socket.resetAndDestroy()],
    ['resets a chunked body', chunked, (socket) => socket.resetAndDestroy()],
    ['closes before the last chunk', chunked, (socket) => socket.end()],
    ['sends a malformed chunk', chunked, (socket) => socket.write('not a size\r\n')],
  ])('%s: the client sees a broken reply, never a whole one', async (_, start, fail) => {
    let upstream;
    const service = await serveFaulty((socket) => (upstream = socket).write(`HTTP/1.1 200 OK\r\n${start}`));
    const gateway = await gatewayBefore(service);
    const { outgoing, response } = openRequest(`${gateway.url}/api/report`);
    outgoing.end();
    const body = buffer(await response);

    fail(upstream);

    await expect(body).rejects.toMatchObject({ code: 'ECONNRESET' });
    expect((await gateway.call('/api/healthy')).text).toBe('ok');
  });
});

describe('a service that gives no proper answer', () => {
  test.each([
    ['text that is not HTTP', 'SSH-2.0-OpenSSH_9.2\r\n'],
    ['a TLS alert', Buffer.from([0x15, 0x03, 0x03, 0x00, 0x02, 0x02, 0x46])],
    ['nothing at all', ''],
    ['half a head', 'HTTP/1.1 200 OK\r\nContent-'],
    ['a status below 100', 'HTTP/1.1 042 Odd\r\nContent-Length: 0\r\n\r\n'],
    ['a control character in a header', 'HTTP/1.1 200 OK\r\nX-Odd: a\x01b\r\nContent-Length: 0\r\n\r\n'],
    ['two different lengths', 'HTTP/1.1 200 OK\r\nContent-Length: 2\r\nContent-Length: 3\r\n\r\nabc'],
    [
      'a length and chunks',
      'HTTP/1.1 200 OK\r\nContent-Length: 5\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n',
    ],
    [
      'an upgrade nobody asked for',
      'HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: other\r\n\r\n',
    ],
    ['a head without end', `HTTP/1.1 200 OK\r\nX-Long: ${'a'.repeat(1024 ** 2)}`],
  ])('%s gives 502, without its address', async (_, bytes) => {
    const service = await serveFaulty((socket) => socket.end(bytes));
    const gateway = await gatewayBefore(service);

    const reply = await gateway.call('/api/report');

    expect(reply.status).toBe(502);
    expect(reply.json).toMatchObject({ status: 502, error: 'Bad Gateway', path: '/api/report' });
    expect(reply.text).not.toContain('127.0.0.1');
    expect((await gateway.call('/api/healthy')).text).toBe('ok');
  });

  test('bytes after the end of a reply never become the next reply', async () => {
    const stray = 'HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nstray';
    const service = await serveFaulty((socket) => socket.write(HEALTHY + stray));
    const gateway = await gatewayBefore(service);

    expect((await gateway.call('/api/report')).text).toBe('ok');
    expect((await gateway.call('/api/healthy')).text).toBe('ok');
  });
});

describe('a service that hangs', () => {
  test('gives 504 after the response timeout, and loses its connection', async () => {
    const waiting = new Set();
    const service = await serveFaulty((socket) =>
      waiting.add(socket.on('close', () => waiting.delete(socket))),
    );
    const gateway = await gatewayBefore(service, { settings: { 'httpclient.response-timeout': '300ms' } });

    expect((await gateway.call('/api/report')).status).toBe(504);
    await until(() => expect(waiting.size).toBe(0));
  });

  test('holds up no other request, however many wait for it', async () => {
    const waiting = [];
    const service = await serveFaulty((socket) => waiting.push(socket));
    const gateway = await gatewayBefore(service);
    const requests = Array.from({ length: 200 }, () => openRequest(`${gateway.url}/api/report`));
    for (const { outgoing } of requests) outgoing.end();
    await until(() => expect(waiting).toHaveLength(200));

    expect((await gateway.call('/api/healthy')).text).toBe('ok');
    for (const { outgoing } of requests) outgoing.destroy();
  });
});

describe('a service that closes a kept-alive connection', () => {
  /** Answers the first request of each connection, and closes it on reading the second. */
  async function serveOncePerConnection() {
    const used = new WeakSet();
    const received = [];
    const service = await serve(async (request, response) => {
      await buffer(request);
      const isDropped = used.has(request.socket);
      used.add(request.socket);
      received.push({ url: request.url, isDropped });
      if (isDropped) request.socket.destroy();
      else response.end('ok');
    });
    return { ...service, received };
  }

  test('while it is idle, fails no request', async () => {
    const service = await serve((request, response) => request.resume().on('end', () => response.end('ok')));
    const gateway = await gatewayBefore(service);
    const connected = once(service.server, 'connection');
    await gateway.call('/api/orders');
    const [socket] = await connected;

    await closing(socket.end());

    expect((await gateway.call('/api/orders', { method: 'POST', body: 'one' })).status).toBe(200);
  });

  test('just as a GET arrives, gets that GET again on a new connection', async () => {
    const service = await serveOncePerConnection();
    const gateway = await gatewayBefore(service);
    const statuses = new Set();

    await until(async () => {
      statuses.add((await gateway.call('/api/orders')).status);
      return service.received.some(({ isDropped }) => isDropped);
    });

    expect([...statuses]).toEqual([200]);
  });

  test.each([
    ['POST', 'an order'],
    ['POST', undefined],
    ['PATCH', 'a change'],
  ])('just as a %s with body %p arrives, never gets it twice', async (method, body) => {
    const service = await serveOncePerConnection();
    const gateway = await gatewayBefore(service, { filters: ['Retry=3'] });
    let sent = 0;

    await until(async () => (await gateway.call(`/api/orders/${++sent}`, { method, body })).status === 502);

    expect(service.received).toHaveLength(sent);
  });

  test('just as a POST arrives, gets it again if the route retries POST', async () => {
    const service = await serveOncePerConnection();
    const gateway = await gatewayBefore(service, { filters: [{ name: 'Retry', args: { methods: 'POST' } }] });
    const statuses = new Set();

    await until(async () => {
      statuses.add((await gateway.call('/api/orders', { method: 'POST', body: 'an order' })).status);
      return service.received.some(({ isDropped }) => isDropped);
    });

    expect([...statuses]).toEqual([200]);
  });
});

test('a refusal that comes before the upload has ended reaches the client', async () => {
  const service = await serve((request, response) => response.writeHead(413).end('too large'));
  const gateway = await gatewayBefore(service);
  const headers = { 'Content-Length': 1024 ** 3 };
  const { outgoing, response } = openRequest(`${gateway.url}/api/upload`, { method: 'POST', headers });

  outgoing.write('the start');

  const reply = await response;
  expect(reply.statusCode).toBe(413);
  expect(String(await buffer(reply))).toBe('too large');
});

test('a POST that one instance drops is not tried on the next', async () => {
  const received = [];
  const drop = async (request) =>
    received.push(String(await buffer(request))) && request.socket.resetAndDestroy();
  const instances = await Promise.all([serve(drop), serve(drop)]);
  const properties = instancesOf('orders', ...instances.map(({ url }) => url));
  const gateway = await gatewayBefore({ url: 'lb://orders' }, { properties });

  expect((await gateway.call('/api/orders', { method: 'POST', body: 'an order' })).status).toBe(502);
  expect(received).toEqual(['an order']);
});

test("a service that resets a WebSocket ends the client's connection", async () => {
  let upstream;
  const accepted = 'HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n';
  const gateway = await gatewayBefore(await serveFaulty((socket) => (upstream = socket).write(accepted)));
  const client = await openSocket(gateway.url);
  client.socket.write(
    'GET /api/chat HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n',
  );
  await until(() => expect(client.text).toMatch(/^HTTP\/1\.1 101 /));

  upstream.resetAndDestroy();

  await client.closed;
  expect((await gateway.call('/api/healthy')).text).toBe('ok');
});
