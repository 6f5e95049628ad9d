// What the soak sends beside its steady load: the exchanges after which a proxy tends to keep something.
import { once } from 'node:events';
import { request } from 'node:http';
import { finished } from 'node:stream/promises';
import { serve } from './servers.js';

const piece = Buffer.alloc(256 * 1024);

/** A service that behaves as each path says. */
export async function serveUnruly() {
  const behaviours = {
    '/echo': (incoming, response) => incoming.pipe(response),
    '/hang': (incoming) => incoming.resume(),
    '/endless': (_, response) => response.write(piece),
    '/reset': (_, response) => response.write(piece, () => response.socket?.resetAndDestroy()),
    '/garbage': (incoming) => incoming.socket.end('not HTTP\r\n'),
  };
  const notFound = (_, response) => response.writeHead(404).end();
  const service = await serve((incoming, response) =>
    (behaviours[incoming.url] ?? notFound)(incoming, response),
  );
  service.server.on('upgrade', (_, socket) => {
    socket.write('HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n');
    socket.on('error', () => {}).pipe(socket);
  });
  return service;
}

const open = (url, options) => request(url, { agent: false, ...options }).on('error', () => {});

async function expectStatus(status, outgoing) {
  const [reply] = await once(outgoing, 'response');
  if (reply.statusCode !== status)
    throw new Error(`${outgoing.path} gave ${reply.statusCode}, not ${status}`);
  await finished(reply.resume());
}

/** Each takes the URL of a route to the unruly service, and ends once its exchange has. */
export const mishaps = [
  (base) => expectStatus(200, open(`${base}/echo`, { method: 'POST' }).end(piece)),
  (base) => expectStatus(504, open(`${base}/hang`).end()),
  (base) => expectStatus(502, open(`${base}/garbage`).end()),
  (base) => expectStatus(404, open(`${base}-unrouted/${Math.random()}`).end()),
  async function serviceResets(base) {
    const outgoing = open(`${base}/reset`).on('response', (reply) => reply.resume());
    await new Promise((resolve) => outgoing.end().on('close', resolve));
  },
  async function clientLeavesUpload(base) {
    const outgoing = open(`${base}/hang`, { method: 'POST' });
    await new Promise((resolve) => outgoing.write(piece, resolve));
    outgoing.destroy();
  },
  async function clientLeavesDownload(base) {
    const [reply] = await once(open(`${base}/endless`).end(), 'response');
    reply.destroy();
  },
  async function clientDropsWebSocket(base) {
    const headers = { Connection: 'Upgrade', Upgrade: 'websocket' };
    const [, socket] = await once(open(`${base}/socket`, { headers }).end(), 'upgrade');
    socket.write('hello');
    await once(socket, 'data');
    socket.resetAndDestroy();
  },
];
