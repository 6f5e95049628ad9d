import type { Exchange } from '../../gateway/proxy/exchange.js';
import { sessionCookiesIn } from './cookies.js';

/** What a request came with, before any filter changed it. */
export interface Credentials {
  sessionCookies: string[];
  authorization: string | undefined;
  /** What a browser says of the page that made the request. */
  site: string | undefined;
  page: string | undefined;
  /** The browser is opening the URL in a tab, so that no page can read the answer. */
  isNavigation: boolean;
  isBrowser: boolean;
}

const key = Symbol('credentials');

/** Read once and kept, since filters take these headers away. */
export function credentialsOf(exchange: Exchange): Credentials {
  if (!exchange.attributes.has(key)) exchange.attributes.set(key, read(exchange));
  return exchange.attributes.get(key) as Credentials;
}

function read({ method, headers }: Exchange): Credentials {
  // Browsers send Sec-Fetch-* only to https and to localhost.
  const destination = headers.get('Sec-Fetch-Dest');
  const page = headers.get('Origin') ?? headers.get('Referer');
  const wantsPage = headers.get('Accept')?.startsWith('text/html,') === true;
  const isOpened =
    destination === undefined ? wantsPage && !headers.has('Origin') : destination === 'document';
  return {
    sessionCookies: sessionCookiesIn(headers),
    authorization: headers.get('Authorization'),
    site: headers.get('Sec-Fetch-Site'),
    page,
    isNavigation: isOpened && (method === 'GET' || method === 'HEAD'),
    // PowerShell calls itself Mozilla too, and Java asks for HTML. Both wait for a Basic challenge.
    isBrowser:
      headers.get('User-Agent')?.startsWith('Mozilla/') === true &&
      (wantsPage || (destination ?? page) !== undefined),
  };
}

/** SameSite does not keep out the other ports and subdomains of a site. `root` is where the reader signed in. */
export function mayUseSession({ site, page, isNavigation }: Credentials, root: string): boolean {
  if (isNavigation) return true;
  if (site !== undefined) return site === 'same-origin' || site === 'none';
  return page === undefined || (URL.canParse(page) && new URL(page).origin === new URL(root).origin);
}
