import { decodeJwt } from 'jose';
import * as client from 'openid-client';
import type { Logger } from 'pino';
import { messageOf } from '../../config/problem.js';
import type { JwtSettings } from '../../config/settings/security.js';
import type { OidcSettings } from '../../config/settings/sign-in.js';
import { GatewayError } from '../../proxy/gateway-error.js';
import { callerFrom, type Claims } from '../../routing/security/caller.js';
import { TokenVerifier } from '../../routing/security/token-verifier.js';
import { boundedFetch } from './bounded-fetch.js';
import type { Reader } from './reader.js';
import type { Tokens } from './session-store.js';

/** What the provider's answer is checked against. The browser holds it while it is away. */
export interface Challenge {
  state: string;
  nonce: string;
  verifier: string;
}

const timeoutSeconds = 10;
const nameClaims = ['name', 'preferred_username', 'email', 'sub'];
const algorithms = [
  ...['RS', 'PS', 'ES'].flatMap((family) => [256, 384, 512].map((size) => family + size)),
  'EdDSA',
];

function claimsIn(token: string): Claims {
  try {
    return decodeJwt(token);
  } catch {
    return {};
  }
}

const tokensOf = (answer: client.TokenEndpointResponse, refresh?: string): Tokens => ({
  access: answer.access_token,
  refresh: answer.refresh_token ?? refresh,
  expiresAt: answer.expires_in === undefined ? undefined : Date.now() + answer.expires_in * 1000,
});

/** The library's own messages are general, and its causes say what happened. */
function describe(error: unknown): string {
  const {
    error: code,
    error_description: detail,
    status,
    cause,
  } = error as Partial<client.ResponseBodyError>;
  if (code) return detail ? `${code}: ${detail}` : code;
  if (status === 401) return 'it does not accept the client; check client-id and client-secret';
  if (cause instanceof Response) return `${cause.url} answered ${cause.status}`;
  const { attribute, body } = (cause ?? {}) as { attribute?: string; body?: Claims };
  if (attribute === 'issuer')
    return `it calls itself ${String(body?.issuer)}; set issuer-uri to exactly that`;
  return messageOf(error) + (cause instanceof Error ? ` (${messageOf(cause)})` : '');
}

/** One OpenID Connect provider: the code flow for browsers, and its bearer tokens for tools. */
export class Provider {
  readonly #jwt: JwtSettings;
  readonly #verifier: TokenVerifier;
  #discovered: Promise<client.Configuration> | undefined;

