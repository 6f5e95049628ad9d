import type { IncomingMessage } from 'node:http';
import { isIP, type Socket } from 'node:net';
import { splitList } from '../../config/read-value.js';
import { joinPath } from '../../core/paths.js';
import type { Client } from './exchange.js';

export type TrustedProxies = Pick<RegExp, 'test'>;

const validHost = /^(?:[\w.-]+|\[[\da-f:.]+\])(?::\d{1,5})?$/i;

export const isValidHost = (host: string): boolean => validHost.test(host);

/** An IPv4 peer of a dual-stack socket shows as `::ffff:10.0.0.1`. */
const plainAddress = (address = ''): string => (address.startsWith('::ffff:') ? address.slice(7) : address);

const listIn = (header: string | string[] | undefined): string[] => splitList(String(header ?? ''));

/** The values of one parameter in an RFC 7239 `Forwarded` header, outermost proxy first. */
const forwardedValues = (header: string | undefined, name: string): string[] =>
  [...(header ?? '').matchAll(new RegExp(`(?:^|[;,])\\s*${name}="?([^";,]+)`, 'gi'))].map(
    (match) => match[1]!,
  );

const withoutPort = (node: string): string =>
  /^\[(.+)\]|^([\d.]+):\d+$/.exec(node)?.slice(1).join('') ?? node;

/** One clean prefix from a list such as `/edge, /shop/`. Parts that are no plain path are dropped. */
export function joinPrefixes(header: string | string[] | undefined): string {
  const parts = listIn(header).filter((part) => /^[\w\-.~%/@:+=]+$/.test(part));
  return joinPath(...parts).replace(/\/$/, '');
}

/** Unless it is told otherwise, nginx adds no header but speaks HTTP/1.0. */
const cameThroughProxy = ({ headers, httpVersionMinor }: IncomingMessage): boolean =>
  httpVersionMinor === 0 ||
  (headers['x-forwarded-for'] ??
    headers['x-forwarded-prefix'] ??
    headers['x-real-ip'] ??
    headers.forwarded ??
    headers.via) !== undefined;

/** Who sent a request, taking a trusted proxy's word for it if `proxiesNameClient`. */
export function identifyClient(
  request: IncomingMessage,
  trustedProxies: TrustedProxies | undefined,
  proxiesNameClient = true,
): Client {
  const socket: Socket & { encrypted?: boolean } = request.socket;
  const gateway = { address: plainAddress(socket.localAddress), port: socket.localPort ?? 0 };
  const peer: Client = {
    address: plainAddress(socket.remoteAddress),
    port: socket.remotePort ?? 0,
    scheme: socket.encrypted ? 'https' : 'http',
    host: request.headers.host || `localhost:${gateway.port}`,
    prefix: '',
    hasUnknownPrefix: cameThroughProxy(request),
    gateway,
  };
  if (!trustedProxies?.test(peer.address)) return peer;
  const client = behindProxy(peer, request, trustedProxies);
  return proxiesNameClient
    ? client
    : { ...client, address: peer.address, scheme: peer.scheme, host: peer.host };
}

function behindProxy(peer: Client, { headers }: IncomingMessage, trustedProxies: TrustedProxies): Client {
  const told = (suffix: string, parameter: string): string[] => {
    const values = listIn(headers[`x-forwarded-${suffix}`]);
    return values.length > 0 ? values : forwardedValues(headers.forwarded, parameter);
  };
  // Each proxy appends its own peer, so whatever stands left of the last untrusted address may be forged.
  const hops = told('for', 'for').map(withoutPort);
  const address = hops.findLast((hop) => !trustedProxies.test(hop)) ?? hops[0] ?? peer.address;
  const [proto] = told('proto', 'proto');
  const scheme = proto === undefined ? peer.scheme : /^(https|wss)$/i.test(proto) ? 'https' : 'http';
  const [host = peer.host] = told('host', 'host');
  const [port] = listIn(headers['x-forwarded-port']);
  const name = host.replace(/:\d+$/, '');
  const fullHost = port === undefined ? host : port === defaultPort(scheme) ? name : `${name}:${port}`;

  return {
    ...peer,
    address: isIP(address) ? address : 'unknown',
    scheme,
    host: isValidHost(fullHost) ? fullHost : peer.host,
    prefix: joinPrefixes(headers['x-forwarded-prefix']),
    hasUnknownPrefix: headers['x-forwarded-prefix'] === undefined && peer.hasUnknownPrefix,
    proxy: { address: peer.address, port: peer.port },
  };
}

export const defaultPort = (scheme: Client['scheme']): string => (scheme === 'https' ? '443' : '80');
