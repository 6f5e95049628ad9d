import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { connect } from 'node:net';
import { startRouter } from '../routing/set-up.js';
import { onCleanup, tempFolder } from '../support/cleanup.js';
import { startCli } from '../support/cli.js';
import { withRoutes } from '../support/gateway.js';
import { call } from '../support/http.js';

export const routeTo = (service, filters = []) => ({
  id: 'api',
  uri: service.url,
  predicates: ['Path=/api/**'],
  filters,
});

/** So many calls for each key of the resolver `caller`, and then none for over a quarter of an hour. */
export const limitOf = (calls) => ({
  name: 'RequestRateLimiter',
  args: {
    'key-resolver': '#{@caller}',
    'redis-rate-limiter': { replenishRate: 1, burstCapacity: calls * 1000, requestedTokens: 1000 },
  },
});

/** A gateway that sends `/api/**` to `service`, and fetches no documents from it. */
export function gatewayBefore(service, { filters, settings, properties } = {}) {
  return startRouter(withRoutes([routeTo(service, filters)], settings), { properties });
}

/** Runs `gatefold serve` as a process of its own. Two runs in one `cwd` share a data folder. */
export function serveProcess(config, cwd = tempFolder()) {
  const folder = tempFolder({ 'application.yml': JSON.stringify(config) });
  return startCli(['serve', '-c', `${folder}/application.yml`, '--port', '0'], { cwd });
}

/** A request whose body and reply the test moves along step by step. */
export function openRequest(url, options = {}) {
  const outgoing = request(url, { agent: false, ...options }).on('error', () => {});
  outgoing.flushHeaders();
  onCleanup(() => outgoing.destroy());
  return { outgoing, response: new Promise((resolve) => outgoing.once('response', resolve)) };
}

/** A bare connection, with all that the server has written to it so far. */
export async function openSocket(url) {
  const socket = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {});
  onCleanup(() => socket.destroy());
  await once(socket, 'connect');
  const connection = { socket, text: '', closed: closing(socket) };
  socket.on('data', (chunk) => (connection.text += chunk));
  return connection;
}

/** A request as it is written on the wire, without a body. */
export const rawRequest = (path, ...headers) =>
  [`GET ${path} HTTP/1.1`, 'Host: gateway.test', ...headers, '', ''].join('\r\n');

export const rawHandshake = (path) => rawRequest(path, 'Connection: Upgrade', 'Upgrade: websocket');

export const switchingProtocols =
  'HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n';

/** The status of each response in what a connection has received. */
export const statusesIn = (text) =>
  [...text.matchAll(/HTTP\/1\.1 (\d{3}) /g)].map(([, status]) => Number(status));

/** Unlike `once`, this does not reject when an error comes first. */
export const closing = (stream) => new Promise((resolve) => stream.once('close', resolve));

/** Keeps a few kept-alive clients busy until `stop()`, which gives every status or error code that they saw. */
export function steadyLoad(url, path) {
  const agent = new Agent({ keepAlive: true });
  const outcomes = new Set();
  let running = true;

  async function client() {
    while (running) {
      const outcome = await call(url, path, { agent }).catch((error) => ({ status: error.code }));
      outcomes.add(outcome.status);
    }
  }

  const clients = Array.from({ length: 4 }, client);
  async function stop() {
    running = false;
    await Promise.all(clients);
    agent.destroy();
    return [...outcomes];
  }
  onCleanup(stop);
  return { stop };
}