  constructor(
    private readonly settings: OidcSettings,
    private readonly logger: Logger,
  ) {
    const { issuerUri: issuer, audience, clientId, rolesClaim } = settings;
    this.#jwt = {
      issuer,
      audiences: [audience ?? clientId],
      algorithms,
      keys: { issuer },
      userClaim: 'sub',
      roleClaims: rolesClaim,
      scopeClaims: [],
      delimiter: ' ',
      claimHeaders: {},
    };
    this.#verifier = new TokenVerifier(this.#jwt, logger);
  }

  async readerOfToken(token: string): Promise<Reader> {
    const { claims } = this.#verifier.remembered(token) ?? (await this.#verifier.verify(token));
    return this.#readerOf([claims]);
  }

  /** `asksAgain` makes the provider ask for a login although it has a session of its own. */
  async begin(callback: string, asksAgain: boolean): Promise<{ url: string; challenge: Challenge }> {
    const configuration = await this.#configuration();
    const challenge = {
      state: client.randomState(),
      nonce: client.randomNonce(),
      verifier: client.randomPKCECodeVerifier(),
    };
    const offered = configuration.serverMetadata().scopes_supported ?? ['profile'];
    const {
      rolesClaim,
      scopes = ['profile', 'email', ...rolesClaim].filter((each) => offered.includes(each)),
    } = this.settings;
    const url = client.buildAuthorizationUrl(configuration, {
      redirect_uri: callback,
      scope: [...new Set(['openid', ...scopes])].join(' '),
      state: challenge.state,
      nonce: challenge.nonce,
      code_challenge: await client.calculatePKCECodeChallenge(challenge.verifier),
      code_challenge_method: 'S256',
      ...(asksAgain && { prompt: 'login' }),
    });
    return { url: url.href, challenge };
  }

  /** Providers put roles in the ID token, in the user's info or, as Keycloak does, in the access token. */
  async finish(
    callback: URL,
    { state, nonce, verifier }: Challenge,
  ): Promise<{ reader: Reader; tokens: Tokens }> {
    const configuration = await this.#configuration();
    const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier };
    const answer = await client
      .authorizationCodeGrant(configuration, callback, checks)
      .catch((error: unknown) => this.#fail(error));
    const identity = answer.claims()!;
    // A provider refuses this call for a token that is meant for another audience.
    const info = configuration.serverMetadata().userinfo_endpoint
      ? await client
          .fetchUserInfo(configuration, answer.access_token, identity.sub)
          .catch((error: unknown) => {
            this.logger.warn(
              `The provider gave no user info, so only the tokens' roles count: ${describe(error)}`,
            );
            return {};
          })
      : {};
    return {
      reader: this.#readerOf([info, identity, claimsIn(answer.access_token)]),
      tokens: tokensOf(answer),
    };
  }

  /** Gives nothing if the provider has ended the grant. */
  async renew(refresh: string): Promise<Tokens | undefined> {
    const configuration = await this.#configuration();
    try {
      return tokensOf(await client.refreshTokenGrant(configuration, refresh), refresh);
    } catch (error) {
      const isOver = error instanceof client.ResponseBodyError && error.error === 'invalid_grant';
      return isOver ? undefined : this.#fail(error);
    }
  }

  #readerOf(sources: Claims[]): Reader {
    const names = nameClaims.flatMap((claim) => sources.map((claims) => claims[claim]));
    const roles = sources.flatMap((claims) => [...callerFrom('', claims, this.#jwt).roles]);
    const name = names.find((each): each is string => typeof each === 'string' && each !== '') ?? '';
    return { kind: 'user', name, roles: [...new Set(roles)] };
  }

  /** Asked when it is first needed, so that a provider that is down stops no start. */
  #configuration(): Promise<client.Configuration> {
    return (this.#discovered ??= this.#discover().catch((error: unknown) => {
      this.#discovered = undefined;
      return this.#fail(error);
    }));
  }

  #discover(): Promise<client.Configuration> {
    const { issuerUri, clientId, clientSecret } = this.settings;
    const issuer = new URL(issuerUri);
    const authenticate: client.ClientAuth = (server, ...rest) => {
      const takesBasic =
        server.token_endpoint_auth_methods_supported?.includes('client_secret_basic') ?? true;
      const withSecret = takesBasic ? client.ClientSecretBasic : client.ClientSecretPost;
      return (clientSecret ? withSecret(clientSecret) : client.None())(server, ...rest);
    };
    return client.discovery(issuer, clientId, undefined, authenticate, {
      timeout: timeoutSeconds,
      [client.customFetch]: boundedFetch,
      execute: [
        client.enableNonRepudiationChecks,
        ...(issuer.protocol === 'http:' ? [client.allowInsecureRequests] : []),
      ],
    });
  }

  /** Anyone can write an error's description into a link, so a reader is shown only its code. */
  #fail(error: unknown): never {
    this.logger.error(`Sign-in with ${this.settings.issuerUri} failed: ${describe(error)}`);
    const code = error instanceof client.AuthorizationResponseError && /^\w{1,40}$/.exec(error.error)?.[0];
    if (code) throw new GatewayError(403, `The provider refused the sign-in (${code})`);
    throw new GatewayError(502, "The sign-in provider cannot be used. The gateway's log says why");
  }
}
