import { pipeline, Transform, type Readable } from 'node:stream';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { dataSize, duration } from '../../../config/units.js';
import type { Exchange } from '../../proxy/exchange.js';
import type { HeaderList } from '../../proxy/header-list.js';
import type { Reply } from '../../proxy/reply.js';
import { defineFilter } from '../filter.js';
import { foldHeaderName } from '../header-spellings.js';
import { credentialHeaderTest } from './credential-headers.js';

interface Entry {
  status: number;
  headers: HeaderList;
  body: Buffer;
  storedAt: number;
}

const cacheSchema = z.object({ timeToLive: duration.optional(), size: dataSize.optional() });

const listIn = (headers: HeaderList, name: string): string[] =>
  headers.getAll(name).flatMap((line) => line.split(',').map((item) => item.trim().toLowerCase()));

const forbidsStoring = (headers: HeaderList): boolean =>
  listIn(headers, 'cache-control').some(
    (directive) => directive === 'no-store' || directive.startsWith('private'),
  );

const isStorable = ({ status, headers }: Reply): boolean =>
  [200, 206, 301].includes(status) &&
  !forbidsStoring(headers) &&
  !headers.has('set-cookie') &&
  !listIn(headers, 'vary').includes('*') &&
  !headers.get('content-type')?.startsWith('text/event-stream');

/** One caller's reply is never another's, so whatever identifies the caller is part of the key. */
function callerKey(
  { client, origin, originalPath, path, query, user, headers }: Exchange,
  isCredential: (name: string) => boolean,
  apiKeyHeaders: readonly string[],
): string {
  const documented = apiKeyHeaders.map(foldHeaderName);
  const credentials = [...headers]
    .filter(([name]) => isCredential(name) || documented.includes(foldHeaderName(name)))
    .map(([name, value]) => [name.toLowerCase(), value] as const)
    .sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
  // With the names in the key, what was stored before a document named its header is not served again.
  const request = [client.host, origin, originalPath, path, query, headers.getAll('range')];
  return JSON.stringify([request, user, documented, credentials]);
}

const variantKey = (caller: string, headers: HeaderList, vary: readonly string[]): string =>
  vary.length === 0 ? caller : caller + JSON.stringify(vary.map((name) => [name, headers.getAll(name)]));

/** Tells the client how long the reply stays in this cache, in place of what the service said. */
function setMaxAge(headers: HeaderList, milliseconds: number): void {
  const seconds = Math.max(0, Math.floor(milliseconds / 1000));
  const kept = listIn(headers, 'cache-control').filter(
    (each) => !/^(max-age=|no-cache|must-revalidate)/.test(each),
  );
  const expired = seconds === 0 ? ['no-cache', 'must-revalidate'] : [];
  headers.set('Cache-Control', [...kept, `max-age=${seconds}`, ...expired].join(','));
  headers.delete('Pragma');
  headers.delete('Expires');
}

/** Passes a stream on as it comes, and hands over a copy at its end unless it outgrew the limit. */
function copying(body: Readable, limit: number, onCopy: (copy: Buffer) => void): Readable {
  const chunks: Buffer[] = [];
  let size = 0;
  const copier = new Transform({
    transform(chunk: Buffer, _, done) {
      if ((size += chunk.length) <= limit) chunks.push(chunk);
      done(null, chunk);
    },
    flush(done) {
      if (size <= limit) onCopy(Buffer.concat(chunks));
      done();
    },
  });
  return pipeline(body, copier, () => {});
}

export const localResponseCache = defineFilter({
  name: 'LocalResponseCache',
  shortcut: ['timeToLive', 'size'],
  args: cacheSchema,
  create(args, context) {
    const defaults = context.gateway.bind('filter.local-response-cache', cacheSchema, context.problems);
    const ttl = Math.ceil(args.timeToLive ?? defaults?.timeToLive ?? 300_000);
    const maxSize = Math.ceil(args.size ?? defaults?.size ?? 64 * 1024 ** 2);
    if (ttl <= 0 || maxSize <= 0) throw new Error('its time to live and its size must be above zero');
    const { id, uri, filters } = context.route;
    // A key without Vary's headers leads to their names; the key with them leads to the entry.
    const cache = context.keep(
      `cache ${JSON.stringify([id, uri, filters.map((filter) => filter.args), ttl, maxSize])}`,
      () => new LRUCache<string, { vary: string[]; entry?: Entry }>({ ttl, maxSize }),
    );

    const isCredential = credentialHeaderTest(context);

    function store(caller: string, headers: HeaderList, entry: Entry): void {
      const vary = listIn(entry.headers, 'vary');
      const key = variantKey(caller, headers, vary);
      cache.set(caller, { vary }, { size: key.length });
      cache.set(
        key,
        { vary, entry },
        { size: key.length + entry.headers.raw.join('').length + entry.body.length },
      );
    }

    return {
      // Last in the chain, so that a hit skips no access check.
      order: 20_000,
      async around(exchange, next) {
        const { method, body, headers } = exchange;
        if (method !== 'GET' || body || headers.has('upgrade') || forbidsStoring(headers))
          return next(exchange);
        if (listIn(headers, 'cache-control').includes('no-cache')) return next(exchange);

        const caller = callerKey(exchange, isCredential, context.apiKeyHeaders());
        const hit = cache.get(variantKey(caller, headers, cache.get(caller)?.vary ?? []))?.entry;
        if (hit) {
          const cached = { status: hit.status, headers: hit.headers.clone(), body: hit.body };
          setMaxAge(cached.headers, ttl - (performance.now() - hit.storedAt));
          return cached;
        }

        const reply = await next(exchange);
        if (!isStorable(reply) || !reply.body) return reply;
        const head = { status: reply.status, headers: reply.headers.clone(), storedAt: performance.now() };
        const keep = (copy: Buffer): void => store(caller, headers, { ...head, body: copy });
        // A small body is a view of the socket's larger buffer, which the cache should not hold on to.
        if (Buffer.isBuffer(reply.body)) keep(Buffer.from(reply.body));
        else reply.body = copying(reply.body, Math.min(maxSize, context.settings.limits.bufferedBody), keep);
        setMaxAge(reply.headers, ttl);
        return reply;
      },
    };
  },
});
