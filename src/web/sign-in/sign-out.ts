import type { Request, RequestHandler } from 'express';
import type { Settings } from '../../config/settings.js';
import { exchangeOf, publicRoot } from '../hub-parts.js';
import { deleteRelayedCookies } from '../relayed-cookies.js';
import { sessionCookieName, setCookie, signedOut } from './cookies.js';
import { credentialsOf } from './credentials.js';
import type { SignIn } from './sign-in.js';

/** Where the cookie was set, if no session says so. The portal's own address includes any proxy's sub-path. */
function likelyRoot(request: Request, settings: Settings): URL {
  const page = URL.parse(request.get('Referer') ?? '');
  if (page && /^\/([^;,]*\/)?doc\.html$/.test(page.pathname)) return new URL('.', page);
  const { scheme, host } = exchangeOf(request).client;
  return new URL(`${publicRoot(request, settings)}/`, `${scheme}://${host}`);
}

/** Ends the session, and clears its cookie and the services' cookies, even while the store cannot be read or written. */
export const signOut =
  ({ sessions, parts }: SignIn): RequestHandler =>
  async (request, response) => {
    const exchange = exchangeOf(request);
    const settings = parts.settings();
    if (credentialsOf(exchange).sessionCookies.length > 0) {
      const session = await sessions.of(exchange).catch(() => undefined);
      const root = session ? new URL(session.root) : likelyRoot(request, settings);
      response.append(
        'Set-Cookie',
        setCookie(sessionCookieName(root), signedOut, root, settings.docs.sessionTimeout),
      );
      await sessions.end(exchange);
    }
    response.append('Set-Cookie', deleteRelayedCookies(exchange.headers));
    response.status(204).end();
  };
