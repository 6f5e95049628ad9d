import type { Exchange } from '../../gateway/proxy/exchange.js';
import type { HeaderList } from '../../gateway/proxy/header-list.js';
import type { Cors } from '../../gateway/routing/cors.js';

const loopback = /^((.+\.)?localhost|127(\.\d+){3}|\[::1\])$/;

export const isPreflight = ({ method, headers }: Exchange): boolean =>
  method === 'OPTIONS' && headers.has('Origin') && headers.has('Access-Control-Request-Method');

/**
 * A mock shows what its document says, so it is not for every site. A dev server may call it: one on the
 * reader's own machine, on the hub's host, or at an origin that the gateway's CORS settings allow.
 */
export function allowDevServer(exchange: Exchange, cors: Cors, headers: HeaderList): void {
  const origin = exchange.headers.get('Origin');
  headers.append('Vary', 'Origin');
  if (origin === undefined) return;
  const { hostname = '' } = URL.parse(origin) ?? {};
  if (!loopback.test(hostname) && hostname !== exchange.client.host.replace(/:\d+$/, '').toLowerCase()) {
    for (const [name, value] of cors.judge(exchange)?.headers ?? []) headers.set(name, value);
    return;
  }
  headers.set('Access-Control-Allow-Origin', origin);
  headers.set('Access-Control-Allow-Credentials', 'true');
  if (!isPreflight(exchange))
    return headers.set('Access-Control-Expose-Headers', [...headers].map(([name]) => name).join(', '));
  headers.set('Access-Control-Allow-Methods', ...exchange.headers.getAll('Access-Control-Request-Method'));
  headers.set('Access-Control-Allow-Headers', ...exchange.headers.getAll('Access-Control-Request-Headers'));
  headers.set('Access-Control-Max-Age', '600');
}
