import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { onCleanup } from './cleanup.js';

/** Serves a request handler, or a server, on loopback until the test ends. */
export async function serve(handler, port = 0) {
  const server = typeof handler === 'function' ? createServer(handler) : handler;
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const close = async () => {
    for (const socket of sockets) socket.destroy();
    await new Promise((resolve) => server.close(resolve));
  };
  onCleanup(close);
  const address = server.address();
  return { server, port: address.port, url: `http://127.0.0.1:${address.port}`, close };
}

/** A service that answers with what it received, as JSON, and keeps the same in `received`. */
export async function serveEcho(name = 'echo') {
  const received = [];
  const service = await serve(async (req, res) => {
    const body = await buffer(req).catch(() => undefined);
    if (!body) return;
    const { method, url, headers, rawHeaders } = req;
    const seen = { name, method, url, headers, rawHeaders, body: body.toString() };
    received.push(seen);
    res.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(seen));
  });
  return { ...service, received };
}

/**
 * A loopback port that nothing listens on, and that nothing else will be given. It is below the range that the
 * system hands out, and a UDP socket of the same number keeps other test processes from choosing it.
 */
export async function freePort() {
  for (;;) {
    const port = randomInt(20_000, 32_000);
    const [claim, server] = [createSocket('udp4').unref(), createServer()];
    try {
      await once(claim.bind(port, '127.0.0.1'), 'listening');
      await once(server.listen(port, '127.0.0.1'), 'listening');
      await new Promise((resolve) => server.close(resolve));
      return port;
    } catch (error) {
      claim.close();
      if (error.code !== 'EADDRINUSE') throw error;
    }
  }
}

/** Sends a request with its path exactly as written, which `fetch` would normalise. */
export async function call(origin, path, { method = 'GET', headers = {}, body, agent = false } = {}) {
  const { hostname, port } = new URL(origin);
  const outgoing = request({ hostname, port, path, method, headers, agent });
  outgoing.end(body);
  const [reply] = await once(outgoing, 'response');
  // A server may answer, and close, before it has read the whole body.
  outgoing.on('error', () => {});
  const bytes = await buffer(reply);
  return {
    status: reply.statusCode,
    headers: reply.headers,
    rawHeaders: reply.rawHeaders,
    bytes,
    text: bytes.toString(),
    get json() {
      return JSON.parse(bytes.toString());
    },
  };
}

/** Writes raw bytes to a server and gives all that it answers before it closes the connection. */
export async function callRaw(origin, bytes) {
  const { hostname, port } = new URL(origin);
  const socket = connect(Number(port), hostname);
  const chunks = [];
  socket.on('data', (chunk) => chunks.push(chunk)).on('error', () => {});
  socket.write(bytes);
  await new Promise((resolve) => socket.on('close', resolve));
  return Buffer.concat(chunks).toString('latin1');
}
