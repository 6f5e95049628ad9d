import type { JwtSettings } from '../../config/settings/security.js';
import type { Exchange } from '../../proxy/exchange.js';
import { percentEncode } from '../../proxy/request-path.js';

export type Claims = Readonly<Record<string, unknown>>;

/** Whoever sent a valid token. */
export interface Caller {
  token: string;
  claims: Claims;
  user: string | undefined;
  roles: ReadonlySet<string>;
  scopes: ReadonlySet<string>;
  /** The claim headers, as names and values in turn. */
  headers: readonly string[];
}

/** The name of the exchange's attribute that holds the caller, which docs/jwt.md gives to plugins. */
export const callerAttribute = 'jwt';

export const callerOf = (exchange: Exchange): Caller | undefined =>
  exchange.attributes.get(callerAttribute) as Caller | undefined;

/** A name may have dots of its own, as Auth0's URLs do, or lead into an object, as `realm_access.roles` does. */
function claimAt(holder: unknown, name: string): unknown {
  if (typeof holder !== 'object' || holder === null) return undefined;
  if (Object.hasOwn(holder, name)) return (holder as Claims)[name] ?? undefined;
  const outer = Object.keys(holder).find((key) => name.startsWith(`${key}.`));
  return outer === undefined ? undefined : claimAt((holder as Claims)[outer], name.slice(outer.length + 1));
}

const asText = (value: unknown): string =>
  typeof value === 'string'
    ? value
    : Array.isArray(value)
      ? value.map(asText).join(',')
      : JSON.stringify(value);

/** As UTF-8. A header cannot hold control characters, and loses the spaces at its ends. */
const asHeaderValue = (value: unknown): string =>
  Buffer.from(percentEncode(asText(value), /\p{Cc}+|^ | $/gu)).toString('latin1');

export function callerFrom(token: string, claims: Claims, settings: JwtSettings): Caller {
  const listIn = (name: string): string[] => {
    const value = claimAt(claims, name);
    return typeof value === 'string'
      ? value.split(settings.delimiter)
      : Array.isArray(value)
        ? value.map(asText)
        : [];
  };
  const user = claimAt(claims, settings.userClaim);
  return {
    token,
    claims,
    user: user === undefined ? undefined : asText(user),
    roles: new Set(settings.roleClaims.flatMap(listIn).flatMap((role) => [role, role.replace(/^ROLE_/, '')])),
    scopes: new Set(settings.scopeClaims.flatMap(listIn)),
    headers: Object.entries(settings.claimHeaders).flatMap(([claim, header]) => {
      const value = claimAt(claims, claim);
      return value === undefined ? [] : [header, asHeaderValue(value)];
    }),
  };
}
