import { decodeJwt } from 'jose';
import * as client from 'openid-client';
import type { Logger } from 'pino';
import { keyAlgorithms } from '../../config/settings/security.js';
import type { OidcSettings } from '../../config/settings/sign-in.js';
import { messageOf } from '../../core/errors.js';
import { GatewayError } from '../../gateway/proxy/gateway-error.js';
import type { Claims } from '../../gateway/routing/security/claims.js';
import { invalidToken } from '../../gateway/routing/security/refusals.js';
import { TokenVerifier } from '../../gateway/routing/security/token-verifier.js';
import { request } from '../../net/client.js';
import { describeOverage, nameOf, readerOfAccount } from './account.js';
import type { Resource } from './mcp-resource.js';
import { describeFault } from './provider-faults.js';
import type { Reader } from './reader.js';
import type { Tokens } from './session-store.js';

/** What the provider's answer is checked against. The browser holds it while it is away. */
export interface Challenge {
  state: string;
  nonce: string;
  verifier: string;
}

const timeoutSeconds = 10;

/** By itself, openid-client reads a reply of any size. */
const boundedFetch: client.CustomFetch = async (url, { method, headers, body }) => {
  const limits = { timeout: timeoutSeconds * 1000, maxSize: 1024 ** 2 };
  const reply = await request({ url, method, headers, body: body ?? undefined, ...limits });
  const init = { status: reply.status, headers: reply.headers as Record<string, string> };
  const response = new Response(reply.body.length > 0 ? new Uint8Array(reply.body) : null, init);
  return Object.defineProperty(response, 'url', { value: url });
};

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
  receivedAt: Date.now(),
  expiresAt: answer.expires_in === undefined ? undefined : Date.now() + answer.expires_in * 1000,
});

/**
 * RFC 6749, 2.3.1 has the id and the secret encoded, but Google and GitLab do not decode them. The library also
 * encodes `-`, `_` and `.`, which theirs contain. Left as they are, these read the same to every provider.
 */
const clientSecretBasic =
  (secret: string): client.ClientAuth =>
  (_server, { client_id: id }, _body, headers) =>
    headers.set('Authorization', `Basic ${btoa([id, secret].map(encodeURIComponent).join(':'))}`);

/** One OpenID Connect provider: the code flow for browsers, and its bearer tokens for tools. */
export class Provider {
  readonly #verifier: TokenVerifier;
  #discovered: Promise<client.Configuration> | undefined;

  constructor(
    private readonly settings: OidcSettings,
    private readonly logger: Logger,
  ) {
    const issuer = settings.issuerUri;
    // The audience and the roles are judged for each request.
    const unread = { audiences: [], roleClaims: [], scopeClaims: [], delimiter: ' ', claimHeaders: {} };
    this.#verifier = new TokenVerifier(
      { issuer, algorithms: keyAlgorithms, keys: { issuer }, userClaim: 'sub', ...unread },
      logger,
    );
  }

  /** `resource` is the URL that an MCP client has asked its token for (RFC 8707). */
  async readerOfToken(token: string, resource?: Resource): Promise<Reader> {
    const { claims } = this.#verifier.remembered(token) ?? (await this.#verifier.verify(token));
    const isFor = (audience: string): boolean => [claims.aud].flat().includes(audience);
    if (!isFor(this.settings.audience ?? this.settings.clientId)) {
      if (!resource || !isFor(resource.url)) throw invalidToken('The aud claim is not valid');
      if (!resource.isOwn)
        throw invalidToken('The aud claim names this URL, which counts only once gatefold.public-url is set');
    }
    return readerOfAccount([claims], this.settings);
  }

  /** What a sign-in asks for, in a browser or in an MCP client. */
  async scopes(): Promise<string[]> {
    const offered = (await this.#configuration()).serverMetadata().scopes_supported ?? ['profile'];
    const { rolesClaim, require, scopes } = this.settings;
    const needed = Object.keys(require);
    const wanted = ['profile', 'email', ...rolesClaim, ...needed].filter((each) => offered.includes(each));
    return [...new Set(['openid', ...(scopes ?? [...wanted, ...needed.filter((each) => each === 'email')])])];
  }

  /** `asksAgain` makes the provider ask for a login although it has a session of its own. */
  async begin(callback: string, asksAgain: boolean): Promise<{ url: string; challenge: Challenge }> {
    const configuration = await this.#configuration();
    const challenge = {
      state: client.randomState(),
      nonce: client.randomNonce(),
      verifier: client.randomPKCECodeVerifier(),
    };
    const url = client.buildAuthorizationUrl(configuration, {
      ...this.settings.parameters,
      redirect_uri: callback,
      scope: (await this.scopes()).join(' '),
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
              `The provider gave no user info, so only the tokens' roles count: ${describeFault(error, this.settings.issuerUri)}`,
            );
            return {};
          })
      : {};
    return { reader: this.#admit([info, identity, claimsIn(answer.access_token)]), tokens: tokensOf(answer) };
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

  #admit(sources: Claims[]): Reader {
    const account = nameOf(sources);
    try {
      const reader = readerOfAccount(sources, this.settings);
      const overage = describeOverage(sources, this.settings.rolesClaim);
      if (overage) this.logger.warn({ account }, overage);
      return reader;
    } catch (error) {
      this.logger.warn({ account }, `A sign-in was refused. ${messageOf(error)}`);
      throw error;
    }
  }

  /** Asked when it is first needed, so that a provider that is down stops no start. */
  #configuration(): Promise<client.Configuration> {
    return (this.#discovered ??= this.#discover().catch((error: unknown) => {
      this.#discovered = undefined;
      return this.#fail(error);
    }));
  }

  #discover(): Promise<client.Configuration> {
    const { issuerUri, clientId, clientSecret, clientAuthenticationMethod: method } = this.settings;
    const issuer = new URL(issuerUri);
    const authenticate: client.ClientAuth = (server, ...rest) => {
      const methods = method ? [method] : server.token_endpoint_auth_methods_supported;
      const takesBasic = methods?.includes('client_secret_basic') ?? true;
      const withSecret = takesBasic ? clientSecretBasic : client.ClientSecretPost;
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
    this.logger.error(
      `Sign-in with ${this.settings.issuerUri} failed: ${describeFault(error, this.settings.issuerUri)}`,
    );
    const code = error instanceof client.AuthorizationResponseError && /^\w{1,40}$/.exec(error.error)?.[0];
    if (code) throw new GatewayError(403, `The provider refused the sign-in (${code})`);
    throw new GatewayError(502, "The sign-in provider cannot be used. The gateway's log says why");
  }
}
