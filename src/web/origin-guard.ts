import type { Settings } from '../config/settings.js';
import type { Exchange } from '../gateway/proxy/exchange.js';
import { steersProxy } from '../gateway/proxy/hop-by-hop.js';
import type { Reply } from '../gateway/proxy/reply.js';
import type { GlobalFilter, Next } from '../gateway/routing/filter.js';
import { isRelayed } from './relayed-call.js';
import { credentialsOf } from './sign-in/credentials.js';

/** Without `allow-same-origin`, a page runs on an origin of its own, away from the reader's saved tokens. */
const sandbox = 'sandbox allow-scripts allow-forms allow-downloads';

/** A browser applies these to the whole origin, and so to the portal. */
export const isOriginWide = (name: string): boolean =>
  /^(clear-site-data|service-worker-allowed|alt-svc|nel|report-to|reporting-endpoints)$/i.test(name);

/**
 * Keeps services off the portal's origin, where their paths are only there for the documentation's sake: in hub mode,
 * inside another application, and on the routes of `gatefold.services`. A team's own routes carry its own pages.
 */
export function originGuard({ hub, routes }: Settings, isMounted = false): GlobalFilter[] {
  /** The host is not the services' own, so its cookies, its password and the proxy in front are not for them. */
  const isGuest = hub !== undefined || isMounted;
  const shortRoutes = new Set(routes.flatMap(({ id, isShort }) => (isShort ? id : [])));
  if (!isGuest && shortRoutes.size === 0) return [];

  async function guard(exchange: Exchange, next: Next): Promise<Reply> {
    const { isBrowser, site } = credentialsOf(exchange);
    const dropsLogins = isGuest && (isBrowser || site !== undefined);
    if (dropsLogins) {
      exchange.headers.delete('Cookie');
      // A browser adds Basic, Digest, NTLM and Negotiate by itself, but never a bearer token.
      if (/^(basic|digest|ntlm|negotiate) /i.test(exchange.headers.get('Authorization') ?? ''))
        exchange.headers.delete('Authorization');
    }
    const reply = await next(exchange);
    // A cache may hold the same headers for other callers.
    const headers = reply.headers.clone();
    headers.deleteWhere((name) => isOriginWide(name) || (isGuest && steersProxy(name)));
    if (dropsLogins) headers.delete('Set-Cookie');
    headers.append('Content-Security-Policy', sandbox);
    return { ...reply, headers };
  }

  const around = (exchange: Exchange, next: Next): Promise<Reply> =>
    (isGuest || shortRoutes.has(exchange.routeId ?? '')) && !isRelayed(exchange)
      ? guard(exchange, next)
      : next(exchange);
  return [{ name: 'OriginGuard', order: Number.MIN_SAFE_INTEGER, around }];
}
