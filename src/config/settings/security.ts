import { createPublicKey } from 'node:crypto';
import { z } from 'zod';
import { messageOf } from '../../core/errors.js';
import { isError, reportTo, type Origin, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { warnOfUnknownKeys } from '../unknown-keys.js';
import { headerName } from './access.js';
import { isHubMode } from './hub.js';
import { isWebUrl } from './service-url.js';
import { loadResource } from './tls-material.js';

export const jwtPrefix = 'spring.security.oauth2.resourceserver.jwt';

const withSizes = (...families: string[]): string[] =>
  families.flatMap((family) => [256, 384, 512].map((size) => `${family}${size}`));
const secretAlgorithms = withSizes('HS');
export const keyAlgorithms = [...withSizes('RS', 'PS', 'ES'), 'EdDSA'];
/** RFC 7518, 3.2. */
const shortestSecret = 32;
/** RFC 7518, 3.3. */
const shortestRsaKey = 2048;

const word = z.string().trim().min(1);
/** An empty list would widen a rule that was meant to be narrow. */
const words = z.array(word).min(1).optional();
/** Spring takes an empty value, as from `${ISSUER:}`, for none. */
const optionalText = z
  .string()
  .trim()
  .optional()
  .transform((text) => text || undefined);

const rule = z
  .strictObject({
    paths: z.array(word.startsWith('/', 'a path pattern must start with /')).min(1).default(['/**']),
    methods: z
      .array(z.enum(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'TRACE']))
      .min(1)
      .optional(),
    access: z.enum(['permit', 'authenticated', 'deny']).default('authenticated'),
    roles: words,
    scopes: words,
  })
  .refine(
    ({ access, roles, scopes }) => access === 'authenticated' || !(roles ?? scopes),
    'roles and scopes count only with "access: authenticated"',
  );

const own = z.strictObject({
  rules: z.array(rule).default([]),
  secret: z.string().min(1).optional(),
  rolesClaim: z.array(word).default(['roles', 'realm_access.roles']),
  claimHeaders: z
    .record(
      z.string(),
      headerName
        .min(1)
        .refine(
          (name) => !/^(authorization|host|content-length|transfer-encoding)$/i.test(name),
          'this header cannot carry a claim',
        ),
    )
    .default({}),
});

const algorithmList = z.array(z.enum([...keyAlgorithms, ...secretAlgorithms])).default([]);

const spring = z.object({
  issuerUri: optionalText,
  jwkSetUri: optionalText.refine((url) => !url || isWebUrl(url), 'expected an http or https URL'),
  audiences: z.array(word).default([]),
  jwsAlgorithms: algorithmList,
  /** Until Spring Boot 2.7. */
  jwsAlgorithm: algorithmList,
  principalClaimName: word.default('sub'),
  authoritiesClaimName: optionalText,
  authoritiesClaimDelimiter: z.string().min(1).default(' '),
  authorityPrefix: z.string().default('SCOPE_'),
});

export type AccessRule = z.output<typeof rule> & { origin?: Origin };

export interface JwtSettings {
  issuer?: string;
  audiences: string[];
  /** The only ones that a token may be signed with. */
  algorithms: string[];
  /** Where the public keys are. `issuer` is the provider that says where its key set is. */
  keys?: { jwkSetUri: string } | { issuer: string } | { pem: string };
  /** In Base64. */
  secret?: string;
  userClaim: string;
  roleClaims: string[];
  scopeClaims: string[];
  /** Between the roles or scopes in a claim that is text. */
  delimiter: string;
  /** The header for each claim. */
  claimHeaders: Record<string, string>;
}

export interface SecuritySettings {
  rules: AccessRule[];
  jwt: JwtSettings;
}

