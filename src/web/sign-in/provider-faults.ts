import type { ResponseBodyError } from 'openid-client';
import { messageOf } from '../../core/errors.js';
import { describeOtherIssuer } from '../../gateway/routing/security/issuer.js';

/** What openid-client puts at the end of an error's chain of causes. */
interface Details {
  attribute?: string;
  body?: { issuer?: string };
  claim?: string;
  claims?: { iss?: string };
  expected?: string;
  alg?: string;
  header?: { alg?: string };
  algorithm?: { modulusLength?: number };
}

const detailsOf = (error: unknown): Details =>
  error instanceof Error ? detailsOf(error.cause) : (error ?? {});

const clientAdvice = 'check client-id, client-secret and client-authentication-method';

/** For the log. The library's own messages are general, and its causes say what happened. */
export function describeFault(error: unknown, issuerUri: string): string {
  const { error: code, error_description: detail, status, cause } = error as Partial<ResponseBodyError>;
  if (code)
    return code + (detail ? `: ${detail}` : '') + (code === 'invalid_client' ? `; ${clientAdvice}` : '');
  if (status === 401) return `it does not accept the client; ${clientAdvice}`;
  if (cause instanceof Response) return `${cause.url} answered ${cause.status}`;

  const { attribute, body, claim, claims, expected, header, alg = header?.alg, algorithm } = detailsOf(error);
  if (attribute === 'issuer') return describeOtherIssuer(issuerUri, String(body?.issuer));
  if (claim === 'iss')
    return `its ID token names the issuer ${claims?.iss}, but its metadata names ${expected}`;
  if (String(alg).startsWith('HS'))
    return `it signs ID tokens with the client's secret (${alg}); at the provider, give this client RS256 and a signing key`;
  if (algorithm?.modulusLength !== undefined && algorithm.modulusLength < 2048)
    return `its RSA key has only ${algorithm.modulusLength} bits; at the provider, replace it with one of at least 2048`;
  return messageOf(error) + (cause instanceof Error ? ` (${messageOf(cause)})` : '');
}
