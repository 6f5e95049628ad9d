import { useEffect, useState } from 'preact/hooks';
import { asObject } from '../../openapi/json.js';
import { jsonOrUndefined } from '../try/request/values.js';
import type { Credential } from './credentials.js';

/** RFC 7519, 4.1.4 */
function jwtExpiry(token: string): number | undefined {
  const [, claims] = /^(?:\w+ +)?eyJ[\w-]*\.([\w-]+)\.[\w-]*$/.exec(token.trim()) ?? [];
  if (!claims || claims.length % 4 === 1) return undefined;
  const { exp } = asObject(jsonOrUndefined(atob(claims.replaceAll('-', '+').replaceAll('_', '/'))));
  return typeof exp === 'number' && exp > 0 && exp < 1e11 ? exp * 1000 : undefined;
}

/** As the provider said, or else as the token itself says. */
export const expiryOf = (credential: Credential | undefined): number | undefined =>
  credential && (credential.expiresAt ?? jwtExpiry(credential.secret));

const longestTimer = 2 ** 31 - 1;

/** Those that have expired. The component renders again when the next one does. */
export function useExpired(credentials: (Credential | undefined)[]): (Credential | undefined)[] {
  const [ticks, setTicks] = useState(0);
  const now = Date.now();
  const expiries = credentials.map((credential) => expiryOf(credential) ?? Infinity);
  const next = Math.min(...expiries.filter((time) => time > now));
  useEffect(() => {
    if (next === Infinity) return;
    const timer = setTimeout(() => setTicks(ticks + 1), Math.min(next - Date.now(), longestTimer));
    return () => clearTimeout(timer);
  }, [next, ticks]);
  return credentials.filter((_, index) => expiries[index]! <= now);
}
