import { createHash } from 'node:crypto';
import { cookiePairs, type CookiePair } from '../core/cookies.js';
import { isUnder } from '../core/paths.js';
import type { HeaderList } from '../gateway/proxy/header-list.js';

/**
 * To a browser, every relayed call goes to one host and one path. So the browser keeps a service's cookie under
 * another name, which holds its scope, and the relay sends it on only where a browser would have sent it.
 */
const mark = 'gatefold.';

interface Scope {
  /** The environment, or the service at an address of its own. Empty for the default gateway. */
  host: string;
  path: string;
  name: string;
  /** Stands for the session of the reader who got the cookie. Empty for a reader with none. */
  owner: string;
}

export const isRelayedCookie = (pair: CookiePair): boolean => scopeOf(pair) !== undefined;

function scopeOf(pair: CookiePair): Scope | undefined {
  if (!pair.name.startsWith(mark)) return undefined;
  const encoded = pair.name.slice(mark.length);
  const [host = '', path = '', name, owner = ''] = Buffer.from(encoded, 'base64url').toString().split('\n');
  return name === undefined || /[\p{Cc};=]/u.test(name) ? undefined : { host, path, name, owner };
}

/** `Set-Cookie` values that delete relayed cookies. They work in an answer from any path in the relay's folder. */
const deletions = (pairs: CookiePair[]): string[] => pairs.map(({ name }) => `${name}=; Max-Age=0`);

const relayedPairsIn = (headers: HeaderList): CookiePair[] =>
  cookiePairs(...headers.getAll('Cookie')).filter(isRelayedCookie);

/** For a sign-out: the `Set-Cookie` values that delete every service's cookie. */
export const deleteRelayedCookies = (headers: HeaderList): string[] => deletions(relayedPairsIn(headers));

/** The services' cookies for one relayed call. */
export class CookieJar {
  readonly #owner: string;
  readonly #pairs: CookiePair[];

  /**
   * @param received The headers of the request to the relay.
   * @param paths The call's path, and then the same with each prefix under which a service may know it.
   */
  constructor(
    received: HeaderList,
    sessionId: string | undefined,
    private readonly host: string,
    private readonly paths: [string, ...string[]],
  ) {
    this.#owner = sessionId
      ? createHash('sha256').update(`cookies ${sessionId}`).digest('base64url').slice(0, 16)
      : '';
    this.#pairs = relayedPairsIn(received);
  }

  /** The pairs to send, under their own names, the longest path first (RFC 6265, 5.4). */
  pairs(): CookiePair[] {
    const fits = ({ owner, host, path }: Scope): boolean =>
      owner === this.#owner &&
      host === this.host &&
      this.paths.some((each) => isUnder(each, path.replace(/\/$/, '')));
    return this.#pairs
      .map((pair) => ({ ...scopeOf(pair)!, value: pair.value }))
      .filter(fits)
      .sort((a, b) => b.path.length - a.path.length)
      .map(({ name, value }) => ({ name, value, text: `${name}=${value}` }));
  }

  /** The `Set-Cookie` values by which the browser keeps those of a reply, and drops an earlier reader's. */
  keep(reply: HeaderList, isHttps: boolean): string[] {
    const kept = reply.getAll('Set-Cookie').flatMap((cookie) => {
      const [pair, ...attributes] = cookiePairs(cookie);
      if (!pair?.name) return [];
      const stated = attributes.findLast(({ name, value }) => /^path$/i.test(name) && value.startsWith('/'));
      const path = stated?.value ?? (this.paths[0].replace(/\/[^/]*$/, '') || '/');
      const scope = [this.host, path, pair.name, ...(this.#owner ? [this.#owner] : [])];
      const lifetime = attributes.flatMap(({ name, text }) =>
        /^(expires|max-age)$/i.test(name) ? text.trim() : [],
      );
      const renamed = `${mark}${Buffer.from(scope.join('\n')).toString('base64url')}=${pair.value}`;
      // With no Path, it goes back to the relay's folder, whatever proxies stand in front.
      return [renamed, ...lifetime, 'HttpOnly', 'SameSite=Strict', ...(isHttps ? ['Secure'] : [])].join('; ');
    });
    return [...deletions(this.#pairs.filter((pair) => scopeOf(pair)!.owner !== this.#owner)), ...kept];
  }
}
