import type { Operation } from '../../../openapi/model/model-types.js';
import type { ApiRequest } from './api-request.js';

/** The relay takes these wrapped, because the browser would drop them or use them itself. */
export const wrappedHeader = /^(authorization|cookie|origin|referer|user-agent|date|accept-charset)$/i;

export type RelayReason = 'cookie' | 'body' | 'header' | 'method' | 'path' | 'challenge' | 'redirect';

/** Why the browser cannot send this request as it stands, or cannot show its reply. */
export function relayReason(
  { method, url, headers, body }: ApiRequest,
  operation: Operation,
): RelayReason | undefined {
  const names = headers.map(([name]) => name.toLowerCase());
  if (names.includes('cookie')) return 'cookie';
  if (body !== undefined && (method === 'GET' || method === 'HEAD')) return 'body';
  if (names.some((name) => name !== 'authorization' && wrappedHeader.test(name))) return 'header';
  if (method === 'TRACE') return 'method';
  // The browser would resolve the segment, and so take this service's credentials to another.
  if (/^[^?]*\/(\.|%2e){1,2}(\/|\?|$)/i.test(url)) return 'path';
  // On a refusal, the browser would open its own password box in place of showing the reply.
  const isBasic = operation.security
    .flat()
    .some(({ scheme }) => scheme?.type === 'http' && scheme.scheme === 'basic');
  if (isBasic) return 'challenge';
  return operation.responses.some(({ status }) => /^30[12378]$/.test(status)) ? 'redirect' : undefined;
}
