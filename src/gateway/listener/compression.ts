import type { IncomingHttpHeaders } from 'node:http';
import { pipeline } from 'node:stream';
import { constants, createDeflate, createGzip } from 'node:zlib';
import type { CompressionSettings } from '../../config/settings/traffic.js';
import type { Reply } from '../proxy/reply.js';

const encoders = { gzip: createGzip, deflate: createDeflate };

/** The coding that an `Accept-Encoding` header likes best (RFC 9110, 12.5.3). */
function chooseCoding(accepted: string): keyof typeof encoders | undefined {
  const weights = new Map(
    accepted
      .toLowerCase()
      .split(',')
      .map((item) => [item.split(';', 1)[0]!.trim(), Number(/;\s?q=([\d.]+)/.exec(item)?.[1] ?? 1)]),
  );
  const [gzip = 0, deflate = 0] = ['gzip', 'deflate'].map((name) => weights.get(name) ?? weights.get('*'));
  return deflate > gzip ? 'deflate' : gzip > 0 ? 'gzip' : undefined;
}

/** `listed` may be such as `text/*` or `application/*+json`. */
function isOfType(type: string, listed: string): boolean {
  const [start = '', end] = listed.split('*');
  return end === undefined
    ? type === listed
    : type.startsWith(start) && type.endsWith(end === '/' ? '' : end);
}

function isCompressible({ status, headers, body }: Reply, settings: CompressionSettings): boolean {
  if (!body || status === 204 || status === 206 || status === 304 || headers.has('Content-Encoding'))
    return false;
  const size = Buffer.isBuffer(body) ? body.length : Number(headers.get('Content-Length') ?? Infinity);
  if (size === 0 || size < settings.minResponseSize) return false;
  if (/no-transform/i.test(headers.getAll('Cache-Control').join())) return false;
  const type = headers.get('Content-Type')?.split(';', 1)[0]!.trim().toLowerCase() ?? '';
  return settings.mimeTypes.length === 0 || settings.mimeTypes.some((listed) => isOfType(type, listed));
}

/** Applies `server.compression`. Each piece of a stream is flushed, so that none waits for the next. */
export function compressed(reply: Reply, asked: IncomingHttpHeaders, settings: CompressionSettings): Reply {
  if (!isCompressible(reply, settings)) return reply;
  const headers = reply.headers.clone();
  if (!/accept-encoding|\*/i.test(headers.getAll('Vary').join())) headers.append('Vary', 'Accept-Encoding');
  const coding = chooseCoding(String(asked['accept-encoding'] ?? ''));
  const isExcluded = settings.excludedUserAgents.includes(asked['user-agent']?.toLowerCase() ?? '');
  if (!coding || isExcluded) return { ...reply, headers };

  headers.delete('Content-Length');
  headers.set('Content-Encoding', coding);
  const { body } = reply;
  if (Buffer.isBuffer(body)) return { ...reply, headers, body: encoders[coding]().end(body) };
  const encoder = encoders[coding]({ flush: constants.Z_SYNC_FLUSH });
  return { ...reply, headers, body: pipeline(body!, encoder, () => {}) };
}
