import type { OAuthFlow, SecurityRequirement, SecurityScheme } from '../../../openapi/model/model-types.js';
import type { Pair } from '../../../openapi/request/api-request.js';
import { absoluteUrl } from '../base-url.js';
import type { Variables } from './variables.js';

interface Credentials {
  auth: object;
  /** API keys. Postman takes one `auth` for a request, and an operation may need several schemes. */
  keys: Pair[];
}

const GRANT_TYPES: Record<OAuthFlow['kind'], string> = {
  authorizationCode: 'authorization_code',
  implicit: 'implicit',
  password: 'password_credentials',
  clientCredentials: 'client_credentials',
};

/** For the first way to sign in that the document defines in full. Each secret is a variable named after its scheme. */
export function credentialsOf(
  security: SecurityRequirement[],
  variables: Variables,
  baseUrl?: string,
): Credentials {
  const requirement = security.find((each) => each.length > 0 && each.every(({ scheme }) => scheme)) ?? [];
  const credentials: Credentials = { auth: { type: 'noauth' }, keys: [] };
  for (const { scheme, scopes } of requirement) {
    if (scheme?.type === 'apiKey') {
      const value = variables.secret(scheme.name);
      credentials.keys.push({ in: scheme.in, name: scheme.parameterName, value });
    } else if (scheme && scheme.type !== 'mutualTLS') {
      const [type, fields] = authOf(scheme, scopes, variables, baseUrl);
      const attributes = Object.entries(fields).filter(([, value]) => value);
      credentials.auth = { type, [type]: attributes.map(([key, value]) => ({ key, value, type: 'string' })) };
    }
  }
  return credentials;
}

function authOf(
  scheme: SecurityScheme,
  scopes: string[],
  variables: Variables,
  baseUrl?: string,
): [type: string, fields: Record<string, string | undefined>] {
  const secret = (suffix = ''): string => variables.secret(scheme.name + suffix);
  if (scheme.type === 'http' && /^(basic|digest)$/.test(scheme.scheme)) {
    return [scheme.scheme, { username: secret('_username'), password: secret('_password') }];
  }
  if (scheme.type === 'http' && scheme.scheme !== 'bearer') {
    return ['apikey', { key: 'Authorization', value: `${scheme.scheme} ${secret()}` }];
  }
  const [flow] = scheme.type === 'oauth2' ? scheme.flows : [];
  if (!flow) return ['bearer', { token: secret() }];
  const fields = {
    accessToken: secret(),
    addTokenTo: 'header',
    grant_type: GRANT_TYPES[flow.kind],
    authUrl: absoluteUrl(flow.authorizationUrl ?? '', baseUrl),
    accessTokenUrl: absoluteUrl(flow.tokenUrl ?? '', baseUrl),
    scope: scopes.join(' '),
  };
  return ['oauth2', fields];
}
