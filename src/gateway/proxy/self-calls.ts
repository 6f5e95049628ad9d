import type { Exchange } from './exchange.js';
import type { HeaderList } from './header-list.js';

const header = 'X-Gatefold-Hops';
const mostHops = 8;
const thisMachine = /^(localhost|127(\.\d+){3}|0\.0\.0\.0|::1?)$/;

function leadsBack(origin: string, { gateway }: Exchange['client']): boolean {
  const port = Number(origin.slice(origin.lastIndexOf(':') + 1)) || (origin.startsWith('https') ? 443 : 80);
  if (port !== gateway?.port) return false;
  const host = new URL(origin).hostname.replace(/^\[|\]$/g, '');
  return host === gateway.address || thisMachine.test(host);
}

/**
 * Counts how often a request has been sent to the gateway's own port, and says whether that is too often.
 * springdoc's usual route does it once. A mistyped `uri` would do it until no socket is left.
 */
export function goesInCircles(origin: string, { client }: Exchange, outgoing: HeaderList): boolean {
  if (!leadsBack(origin, client)) return false;
  const hops = Math.max(0, Number(outgoing.get(header)) || 0) + 1;
  outgoing.set(header, String(hops));
  return hops > mostHops;
}
