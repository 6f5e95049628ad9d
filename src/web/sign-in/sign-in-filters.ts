import { hasLogin } from '../../config/settings/docs.js';
import type { Exchange } from '../../gateway/proxy/exchange.js';
import type { Reply } from '../../gateway/proxy/reply.js';
import type { GlobalFilter, Next } from '../../gateway/routing/filter.js';
import { destinationOf, isRelayed, readerOf as readersRequest } from '../relayed-call.js';
import { refuseStranger } from './account.js';
import { dropSessionCookies } from './cookies.js';
import { credentialsOf } from './credentials.js';
import { basicPair } from './passwords.js';
import { admissionKey, readerKey, type Reader } from './reader.js';
import type { SignIn } from './sign-in.js';

/** Keep the documentation's logins from services, and give the reader's access token to those that are to get it. */
export function signInFilters(signIn: SignIn): GlobalFilter[] {
  const { docs } = signIn.parts.settings();
  if (!hasLogin(docs)) return [];
  const sendsTokens =
    docs.oidc !== undefined && Object.values(docs.services).some(({ readerToken }) => readerToken);

  async function admit(exchange: Exchange): Promise<Reader> {
    const reader = await signIn.admit(exchange, false);
    refuseStranger(reader, docs);
    return reader;
  }

  function takeLogins(exchange: Exchange, next: Next): Promise<Reply> {
    const { headers, attributes } = exchange;
    const pair = basicPair(credentialsOf(exchange).authorization);
    attributes.set(admissionKey, admit);
    dropSessionCookies(headers);
    if (pair && signIn.withholds(pair, exchange.client.address)) headers.delete('Authorization');
    return sendsTokens && getsToken(exchange) ? withToken(exchange, next) : next(exchange);
  }

  /** Only a call from the request form does. No link, image or form of another site can pass for one. */
  function getsToken(exchange: Exchange): boolean {
    const { headers, routeId } = exchange;
    if (
      !isRelayed(exchange) ||
      headers.has('Authorization') ||
      destinationOf(exchange).environment !== undefined
    )
      return false;
    return routeId !== undefined && signIn.parts.wantsToken(routeId);
  }

  async function withToken(exchange: Exchange, next: Next): Promise<Reply> {
    const { session } = await signIn.identify(readersRequest(exchange));
    const token = session && (await signIn.accessToken(session));
    if (token) exchange.headers.set('Authorization', `Bearer ${token}`);
    return next(exchange);
  }

  /** A bearer token that opened the documentation has been spent on that. The route's own checks have seen it by now. */
  async function dropSpentToken(exchange: Exchange, next: Next): Promise<Reply> {
    const { isFromHeader } = await signIn.identify(exchange);
    const isOwn = exchange.headers.get('Authorization') === credentialsOf(exchange).authorization;
    const isWanted = exchange.routeId !== undefined && signIn.parts.wantsToken(exchange.routeId);
    if (isFromHeader && isOwn && !isWanted) exchange.headers.delete('Authorization');
    return next(exchange);
  }

  const last: GlobalFilter = {
    name: 'DocsLogin',
    order: Number.MAX_VALUE,
    around: (exchange, next) =>
      exchange.attributes.has(readerKey) ? dropSpentToken(exchange, next) : next(exchange),
  };
  // Before every other filter, the guards on documents among them.
  return [{ name: 'DocsLogin', order: -Number.MAX_VALUE, around: takeLogins }, ...(docs.oidc ? [last] : [])];
}
