import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, get, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { WebSocket, WebSocketServer } from 'ws';
import { onCleanup } from '../support/cleanup.js';
import { withRoutes } from '../support/gateway.js';
import { serve, serveEcho } from '../support/http.js';
import { instancesOf, startRouter, startRouteTo } from '../routing/set-up.js';

test('an event stream shows its head and each event at once, and ends when the client leaves', async () => {
  const service = await serve((_, response) => {
    response.writeHead(200, { 'Content-Type': 'text/event-stream' }).flushHeaders();
  });
  const gateway = await startRouteTo(service.url);

  const outgoing = get(`${gateway.url}/events`).on('error', () => {});
  const [[, upstream], [events]] = await Promise.all([
    once(service.server, 'request'),
    once(outgoing, 'response'),
  ]);
  for (const event of ['data: one\n\n', 'data: two\n\n']) {
    upstream.write(event);
    expect(String((await once(events, 'data'))[0])).toBe(event);
  }
  events.on('error', () => {}).destroy();

  await once(upstream, 'close');
  expect(upstream.writableEnded).toBe(false);
});

test('an upload reaches the service before it has ended', async () => {
  const service = await serve((incoming, response) => incoming.pipe(response));
  const gateway = await startRouteTo(service.url);

  const outgoing = request(gateway.url, { method: 'POST', agent: false });
  outgoing.write('first');
  const [reply] = await once(outgoing, 'response');
  outgoing.end(' last');

  expect(String(await buffer(reply))).toBe('first last');
});

test('a multipart upload arrives with its bytes and its length', async () => {
  const file = randomBytes(2 * 1024 ** 2);
  const service = await serve(async (incoming, response) => {
    const form = await new Response(await buffer(incoming), { headers: incoming.headers }).formData();
    response.setHeader('X-Length', incoming.headers['content-length']);
    response.end(Buffer.from(await form.get('file').arrayBuffer()));
  });
  const gateway = await startRouteTo(service.url);
  const body = new FormData();
  body.set('file', new Blob([file]), 'cat.png');

  const reply = await fetch(gateway.url, { method: 'POST', body });

  expect(Number(reply.headers.get('X-Length'))).toBeGreaterThan(file.length);
  expect(file.equals(Buffer.from(await reply.arrayBuffer()))).toBe(true);
});

test('requests in a row share one connection to the service', async () => {
  const service = await serveEcho();
  let connections = 0;
  service.server.on('connection', () => connections++);
  const gateway = await startRouteTo(service.url);

  for (let sent = 0; sent < 5; sent++) await gateway.call('/');

  expect(connections).toBe(1);
});

test("Java's offer of h2c is an ordinary request, body and all", async () => {
  const service = await serveEcho();
  const gateway = await startRouteTo(service.url);
  const headers = { Connection: 'Upgrade, HTTP2-Settings', Upgrade: 'h2c', 'HTTP2-Settings': 'AAEAAEAA' };

  const { json } = await gateway.call('/', { method: 'POST', headers, body: 'hello' });

  expect(json.body).toBe('hello');
  expect(json.headers).not.toHaveProperty('upgrade');
});

describe('WebSockets', () => {
  async function serveSockets() {
    const server = createServer();
    const sockets = new WebSocketServer({ server, verifyClient: ({ req }) => req.url !== '/private' });
    sockets.on('connection', (socket, { url, headers }) => {
      socket.send(`${url} ${headers['x-added']}`);
      socket.on('message', (data) => socket.send(data));
    });
    return { ...(await serve(server)), sockets };
  }

  function connect(gateway, path, protocols) {
    const socket = new WebSocket(gateway.url.replace('http', 'ws') + path, protocols);
    onCleanup(() => socket.on('error', () => {}).terminate());
    return socket;
  }

  test.each(['http://HOST', 'ws://HOST', 'lb://chat', 'lb:ws://chat'])(
    'pass through %s and its filters',
    async (uri) => {
      const service = await serveSockets();
      const route = {
        id: 'chat',
        uri: uri.replace('HOST', `127.0.0.1:${service.port}`),
        predicates: ['Path=/chat/**'],
        filters: ['StripPrefix=1', 'AddRequestHeader=X-Added, yes'],
      };
      const gateway = await startRouter({ ...withRoutes([route]), ...instancesOf('chat', service.url) });
      const socket = connect(gateway, '/chat/room?id=1', ['v12.stomp']);

      expect(String((await once(socket, 'message'))[0])).toBe('/room?id=1 yes');
      expect(socket.protocol).toBe('v12.stomp');
      const large = randomBytes(1024 ** 2);
      socket.send(large);
      expect(large.equals((await once(socket, 'message'))[0])).toBe(true);

      for (const client of service.sockets.clients) client.close(4001, 'bye');
      expect((await once(socket, 'close')).map(String)).toEqual(['4001', 'bye']);
    },
  );

  test("a service's refusal reaches the client", async () => {
    const gateway = await startRouteTo((await serveSockets()).url);

    const [, response] = await once(connect(gateway, '/private'), 'unexpected-response');

    expect(response.statusCode).toBe(401);
  });

  test('a client that vanishes ends the connection to the service', async () => {
    const service = await serveSockets();
    const gateway = await startRouteTo(service.url);
    const socket = connect(gateway, '/');
    const [[upstream]] = await Promise.all([once(service.sockets, 'connection'), once(socket, 'open')]);

    socket.terminate();

    expect((await once(upstream, 'close'))[0]).toBe(1006);
  });
});
