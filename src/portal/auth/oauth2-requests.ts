import { sha256 } from '@noble/hashes/sha2.js';
import { encode } from 'jose/base64url';
import { asObject, asText } from '../../openapi/json.js';
import type { OAuthFlow } from '../../openapi/model/model-types.js';
import { basicToken, type ApiRequest, type NamedText } from '../../openapi/request/api-request.js';
import { escapeComponent } from '../../openapi/request/escaping.js';
import { jsonOrUndefined } from '../try/request/values.js';

/** What the user entered to get a token. Whatever is missing comes from the document. */
export interface OAuthClient {
  flow?: OAuthFlow['kind'];
  id?: string;
  secret?: string;
  /** Where the client's id and secret go. Providers must take the header, yet some take only the body. */
  secretIn?: 'header' | 'body';
  username?: string;
  scopes?: string;
  authorizationUrl?: string;
  tokenUrl?: string;
}

export type ProviderRequest = Omit<ApiRequest, 'url'>;

export type Fields = Record<string, string | undefined>;

export interface Token {
  secret: string;
  expiresAt?: number;
}

export const randomWord = (): string => encode(crypto.getRandomValues(new Uint8Array(32)));

/** RFC 7636's S256. Not by `crypto.subtle`, which a page on plain HTTP does not have. */
export const challengeOf = (verifier: string): string => encode(sha256(new TextEncoder().encode(verifier)));

/**
 * The hub has counted a path that starts with a slash from the gateway's root. Any other relative URL
 * is below the service's own address. Undefined for what is no web address, such as `javascript:`.
 */
export function resolveAuthUrl(url: string, root: string, basePath: string): string | undefined {
  const written = url.trim().replace(/^\/(?!\/)/, () => root);
  const base = new URL(`.${basePath}/`, root);
  if (written === '' || !URL.canParse(written, base)) return undefined;
  const { href, protocol } = new URL(written, base);
  return protocol === 'http:' || protocol === 'https:' ? href : undefined;
}

export const withoutBlanks = (fields: Fields): [string, string][] =>
  Object.entries(fields).filter((field): field is [string, string] => Boolean(field[1]));

/** The fields go in a form body: Spring Authorization Server ignores the query string. */
export function tokenRequest({ id = '', secret, secretIn }: OAuthClient, grant: Fields): ProviderRequest {
  const headers: NamedText[] = [
    ['Content-Type', 'application/x-www-form-urlencoded'],
    ['Accept', 'application/json'],
  ];
  const isInHeader = secret && secretIn !== 'body';
  // RFC 6749, 2.3.1
  if (isInHeader)
    headers.push(['Authorization', `Basic ${basicToken(escapeComponent(id), escapeComponent(secret))}`]);
  const fields = withoutBlanks({ ...grant, ...(!isInHeader && { client_id: id, client_secret: secret }) });
  return { method: 'POST', headers, body: new URLSearchParams(fields).toString() };
}

export function tokenFrom(fields: Fields): Token | undefined {
  const seconds = Number(fields.expires_in);
  if (!fields.access_token) return undefined;
  return {
    secret: fields.access_token,
    expiresAt: seconds > 0 && seconds < 1e11 ? Date.now() + seconds * 1000 : undefined,
  };
}

/** The text fields of a provider's JSON, also from inside the `data` envelope that many Spring services add. */
export function answerFields(text: string): Fields {
  const answer = asObject(jsonOrUndefined(text));
  return Object.fromEntries(
    Object.entries({ ...asObject(answer.data), ...answer }).map(([name, value]) => [name, asText(value)]),
  );
}

export const refusalIn = (fields: Fields): string =>
  [fields.error, fields.error_description ?? fields.message ?? fields.msg].filter(Boolean).join(': ');
