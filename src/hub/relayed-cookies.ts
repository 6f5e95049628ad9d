import { createHash } from 'node:crypto';
import { isUnder } from '../core/paths.js';
import type { HeaderList } from '../proxy/header-list.js';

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

export const pairsOf = (header: string): string[] => header.split(';').map((pair) => pair.trim());

export const isRelayedCookie = (pair: string): boolean => scopeOf(pair) !== undefined;

function scopeOf(pair: string): Scope | undefined {
  if (!pair.startsWith(mark)) return undefined;
  const encoded = pair.slice(mark.length, pair.indexOf('='));
  const [host = '', path = '', name, owner = ''] = Buffer.from(encoded, 'base64url').toString().split('\n');
  return name === undefined || /[\p{Cc};=]/u.test(name) ? undefined : { host, path, name, owner };
}

/** `Set-Cookie` values that delete relayed cookies. They work in an answer from any path in the relay's folder. */
const deletions = (pairs: string[]): string[] => pairs.map((pair) => `${pair.split('=', 1)[0]}=; Max-Age=0`);

const relayedPairsIn = (headers: HeaderList): string[] =>
  headers.getAll('Cookie').flatMap(pairsOf).filter(isRelayedCookie);

/** For a sign-out: the `Set-Cookie` values that delete every service's cookie. */
export const deleteRelayedCookies = (headers: HeaderList): string[] => deletions(relayedPairsIn(headers));

/** The services' cookies for one relayed call. */
export class CookieJar {
  readonly #owner: string;
  readonly #pairs: string[];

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
  pairs(): string[] {
    const fits = ({ owner, host, path }: Scope): boolean =>
      owner === this.#owner &&
      host === this.host &&
      this.paths.some((each) => isUnder(each, path.replace(/\/$/, '')));
    return this.#pairs
      .map((pair) => ({ ...scopeOf(pair)!, value: pair.slice(pair.indexOf('=')) }))
      .filter(fits)
      .sort((a, b) => b.path.length - a.path.length)
      .map(({ name, value }) => name + value);
  }

  /** The `Set-Cookie` values by which the browser keeps those of a reply, and drops an earlier reader's. */
  keep(reply: HeaderList, isHttps: boolean): string[] {
    const kept = reply.getAll('Set-Cookie').flatMap((cookie) => {
      const [pair = '', ...attributes] = pairsOf(cookie);
      const split = pair.indexOf('=');
      if (split < 1) return [];
      const stated = attributes.findLast((each) => /^path\s*=\s*\//i.test(each))?.replace(/^[^/]*/, '');
      const path = stated ?? (this.paths[0].replace(/\/[^/]*$/, '') || '/');
      const scope = [this.host, path, pair.slice(0, split), ...(this.#owner ? [this.#owner] : [])];
      const lifetime = attributes.filter((each) => /^(expires|max-age)\s*=/i.test(each));
      const renamed = mark + Buffer.from(scope.join('\n')).toString('base64url') + pair.slice(split);
      // With no Path, it goes back to the relay's folder, whatever proxies stand in front.
      return [renamed, ...lifetime, 'HttpOnly', 'SameSite=Strict', ...(isHttps ? ['Secure'] : [])].join('; ');
    });
    return [...deletions(this.#pairs.filter((pair) => scopeOf(pair)!.owner !== this.#owner)), ...kept];
  }
}
