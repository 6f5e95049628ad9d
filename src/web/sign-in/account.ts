import type { DocsSettings } from '../../config/settings/docs.js';
import { limitsAccounts, type OidcSettings } from '../../config/settings/sign-in.js';
import { GatewayError } from '../../gateway/proxy/gateway-error.js';
import { claimAt, namesAt, withPlainRoles, type Claims } from '../../gateway/routing/security/claims.js';
import type { Reader } from './reader.js';

/** The provider knows the account, but it may not read the documentation. */
export class RefusedAccount extends GatewayError {
  constructor(message: string) {
    super(403, message);
  }
}

const nameClaims = ['name', 'preferred_username', 'email', 'sub'];

/** Only scopes are known to be separated by spaces. The text `Former staff` is one role, and not `staff`. */
const valuesOf = (claims: Claims, claim: string): string[] =>
  namesAt(claims, claim, claim === 'scope' || claim === 'scp' ? ' ' : undefined);

const isGiven = (sources: Claims[], claim: string): boolean =>
  sources.some((claims) => claimAt(claims, claim) !== undefined);

/** Not `toLowerCase`, which would turn the Kelvin sign of another domain into a `k`. */
const foldCase = (text: string): string => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());

function hasAddress({ email }: Claims, allowed: string[]): boolean {
  if (typeof email !== 'string') return false;
  const forms = [email, email.replace(/^[^@]+@/, '*@')].map(foldCase);
  return allowed.some((each) => forms.includes(foldCase(each)));
}

/** Says so if the provider has left out a claim. Entra does that with `groups`, for an account that has over 200. */
export function describeOverage(sources: Claims[], needed: string[]): string | undefined {
  const isLeftOut = (claims: Claims): boolean =>
    claimAt(claims, '_claim_names.groups') !== undefined || String(claims.hasgroups) === 'true';
  if (!needed.includes('groups') || isGiven(sources, 'groups') || !sources.some(isLeftOut)) return undefined;
  return (
    'The provider left out the groups claim, because this account has too many groups (a groups overage). ' +
    'Have it send only the groups that are assigned to the application, or use app roles'
  );
}

/** Why an account does not meet one entry of `require`. It never tells which values would. */
function describeUnmet(sources: Claims[], claim: string, allowed: string[]): string | undefined {
  const matching = sources.filter((claims) =>
    claim === 'email'
      ? hasAddress(claims, allowed)
      : valuesOf(claims, claim).some((each) => allowed.includes(each)),
  );
  const refused = 'This account may not read the documentation';
  if (matching.length === 0) {
    const cause = isGiven(sources, claim)
      ? `its ${claim} claim has no allowed value`
      : `it has no ${claim} claim`;
    return describeOverage(sources, [claim]) ?? `${refused}: ${cause}`;
  }
  // At many providers, people can enter any address. Cognito writes the flag as text.
  if (claim === 'email' && !matching.some((claims) => String(claims.email_verified) === 'true'))
    return `${refused}: the provider does not say that its address is verified (email_verified)`;
  return undefined;
}

export function nameOf(sources: Claims[]): string {
  const names = nameClaims.flatMap((claim) => sources.map((claims) => claims[claim]));
  return names.find((each): each is string => typeof each === 'string' && each !== '') ?? '';
}

/** The reader that a provider's claims describe. Throws a 403 if the account may not read. */
export function readerOfAccount(sources: Claims[], { require, rolesClaim }: OidcSettings): Reader {
  for (const [claim, allowed] of Object.entries(require)) {
    const unmet = describeUnmet(sources, claim, allowed);
    if (unmet) throw new RefusedAccount(unmet);
  }
  const roles = withPlainRoles(
    sources.flatMap((claims) => rolesClaim.flatMap((claim) => valuesOf(claims, claim))),
  );
  // An empty portal would not tell the reader what is wrong.
  const overage = roles.size === 0 && describeOverage(sources, rolesClaim);
  if (overage) throw new RefusedAccount(overage);
  const subject = sources.map(({ sub }) => sub).find((sub) => typeof sub === 'string');
  return { kind: 'user', name: nameOf(sources), subject, roles: [...roles] };
}

/** Where only audiences say who may read, anyone may have signed in. Throws a 403 for an account in none of them. */
export function refuseStranger(reader: Reader, { oidc, audiences }: DocsSettings): void {
  if (reader.kind !== 'user' || !oidc || oidc.allowAnyAccount || limitsAccounts(oidc)) return;
  if (Object.values(audiences).some(({ roles }) => roles.some((role) => reader.roles.includes(role)))) return;
  throw new RefusedAccount('This account belongs to no audience of the documentation');
}
