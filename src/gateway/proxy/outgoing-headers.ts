import type { TrafficSettings } from '../../config/settings/traffic.js';
import type { Exchange } from './exchange.js';
import { addForwardedHeaders } from './forwarded-headers.js';
import type { HeaderList } from './header-list.js';
import { hopByHopNames } from './hop-by-hop.js';

/** Gives the function that makes, from a filtered request, the headers that its service receives. */
export function outgoingHeaders(traffic: TrafficSettings): (exchange: Exchange) => HeaderList {
  const hopByHop = hopByHopNames(traffic.filter.removeHopByHop.headers);
  // Most names are ruled out by their length, without a lower-case copy.
  const lengths = new Set(Array.from(hopByHop, ({ length }) => length));
  const isHopByHop = (name: string): boolean => lengths.has(name.length) && hopByHop.has(name.toLowerCase());

  return (exchange) => {
    const headers = exchange.headers.clone();
    headers.deleteWhere(isHopByHop);
    if (!exchange.preserveHost) headers.delete('Host');
    if (!headers.has('X-Request-Id')) headers.append('X-Request-Id', exchange.id);
    addForwardedHeaders(headers, exchange, traffic);
    return headers;
  };
}
