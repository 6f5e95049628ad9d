import type { HeaderList } from './header-list.js';

/** These frame one connection, so they are dropped whatever the configuration says. */
const framing = ['connection', 'keep-alive', 'transfer-encoding', 'upgrade', 'expect'];
const byDefault = ['te', 'trailer', 'proxy-authorization', 'proxy-authenticate', 'x-application-context'];

/** The lower-case names that do not cross the gateway (RFC 9110, 7.6.1). */
export function hopByHopNames(configured: readonly string[] = byDefault): ReadonlySet<string> {
  return new Set([...framing, ...configured.map((name) => name.toLowerCase())]);
}

/**
 * Drops the headers that `Connection` names. On a request this comes before any filter, or a client
 * could name a header that a filter adds.
 */
export function dropConnectionOptions(headers: HeaderList): void {
  for (const value of headers.getAll('connection')) dropNamedHeaders(headers, value);
}

/** The same, given the value of `Connection`. */
export function dropNamedHeaders(headers: HeaderList, connection: string): void {
  if (connection === 'keep-alive' || connection === 'close') return;
  for (const option of connection.split(',')) {
    if (!/^\s*(upgrade|content-length|host)\s*$/i.test(option)) headers.delete(option.trim());
  }
}

/** Headers of a reply by which a server or CDN in front is told to serve something else, or to keep the reply. */
const proxyInstruction =
  /^(x-accel-(?!buffering$)|x-(lighttpd-)?send-?file|x-litespeed-|x-reproxy-|fly-replay|(x-)?(surrogate|edge)-control$|(.*-)?cdn-cache-control$)/i;

export const steersProxy = (name: string): boolean => proxyInstruction.test(name);
