import { randomUUID } from 'node:crypto';
import { STATUS_CODES, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Settings } from '../../config/settings.js';
import { errorBody } from '../proxy/gateway-error.js';
import { afterResponses, responseOn } from './pipelining.js';

/** The parser reports its error again for all that follows. */
const refused = new WeakSet<Socket>();

function describe(
  { code, reason }: { code?: string; reason?: string },
  limits: Settings['limits'],
): [number, string] {
  if (code === 'HPE_HEADER_OVERFLOW')
    return [431, `The request's headers are over ${limits.headerSize} bytes`];
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT')
    return [408, `The request's headers took over ${limits.headersTimeout} ms`];
  return [400, `The request is not valid HTTP${reason ? `: ${reason}` : ''}`];
}

/**
 * Answers what the HTTP parser refused, after the requests before it, and closes the connection. `last` is the
 * response to the last request whose head was sound.
 */
export function refuseMalformed(
  error: Error,
  socket: Socket,
  limits: Settings['limits'],
  last: ServerResponse | undefined,
): void {
  const current = responseOn(socket);
  if (!socket.writable || (socket.readableEnded && current)) return void socket.destroy();
  if (refused.has(socket)) return;
  refused.add(socket);
  const isInBody = last && !last.req.complete;
  if (!isInBody) afterResponses(socket, () => refuse(error, socket, limits));
  else if (current === last && !last.headersSent) refuse(error, socket, limits);
  else socket.destroy();
}

function refuse(error: Error, socket: Socket, limits: Settings['limits']): void {
  const [status, message] = describe(error as { code?: string }, limits);
  const body = JSON.stringify(errorBody(status, message, '', randomUUID()));
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Type: application/json`;
  socket.end(`${head}\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`, () => socket.destroy());
}
