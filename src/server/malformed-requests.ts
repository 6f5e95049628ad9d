import { randomUUID } from 'node:crypto';
import { STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import type { Settings } from '../config/settings.js';
import { errorBody } from '../proxy/gateway-error.js';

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

/** Answers what the HTTP parser refused, unless a response is already under way, and closes the connection. */
export function refuseMalformed(
  error: Error,
  socket: Duplex,
  limits: Settings['limits'],
  isMidResponse: boolean,
): void {
  if (!socket.writable || isMidResponse) return void socket.destroy();
  const [status, message] = describe(error as { code?: string }, limits);
  const body = JSON.stringify(errorBody(status, message, '', randomUUID()));
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Type: application/json`;
  socket.end(`${head}\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`, () => socket.destroy());
}
