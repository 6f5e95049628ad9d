import type { HeaderList } from '../../proxy/header-list.js';
import { isUnder } from '../../proxy/request-path.js';

/**
 * To a browser, every relayed call goes to one host and one path. So a cookie's gateway and path are written
 * into its name, and it is sent on only where a browser would have sent it. No other cookie of the hub's host,
 * such as the session of an application around it, leaves the hub.
 */
const mark = 'gatefold.';

type Scope = [gateway: string, path: string, name: string];

export const pairsOf = (header: string): string[] => header.split(';').map((pair) => pair.trim());

export const isRelayedCookie = (pair: string): boolean => scopeOf(pair) !== undefined;

function scopeOf(pair: string): Scope | undefined {
  if (!pair.startsWith(mark)) return undefined;
  const parts = Buffer.from(pair.slice(mark.length, pair.indexOf('=')), 'base64url')
    .toString()
    .split('\n');
  return parts.length === 3 && !/[\p{Cc};=]/u.test(parts[2]!) ? (parts as Scope) : undefined;
}

/** The pairs that `gateway` has set for `path`, under their own names, the longest path first (RFC 6265, 5.4). */
export function cookiesFor(pairs: string[], gateway: string, path: string): string[] {
  return pairs
    .flatMap((pair) => {
      const [owner, under = '', name] = scopeOf(pair) ?? [];
      const matches = owner === gateway && isUnder(path, under.replace(/\/$/, ''));
      return matches ? { under, pair: name + pair.slice(pair.indexOf('=')) } : [];
    })
    .sort((a, b) => b.under.length - a.under.length)
    .map(({ pair }) => pair);
}

/** The `Set-Cookie` values by which a browser keeps those of a reply from `gateway` to a call of `path`. */
export function cookiesToKeep(headers: HeaderList, gateway: string, path: string, isHttps = false): string[] {
  return headers.getAll('Set-Cookie').flatMap((cookie) => {
    const [pair = '', ...attributes] = pairsOf(cookie);
    const split = pair.indexOf('=');
    if (split < 1) return [];
    const stated = attributes.findLast((each) => /^path\s*=\s*\//i.test(each))?.replace(/^[^/]*/, '');
    const scope: Scope = [
      gateway,
      stated ?? (path.slice(0, path.lastIndexOf('/')) || '/'),
      pair.slice(0, split),
    ];
    const lifetime = attributes.filter((each) => /^(expires|max-age)\s*=/i.test(each));
    const renamed = mark + Buffer.from(scope.join('\n')).toString('base64url') + pair.slice(split);
    // With no Path, it goes back to the relay's folder, whatever proxies stand in front.
    return [renamed, ...lifetime, 'HttpOnly', 'SameSite=Strict', ...(isHttps ? ['Secure'] : [])].join('; ');
  });
}
