import type { ServerResponse } from 'node:http';
import { finished, Readable } from 'node:stream';
import type { Reply } from './reply.js';

const noBytes = Buffer.alloc(0);

/**
 * Sends a response's head, byte for byte, and then a reply's body and trailers, at the pace at which the client
 * reads. A body that breaks off ends the connection, so that it cannot pass for a whole one.
 */
export function writeBody(
  { body, trailers }: Pick<Reply, 'body' | 'trailers'>,
  response: ServerResponse,
): void {
  if (!body || Buffer.isBuffer(body)) {
    if (trailers) addTrailers(trailers, response);
    return void response.end(body);
  }
  if (body.destroyed) return void response.destroy();
  // An event stream may say nothing for minutes, and its client should not wait for the head. Node encodes a head
  // as UTF-8, a second time, if it goes out by flushHeaders() or with a string.
  if (body.readableLength === 0 || body.readableObjectMode || body.readableEncoding) response.write(noBytes);
  // This refuses, as an error of the stream, an item that is neither text nor bytes.
  const bytes = body.readableObjectMode ? Readable.from(body, { objectMode: false }) : body;
  finished(bytes, { writable: false }, (error) => error && response.destroy());
  if (trailers) bytes.once('end', () => addTrailers(trailers, response));
  response.on('close', () => body.destroy());
  bytes.pipe(response);
}

function addTrailers(trailers: NonNullable<Reply['trailers']>, response: ServerResponse): void {
  try {
    response.addTrailers([...trailers]);
  } catch {
    // A trailer that HTTP cannot carry may have said that the reply failed.
    response.destroy();
  }
}