/** Any key under `gatefold.security` makes every route ask for a token, but where a rule says otherwise. */
export function readSecuritySettings(
  properties: Properties,
  cwd: string,
  problems: Problem[],
): SecuritySettings | undefined {
  const view = properties.at('gatefold.security');
  if (view.children().length === 0 && view.isFromEnvironment) return undefined;
  const ours = view.bind('', own, problems);
  const theirs = properties.bind(jwtPrefix, spring, problems);
  // A hub's gateway checks tokens by its own rules.
  if (!ours || !theirs || isHubMode(properties)) return undefined;

  const found: Problem[] = [];
  const secret = readSecret(ours.secret, view, found);
  const keys = readKeys(theirs, properties.at(jwtPrefix), cwd, found);
  const listed = [...theirs.jwsAlgorithms, ...theirs.jwsAlgorithm];
  const allowed = (possible: string[], fallback: string[]): string[] => {
    const chosen = listed.filter((algorithm) => possible.includes(algorithm));
    return listed.length > 0 ? chosen : fallback;
  };
  const algorithms = [
    ...(keys ? allowed(keyAlgorithms, 'issuer' in keys ? keyAlgorithms : ['RS256']) : []),
    ...(secret ? allowed(secretAlgorithms, secretAlgorithms) : []),
  ];
  if (algorithms.length === 0 && !found.some(isError)) {
    const message =
      `gatefold.security has no key to check ${listed.length > 0 ? `${listed.join(' or ')} ` : ''}tokens with. Set issuer-uri, ` +
      `jwk-set-uri or public-key-location under ${jwtPrefix}, or gatefold.security.secret for HS256 and HS512.`;
    reportTo(found, view.originOf('')).error('no-jwt-key', message);
  }
  problems.push(...found);
  warnOfIdleKeys(properties.at(jwtPrefix), keys, problems);

  const scopeClaims = theirs.authoritiesClaimName ? [theirs.authoritiesClaimName] : ['scope', 'scp'];
  const holdRoles = ['ROLE_', ''].includes(theirs.authorityPrefix);
  const origins = view
    .at('rules')
    .items()
    .map((item) => item.originOf(''));
  return {
    rules: ours.rules.map((each, index) => ({ ...each, origin: origins[index] })),
    jwt: {
      issuer: theirs.issuerUri,
      audiences: theirs.audiences,
      algorithms,
      keys,
      secret,
      userClaim: theirs.principalClaimName,
      roleClaims: [...ours.rolesClaim, ...(holdRoles ? scopeClaims : [])],
      scopeClaims,
      delimiter: theirs.authoritiesClaimDelimiter,
      claimHeaders: ours.claimHeaders,
    },
  };
}

function warnOfIdleKeys(jwt: Properties, keys: JwtSettings['keys'], problems: Problem[]): void {
  // A misspelt `audiences` would let in every token of the issuer.
  warnOfUnknownKeys(jwt, [...Object.keys(spring.shape), 'publicKeyLocation'], problems);
  if (!keys || 'pem' in keys || !jwt.text('public-key-location')) return;
  const message = `${jwtPrefix}.public-key-location has no effect. As in Spring, the keys come from jwk-set-uri or issuer-uri.`;
  reportTo(problems, jwt.originOf('public-key-location')).warn('ignored-key', message);
}

function readSecret(text: string | undefined, view: Properties, problems: Problem[]): string | undefined {
  if (text === undefined) return undefined;
  const bytes = text.startsWith('base64:')
    ? Buffer.from(text.slice('base64:'.length), 'base64')
    : Buffer.from(text);
  if (bytes.length < shortestSecret) {
    const message = `gatefold.security.secret has ${bytes.length} bytes. Anyone with one token can try to guess it, so use at least ${shortestSecret} random ones.`;
    problems.push({
      severity: bytes.length > 0 ? 'warning' : 'error',
      code: 'short-secret',
      message,
      ...view.originOf('secret'),
    });
  }
  return bytes.toString('base64');
}

/** In Spring's order of precedence. An issuer that is no URL is only compared with the token's. */
function readKeys(
  { jwkSetUri, issuerUri }: z.output<typeof spring>,
  jwt: Properties,
  cwd: string,
  problems: Problem[],
): JwtSettings['keys'] {
  if (jwkSetUri) return { jwkSetUri };
  if (issuerUri && isWebUrl(issuerUri)) return { issuer: issuerUri };
  const location = jwt.at('public-key-location');
  const text = loadResource(location, cwd, problems)?.toString();
  if (text === undefined) return undefined;
  try {
    // Spring also takes the bare Base64, as Keycloak's console shows it.
    const key = text.includes('-----BEGIN ')
      ? createPublicKey(text)
      : createPublicKey({ key: Buffer.from(text, 'base64'), format: 'der', type: 'spki' });
    const bits = key.asymmetricKeyDetails?.modulusLength ?? Infinity;
    if (bits < shortestRsaKey) {
      const message = `${location.name} is an RSA key of ${bits} bits, which no token is accepted with. Give the issuer one of at least ${shortestRsaKey}.`;
      reportTo(problems, location.originOf('')).error('no-jwt-key', message);
    }
    return { pem: String(key.export({ format: 'pem', type: 'spki' })) };
  } catch (error) {
    const message = `${location.name} is no public key (${messageOf(error)}). It should start with -----BEGIN PUBLIC KEY-----.`;
    return reportTo(problems, location.originOf('')).error('no-jwt-key', message);
  }
}
