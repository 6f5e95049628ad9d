import { once } from 'node:events';
import { promisify } from 'node:util';
import { callRaw, serve } from '../support/http.js';
import { until } from '../support/until.js';
import {
  closing,
  gatewayBefore,
  openSocket,
  rawHandshake,
  rawRequest,
  statusesIn,
  switchingProtocols,
} from './set-up.js';

/** Answers with the path, leaves `/api/wait` unanswered, and echoes on a WebSocket. */
async function setUp() {
  const asked = [];
  const service = await serve((request, response) => {
    asked.push(request.url);
    if (request.url === '/api/large') response.end(Buffer.alloc(8 * 1024 ** 2, '.'));
    else if (request.url !== '/api/wait') response.end(`<${request.url}>`);
  });
  service.server.on('upgrade', (request, socket) => {
    asked.push(request.url);
    socket.on('error', () => {}).on('end', () => socket.destroy());
    if (request.url === '/api/wait') socket.resume();
    else socket.write(switchingProtocols, () => socket.pipe(socket));
  });
  const gateway = await gatewayBefore(service);
  const connections = promisify(service.server.getConnections.bind(service.server));
  return { service, gateway, asked, connections, client: await openSocket(gateway.url) };
}

test.each([
  ['a small reply', rawRequest('/api/a'), 200],
  ['a reply that fills the buffers', rawRequest('/api/large'), 200],
  ["one of the gateway's own paths", rawRequest('/actuator/health'), 200],
  ['a refusal that Node makes', rawRequest('/api/a', 'Expect: wonders'), 417],
  ['an upload', `POST /api/a HTTP/1.1\r\nHost: a\r\nContent-Length: 40000\r\n\r\n${'.'.repeat(40_000)}`, 200],
])('a WebSocket opens behind %s in the same write', async (_, before, status) => {
  const { client } = await setUp();

  client.socket.write(`${before}${rawHandshake('/api/chat')}early;`);
  await until(() => client.text.endsWith('early;'));
  client.socket.write('late;');

  await until(() => client.text.endsWith('early;late;'));
  expect(statusesIn(client.text)).toEqual([status, 101]);
});

test('pipelined requests reach the service, and are answered, in order', async () => {
  const { client, asked } = await setUp();
  const paths = Array.from({ length: 100 }, (_, index) => `/api/${index}`);

  client.socket.write(paths.map((path) => rawRequest(path)).join(''));

  await until(() => client.text.endsWith('</api/99>'));
  expect(client.text.match(/(?<=<).*?(?=>)/g)).toEqual(paths);
  expect(asked).toEqual(paths);
});

test.each([
  ['500 pipelined requests', rawRequest('/api/wait').repeat(500)],
  ['a WebSocket handshake', rawHandshake('/api/wait')],
  ['a handshake and bytes behind it', `${rawHandshake('/api/wait')}early`],
  ['a request and a handshake behind it', rawRequest('/api/wait') + rawHandshake('/api/wait')],
  ['a request and nonsense behind it', `${rawRequest('/api/wait')}\0\0\r\n\r\n`],
])('a client that abandons %s leaves no connection open', async (_, bytes) => {
  const { client, asked, connections } = await setUp();
  client.socket.write(bytes);
  await until(() => asked.length > 0);

  client.socket.end();

  await client.closed;
  await until(async () => expect(await connections()).toBe(0));
  expect(asked).toHaveLength(1);
});

test('a WebSocket is closed at a service that does not answer its end', async () => {
  const service = await serve(() => {});
  const gateway = await gatewayBefore(service);
  const client = await openSocket(gateway.url);
  client.socket.write(rawHandshake('/api/chat'));
  const [, socket] = await once(service.server, 'upgrade');
  socket
    .on('error', () => {})
    .resume()
    .write(switchingProtocols);
  await until(() => client.text !== '');

  client.socket.end();
  await client.closed;

  await until(() => !socket.write('anyone?') && socket.destroyed);
});

test('a connection that pipelines without end is closed', async () => {
  const { client, asked } = await setUp();

  client.socket.write(rawRequest('/api/wait').repeat(5000));

  await closing(client.socket);
  expect(asked.length).toBeLessThan(2);
});

test.each([
  ['nonsense', `${rawRequest('/api/a')}\0\r\n\r\n`, [200, 400]],
  [
    'a request that should not follow',
    rawRequest('/api/a', 'Connection: close') + rawRequest('/api/b'),
    [200],
  ],
])('a sound request gets its own answer, with %s behind it', async (_, bytes, statuses) => {
  const { gateway, asked } = await setUp();

  expect(statusesIn(await callRaw(gateway.url, bytes))).toEqual(statuses);
  expect(asked).toEqual(['/api/a']);
});

test.each([
  ['Connection does not ask for it', { Upgrade: 'websocket' }, undefined],
  ['it has a body', { Upgrade: 'websocket', Connection: 'Upgrade', 'Content-Length': 4 }, 'body'],
])('a request with Upgrade is an ordinary one if %s', async (_, headers, body) => {
  const { gateway } = await setUp();

  expect(await gateway.call('/api/a', { headers, body })).toMatchObject({ status: 200, text: '</api/a>' });
});
