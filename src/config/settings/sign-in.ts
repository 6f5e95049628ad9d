import { z } from 'zod';
import { reportTo, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { duration } from '../units.js';

const word = z.string().trim().min(1);

/** Gatefold sets these itself, or could not read the answer that they ask for. */
const ownParameter =
  /^(client_(id|secret)|redirect_uri|scope|state|nonce|code_challenge(_method)?|response_(type|mode)|request(_uri)?)$/;

const oidc = z.strictObject({
  issuerUri: word.refine(
    (text) => /^https?:\/\/[^?#@]+$/i.test(text) && URL.canParse(text),
    'expected a URL such as https://login.example.com/realms/staff',
  ),
  clientId: word,
  /** None for a public client. */
  clientSecret: z.string().optional(),
  /** Without it, Basic, unless the provider says that it does not take that. */
  clientAuthenticationMethod: z.enum(['client_secret_basic', 'client_secret_post']).optional(),
  /** Added to the request that sends a browser to the provider. */
  parameters: z.record(z.string(), z.string()).default({}),
  /** An account needs each of these claims, with one of its values. */
  require: z.record(z.string(), z.array(word).min(1)).default({}),
  allowAnyAccount: z.boolean().default(false),
  rolesClaim: z.array(word).min(1).default(['roles', 'realm_access.roles']),
  /** Without it, those of `profile`, `email` and the claims named above that the provider offers. */
  scopes: z.array(word).optional(),
  /** What a bearer token's `aud` must hold. The client's id unless set. */
  audience: word.optional(),
});

export type OidcSettings = z.output<typeof oidc>;

/** Under `gatefold.docs`. */
export const signInKeys = {
  oidc: oidc.optional(),
  /** From sign-in on, however busy the reader is. */
  sessionTimeout: duration.pipe(z.number().min(1000)).default(12 * 3_600_000),
};

/** `email_verified` alone limits nothing, since anyone can have a verified address. */
export const limitsAccounts = ({ require }: OidcSettings): boolean =>
  Object.keys(require).some((claim) => claim !== 'email_verified');

/** At a provider such as Google, anyone can get an account. So the settings must say which accounts may read. */
export function checkSignIn(
  { oidc, audiences }: { oidc?: OidcSettings; audiences: object },
  properties: Properties,
  problems: Problem[],
): void {
  if (!oidc) return;
  const prefix = 'gatefold.docs.oidc';
  const at = (key: string) => reportTo(problems, properties.originOf(`${prefix}.${key}`));
  const isLimited = limitsAccounts(oidc);

  if (isLimited && oidc.allowAnyAccount) {
    at('allow-any-account').error(
      'invalid-value',
      `${prefix} has both "require" and "allow-any-account: true". Keep one.`,
    );
  } else if (!isLimited && !oidc.allowAnyAccount && Object.keys(audiences).length === 0) {
    at('issuer-uri').error(
      'any-account',
      `Every account at ${oidc.issuerUri} would see all of the documentation. Say who may: set gatefold.docs.audiences, ` +
        `or a claim such as ${prefix}.require.email: "*@example.com". ` +
        `If all of this provider's accounts are your own, set ${prefix}.allow-any-account: true.`,
    );
  }
  for (const name of Object.keys(oidc.parameters).filter((each) => ownParameter.test(each))) {
    const advice = name === 'scope' ? `Use ${prefix}.scopes` : 'Remove it';
    at(`parameters.${name}`).error(
      'invalid-value',
      `${prefix}.parameters.${name} is Gatefold's to set. ${advice}.`,
    );
  }
}
