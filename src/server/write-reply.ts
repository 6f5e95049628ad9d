import type { ServerResponse } from 'node:http';
import { pipeline, type Duplex, type Readable } from 'node:stream';
import { discard, type Reply } from '../proxy/reply.js';

/**
 * Content-Length goes last because Node garbles a Content-Disposition that is not ASCII when it
 * comes after one.
 */
function settleLength({ status, headers, body }: Reply, isHead: boolean): void {
  const declared = headers.get('Content-Length');
  const isWhole = (body === undefined || Buffer.isBuffer(body)) && !isHead && status !== 304;
  const length = isWhole ? String(body?.length ?? 0) : declared;
  if (status === 204 || length === undefined) headers.delete('Content-Length');
  else if (length !== declared || headers.has('Content-Disposition')) headers.set('Content-Length', length);
}

function stream(body: Readable, response: ServerResponse): void {
  if (body.destroyed) return void response.destroy();
  // An event stream may say nothing for minutes; its client should not wait for the head.
  if (body.readableLength === 0) response.flushHeaders();
  // Ending the response normally would pass a cut-off body for a whole one.
  body.on('error', () => response.destroy());
  response.on('close', () => body.destroy());
  body.pipe(response);
}

function join(tunnel: Duplex, { headers }: Reply, response: ServerResponse): void {
  const socket = response.socket!;
  headers.set('Connection', 'Upgrade');
  headers.set('Upgrade', 'websocket');
  const lines = [...headers].map(([name, value]) => `${name}: ${value.replace(/[\r\n]/g, ' ')}\r\n`);
  response.statusCode = 101;
  socket.write(`HTTP/1.1 101 Switching Protocols\r\n${lines.join('')}\r\n`, 'latin1');
  pipeline(socket, tunnel, () => socket.destroySoon());
  pipeline(tunnel, socket, () => tunnel.destroy());
}

/** Sends a reply to the client, at the pace at which it reads. */
export function writeReply(reply: Reply, response: ServerResponse): void {
  const { status, headers, body, tunnel } = reply;
  if (response.destroyed || response.socket?.destroyed) return discard(reply);
  if (tunnel) return join(tunnel, reply, response);

  settleLength(reply, response.req.method === 'HEAD');
  response.writeHead(status, headers.raw);
  if (body === undefined || Buffer.isBuffer(body)) response.end(body);
  else stream(body, response);
}
