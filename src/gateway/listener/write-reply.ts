import type { ServerResponse } from 'node:http';
import { GatewayError } from '../proxy/gateway-error.js';
import type { HeaderList } from '../proxy/header-list.js';
import { discard, type Reply } from '../proxy/reply.js';
import { writeBody } from '../proxy/write-body.js';
import { HandshakeResponse } from './handshake-response.js';

/**
 * Content-Length goes last because Node garbles a Content-Disposition that is not ASCII when it
 * comes after one.
 */
function settleLength({ status, headers, body, trailers }: Reply, response: ServerResponse): void {
  const declared = headers.get('Content-Length');
  const hasNoBody = response.req.method === 'HEAD' || status === 304;
  const isWhole = (!body || Buffer.isBuffer(body)) && !hasNoBody;
  // Only a chunked body can have trailers.
  const length = !isWhole ? declared : trailers?.raw.length ? undefined : String(body?.length ?? 0);
  if (status === 204 || length === undefined) headers.delete('Content-Length');
  else if (length !== declared || headers.has('Content-Disposition')) headers.set('Content-Length', length);
  // Node refuses to announce trailers that it cannot send.
  if (length !== undefined || hasNoBody || status === 204 || !response.useChunkedEncodingByDefault)
    headers.delete('Trailer');
}

/** The middleware of an Express app may have set headers, and misreads a flat list of them. */
function mergeHeaders(headers: HeaderList, response: ServerResponse): void {
  for (const [name] of headers) if (name.toLowerCase() !== 'set-cookie') response.removeHeader(name);
  for (const [name, value] of headers) response.appendHeader(name, value);
}

/** Sends a reply to the client. `isShared` says that the response belongs to an app that has mounted the hub. */
export function writeReply(reply: Reply, response: ServerResponse, isShared = false): void {
  const { status, headers, tunnel } = reply;
  if (response.destroyed || response.socket?.destroyed) return discard(reply);
  if (tunnel) {
    if (response instanceof HandshakeResponse) return response.join(tunnel, headers);
    throw new GatewayError(502, 'The service switched protocols, which the client had not asked for');
  }

  settleLength(reply, response);
  if (isShared) {
    mergeHeaders(headers, response);
    response.writeHead(status);
  } else {
    response.writeHead(status, headers.raw);
  }
  writeBody(reply, response);
}
