import type { Operation } from '../../../openapi/model/model-types.js';
import type { ApiRequest } from './api-request.js';

/** The relay takes these wrapped, because the browser would drop them or use them itself. */
export const wrappedHeader = /^(authorization|cookie|origin|referer|user-agent|date|accept-charset)$/i;

export type RelayReason = 'cookie' | 'body' | 'header' | 'method' | 'path';

/** Whoever resolves such a segment sends the request to another path, which may be another service's. */
export const hasDotSegment = (url: string): boolean => /^[^?]*\/(\.|%2e){1,2}(\/|;|\?|$)/i.test(url);

/** Why the browser cannot send this request as it stands. */
export function relayReason({ method, url, headers, body }: ApiRequest): RelayReason | undefined {
  const names = headers.map(([name]) => name.toLowerCase());
  if (names.includes('cookie')) return 'cookie';
  if (body !== undefined && (method === 'GET' || method === 'HEAD')) return 'body';
  if (names.some((name) => name !== 'authorization' && wrappedHeader.test(name))) return 'header';
  if (method === 'TRACE') return 'method';
  return hasDotSegment(url) ? 'path' : undefined;
}

/**
 * A browser takes the headers, the body and the method to wherever a redirect leads, so only a plain
 * read may follow one. A redirect that the document lists is the reply, and is shown too.
 */
export const mayFollowRedirect = ({ method, headers }: ApiRequest, { responses }: Operation): boolean =>
  (method === 'GET' || method === 'HEAD') &&
  headers.every(([name]) => name.toLowerCase() === 'accept') &&
  !responses.some(({ status }) => /^3(0[12378]|XX)$/i.test(status));
