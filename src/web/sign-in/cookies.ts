import { cookiePairs, joinCookies, type CookiePair } from '../../core/cookies.js';
import type { HeaderList } from '../../gateway/proxy/header-list.js';

const sessionPrefix = 'gatefold-session';
/** A browser may hold those of a few hubs on one host. Each costs a look-up, so no more are tried. */
const mostSessions = 4;

/** What is left in the cookie after a sign-out, so that the provider is told to ask again. */
export const signedOut = 'signed-out';

/** Browsers share cookies between the ports of a host, so the name tells two hubs apart. */
export const sessionCookieName = (root: URL): string => sessionPrefix + (root.port && `-${root.port}`);

/** Lax, because a link from a chat or a wiki, and the way back from the provider, must find the reader signed in. */
export function setCookie(name: string, value: string, under: URL, millis: number): string {
  const secure = under.protocol === 'https:' ? '; Secure' : '';
  return `${name}=${value}; Path=${under.pathname}; Max-Age=${Math.ceil(millis / 1000)}; HttpOnly; SameSite=Lax${secure}`;
}

const pairsIn = (headers: HeaderList): CookiePair[] => cookiePairs(...headers.getAll('Cookie'));

const isSession = ({ name }: CookiePair): boolean => name.startsWith(sessionPrefix);

const hasSession = (headers: HeaderList): boolean =>
  headers.getAll('Cookie').some((header) => header.includes(sessionPrefix));

export function sessionCookiesIn(headers: HeaderList): string[] {
  if (!hasSession(headers)) return [];
  return pairsIn(headers)
    .filter(isSession)
    .slice(0, mostSessions)
    .map(({ value }) => value);
}

/** Leaves a header that has no session as it is, byte for byte. */
export function dropSessionCookies(headers: HeaderList): void {
  if (!hasSession(headers)) return;
  const others = pairsIn(headers).filter((pair) => !isSession(pair));
  headers.set('Cookie', ...(others.length > 0 ? [joinCookies(others)] : []));
}
