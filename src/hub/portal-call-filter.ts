import type { Exchange } from '../proxy/exchange.js';
import { GatewayError } from '../proxy/gateway-error.js';
import { HeaderList } from '../proxy/header-list.js';
import type { Reply } from '../proxy/reply.js';
import { percentDecode } from '../proxy/request-path.js';
import type { GlobalFilter, Next } from '../routing/filter.js';
import { portalHeaders, statusHeader, wrappedPrefix } from './api/portal-calls.js';
import { cookiesToKeep } from './external/relayed-cookies.js';

const followedStatuses = [301, 302, 303, 307, 308];

/** A browser follows a redirect with all the request's headers, and hides one that it is told not to follow. */
function wrapRedirect(reply: Reply): void {
  const { status, headers } = reply;
  if (!followedStatuses.includes(status)) return;
  reply.status = 300;
  headers.set(statusHeader, String(status));
  headers.set(`${wrappedPrefix}cache-control`, ...headers.getAll('Cache-Control'));
  headers.set('Cache-Control', 'no-store');
}

/** A browser answers a challenge with a login box of its own. */
function wrapChallenge({ headers }: Reply): void {
  headers.set(`${wrappedPrefix}www-authenticate`, ...headers.getAll('WWW-Authenticate'));
  headers.delete('WWW-Authenticate');
}

/**
 * The browser sends a cookie with `Path=/auth` to no relayed call, so the relay gets a copy of its own.
 * `outer` is what proxies in front add to a path, which a cookie's `Path` has and `path` has not.
 */
function copyCookies({ headers }: Reply, path: string, root: string, outer: string): void {
  const cookies = headers.getAll('Set-Cookie').flatMap((cookie) => {
    const stated = [...cookie.matchAll(/;\s*path\s*=\s*(\/[^;]*)/gi)].at(-1)?.[1]?.trim();
    // From a relayed call, a cookie with no path would go to the relay's folder, and so to every service.
    const scope = stated ?? ((outer + path).replace(/\/[^/]*$/, '') || '/');
    const scoped = stated ? cookie : `${cookie}; Path=${scope}`;
    if (root.startsWith(scope.replace(/\/?$/, '/')) || !scope.startsWith(`${outer}/`)) return scoped;
    const original = new HeaderList(['Set-Cookie', `${cookie}; Path=${scope.slice(outer.length)}`]);
    const copies = cookiesToKeep(original, '', path, /;\s*secure\s*(;|$)/i.test(cookie));
    return [scoped, ...copies.map((copy) => `${copy}; Path=${root}_gatefold`)];
  });
  headers.set('Set-Cookie', ...cookies);
}

/** Lets the request form show a reply as the service gave it. Other traffic pays for one header look-up. */
export function portalCallFilter(basePath: string): GlobalFilter {
  async function forPortal(exchange: Exchange, next: Next, root: string): Promise<Reply> {
    const redirect = exchange.headers.get(portalHeaders.redirect);
    const route = exchange.headers.get(portalHeaders.route);
    if (route !== undefined && percentDecode(route) !== exchange.routeId) {
      throw new GatewayError(
        409,
        "Another route than the operation's takes this request, so it was not sent",
        {
          headers: { [portalHeaders.route]: 'other' },
        },
      );
    }
    for (const name of Object.values(portalHeaders)) exchange.headers.delete(name);
    const given = await next(exchange);
    // A cache may hold the same headers for other callers.
    const reply = { ...given, headers: given.headers.clone() };
    if (redirect !== undefined) wrapChallenge(reply);
    if (redirect === 'show') wrapRedirect(reply);
    if (/^\/[!-:<-~]*$/.test(root + exchange.originalPath) && root.endsWith(`${basePath}/`)) {
      copyCookies(reply, exchange.originalPath, root, root.slice(0, -basePath.length - 1));
    }
    return reply;
  }

  return {
    name: 'PortalCall',
    order: Number.MIN_SAFE_INTEGER,
    around(exchange, next) {
      const root = exchange.headers.get(portalHeaders.root);
      return root === undefined ? next(exchange) : forPortal(exchange, next, root);
    },
  };
}
