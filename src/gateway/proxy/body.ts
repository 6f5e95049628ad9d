import type { IncomingHttpHeaders } from 'node:http';
import { Readable } from 'node:stream';
import type { Exchange } from './exchange.js';
import { GatewayError } from './gateway-error.js';

export const declaresBody = (headers: IncomingHttpHeaders): boolean =>
  headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;

/** Reads a body into memory if it fits the limit. If not, gives a stream of the whole body instead. */
async function readUpTo(body: Buffer | Readable, limit: number): Promise<Buffer | Readable> {
  if (Buffer.isBuffer(body)) return body;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > limit) return Readable.from(rejoined(chunks, body), { objectMode: false });
  }
  return Buffer.concat(chunks);
}

async function* rejoined(start: Buffer[], rest: Readable): AsyncGenerator<Buffer> {
  yield* start.splice(0);
  yield* rest.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;
}

/** Holds the request's body in memory if it fits the limit, and says whether it did. */
export async function tryBuffering(exchange: Exchange, limit: number): Promise<boolean> {
  if (!exchange.body) return true;
  if (Number(exchange.headers.get('content-length')) > limit) return false;
  exchange.body = await readUpTo(exchange.body, limit);
  return Buffer.isBuffer(exchange.body);
}

/** Holds the request's body in memory, or refuses it with 413. */
export async function bufferRequest(exchange: Exchange, limit: number): Promise<void> {
  if (await tryBuffering(exchange, limit)) return;
  throw new GatewayError(413, `This route holds request bodies in memory, up to ${limit} bytes`);
}

/** The whole of a reply's body, or a 502 if it is over the limit. */
export async function bufferReplyBody(body: Buffer | Readable | undefined, limit: number): Promise<Buffer> {
  const whole = await readUpTo(body ?? Buffer.alloc(0), limit);
  if (Buffer.isBuffer(whole)) return whole;
  if (body instanceof Readable) body.destroy();
  throw new GatewayError(502, `The service's reply is over the ${limit} bytes that can be held in memory`);
}
