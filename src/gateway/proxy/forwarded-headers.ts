import type { TrafficSettings } from '../../config/settings/traffic.js';
import { defaultPort, joinPrefixes } from './client.js';
import type { Exchange } from './exchange.js';
import type { HeaderList } from './header-list.js';

/** Servers that follow CGI read `_` as `-`, and PHP reads `.` so too. */
const forwardedName = /^(?:forwarded$|x[^a-z\d]forwarded[^a-z\d])/i;

/** Drops what a peer that is no trusted proxy claims about the client, and says whether it claimed anything. */
export function dropForwardedHeaders(headers: HeaderList): boolean {
  const before = headers.raw.length;
  headers.deleteWhere((name) => name.length > 8 && forwardedName.test(name));
  return headers.raw.length < before;
}

const withoutTrailingSlash = (path: string): string => (path.endsWith('/') ? path.slice(0, -1) : path);

/** What the filters took off the front of the path, if that is all they did to it. */
function strippedPrefix({ originalPath, path }: Exchange): string {
  if (originalPath === path) return '';
  const before = withoutTrailingSlash(originalPath);
  const after = withoutTrailingSlash(path);
  return before.endsWith(after) ? before.slice(0, before.length - after.length) : '';
}

/** A list would end up in springfox's `basePath`, comma and all, so the parts are joined into one path. */
function writePrefix(headers: HeaderList, exchange: Exchange, append: boolean): void {
  const own = exchange.forwardedPrefix ?? strippedPrefix(exchange);
  if (!headers.has('X-Forwarded-Prefix')) {
    if (own) headers.append('X-Forwarded-Prefix', own);
    return;
  }
  const outer = joinPrefixes(headers.getAll('X-Forwarded-Prefix'));
  const isSetByFilter = outer !== exchange.client.prefix && outer.endsWith(own);
  const prefix = isSetByFilter || !own ? outer : append ? outer + own : own;
  headers.set('X-Forwarded-Prefix', ...(prefix ? [prefix] : []));
}

function write(headers: HeaderList, name: string, value: string, append: boolean): void {
  if (!headers.has(name)) headers.append(name, value);
  else headers.set(name, append ? [...headers.getAll(name), value].join(',') : value);
}

const quoted = (value: string): string => (value.includes(':') ? `"${value}"` : value);

const node = ({ address, port }: { address: string; port: number }): string =>
  address.includes(':') ? `"[${address}]:${port}"` : `"${address}:${port}"`;

/** Adds `Forwarded` (RFC 7239) and `X-Forwarded-*` to the headers that go upstream. */
export function addForwardedHeaders(
  headers: HeaderList,
  exchange: Exchange,
  settings: TrafficSettings,
): void {
  const { client } = exchange;
  const { forwarded, xForwarded: x } = settings;
  const peer = client.proxy ?? client;

  if (forwarded.enabled) {
    const by = forwarded.by.enabled && client.gateway ? `;by=${node(client.gateway)}` : '';
    headers.append('Forwarded', `proto=${client.scheme};host=${quoted(client.host)};for=${node(peer)}${by}`);
  }
  if (exchange.forwardedPrefix !== undefined || (x.enabled && x.prefixEnabled)) {
    writePrefix(headers, exchange, x.prefixAppend);
  }
  if (!x.enabled) return;

  const colon = client.host.endsWith(']') ? -1 : client.host.lastIndexOf(':');
  const port = colon < 0 ? defaultPort(client.scheme) : client.host.slice(colon + 1);
  const host = colon >= 0 && port === defaultPort(client.scheme) ? client.host.slice(0, colon) : client.host;
  // A proxy that sent only `Forwarded` has left no list to add itself to.
  const hop = x.forAppend && headers.has('X-Forwarded-For') ? peer : client;
  if (x.forEnabled) write(headers, 'X-Forwarded-For', hop.address, x.forAppend);
  if (x.protoEnabled) write(headers, 'X-Forwarded-Proto', client.scheme, x.protoAppend);
  if (x.portEnabled) write(headers, 'X-Forwarded-Port', port, x.portAppend);
  if (x.hostEnabled) write(headers, 'X-Forwarded-Host', host, x.hostAppend);
}
