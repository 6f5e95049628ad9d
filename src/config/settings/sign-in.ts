import { z } from 'zod';
import { duration } from '../units.js';

const word = z.string().trim().min(1);

const oidc = z.strictObject({
  issuerUri: word.refine(
    (text) => /^https?:\/\/[^?#@]+$/i.test(text) && URL.canParse(text),
    'expected a URL such as https://login.example.com/realms/staff',
  ),
  clientId: word,
  /** None for a public client. */
  clientSecret: z.string().optional(),
  rolesClaim: z.array(word).min(1).default(['roles', 'realm_access.roles']),
  /** Without it, those of `profile`, `email` and the roles' claims that the provider offers. */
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
