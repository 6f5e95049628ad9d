import { createHash, timingSafeEqual } from 'node:crypto';
import type { Login } from '../config/settings/foreign-docs.js';
import { GatewayError } from '../proxy/gateway-error.js';

const digest = (bytes: string | Buffer): Buffer => createHash('sha256').update(bytes).digest();

/** Whether an `Authorization` header holds one of the logins (RFC 7617). Nothing is remembered between requests. */
export function holdsLogin(authorization: string | undefined, logins: readonly Login[]): boolean {
  const encoded = /^Basic +([\w+/=]+)$/i.exec(authorization ?? '')?.[1];
  if (encoded === undefined) return false;
  const given = digest(Buffer.from(encoded, 'base64'));
  return logins.some(({ username, password }) => timingSafeEqual(given, digest(`${username}:${password}`)));
}

export const loginNeeded = (): GatewayError =>
  new GatewayError(401, 'The documentation needs a username and password', {
    headers: { 'WWW-Authenticate': 'Basic realm="API documentation", charset="UTF-8"' },
  });
