import { createHash } from 'node:crypto';
import type { Logger } from 'pino';
import type { Settings } from '../../config/settings.js';
import type { Login } from '../../config/settings/foreign-docs.js';
import type { OidcSettings } from '../../config/settings/sign-in.js';
import type { Exchange } from '../../proxy/exchange.js';
import { GatewayError } from '../../proxy/gateway-error.js';
import type { Store } from '../../store/store.js';
import { readerOf as readersRequest } from '../relayed-call.js';
import { credentialsOf, mayUseSession, type Credentials } from './credentials.js';
import type { Provider } from './oidc.js';
import { asPair, basicPair, PasswordCheck } from './passwords.js';
import { anonymous, hasLogin, readerKey, type Reader } from './reader.js';
import { Sessions, type Session, type Tokens } from './sessions.js';

export interface SignInParts {
  settings: () => Settings;
  store: Store;
  logger: Logger;
  /** Whether some of the documentation is for readers with no login. */
  admitsAnonymous: () => boolean;
  /** Whether the service behind a route gets the reader's access token with Send. */
  wantsToken: (routeId: string) => boolean;
}

export interface Identity {
  reader: Reader;
  session?: Session;
  /** The `Authorization` header named the reader. */
  isFromHeader?: boolean;
  /** Why an `Authorization` header did not. */
  refusal?: GatewayError;
}

const identityKey = Symbol('identity');
const realm = 'realm="API documentation"';
/** A token must last for the call that it goes with. */
const renewalMargin = 10_000;

/** A session holds no password, but must end when one changes. */
export const grantOf = (source: Login | OidcSettings): string =>
  createHash('sha256')
    .update(
      'issuerUri' in source
        ? JSON.stringify([source.issuerUri, source.clientId, source.rolesClaim])
        : asPair(source),
    )
    .digest('base64url');

/** Finds out who reads the documentation: by a session, a Basic password or a bearer token. */
export class SignIn {
  readonly sessions: Sessions;
  readonly passwords: PasswordCheck;
  #provider: { key: string; loaded: Promise<Provider> } | undefined;
  readonly #renewals = new Map<string, Promise<Tokens | undefined>>();

  constructor(readonly parts: SignInParts) {
    this.sessions = new Sessions(parts.store, parts.logger);
    this.passwords = new PasswordCheck(parts.logger);
  }

  /** The reader of a request, or of the one that relayed it. Rejects unless they may see some documentation. */
  async admit(exchange: Exchange, admitsAnonymous = this.parts.admitsAnonymous()): Promise<Reader> {
    if (!hasLogin(this.parts.settings().docs)) return anonymous;
    const request = readersRequest(exchange);
    const { reader, refusal } = await this.identify(request);
    if (reader === anonymous && !admitsAnonymous) throw refusal ?? this.#loginNeeded(credentialsOf(request));
    request.attributes.set(readerKey, reader);
    return reader;
  }

  identify(request: Exchange): Promise<Identity> {
    const { attributes } = request;
    if (!attributes.has(identityKey)) attributes.set(identityKey, this.#identify(request));
    return attributes.get(identityKey) as Promise<Identity>;
  }

  /** The valid session that a request may use. */
  async sessionOf(request: Exchange): Promise<Session | undefined> {
    const credentials = credentialsOf(request);
    const { logins, oidc, sessionTimeout } = this.parts.settings().docs;
    for (const id of credentials.sessionIds) {
      const session = await this.sessions.find(id);
      if (!session) continue;
      const isGranted = [...logins, ...(oidc ? [oidc] : [])].map(grantOf).includes(session.grant);
      // It is not deleted, since a replica may merely not have the new settings yet.
      if (!isGranted || Date.now() >= session.startedAt + sessionTimeout) continue;
      if (mayUseSession(credentials, session.root)) return session;
    }
    return undefined;
  }

  /** Loads openid-client only where it is used. */
  provider(oidc: OidcSettings): Promise<Provider> {
    const key = JSON.stringify(oidc);
    if (this.#provider?.key !== key) {
      const loaded = import('./oidc.js').then(({ Provider }) => new Provider(oidc, this.parts.logger));
      this.#provider = { key, loaded };
    }
    return this.#provider.loaded;
  }

  /** The session's access token, renewed if need be. One that cannot be renewed ends the session. */
  async accessToken(session: Session): Promise<string | undefined> {
    const { id, tokens } = session;
    if (!tokens) return undefined;
    const margin = tokens.refresh ? renewalMargin : 0;
    if (Date.now() + margin < (tokens.expiresAt ?? Infinity)) return tokens.access;
    // A refresh token may be good for one use only.
    if (!this.#renewals.has(id))
      this.#renewals.set(
        id,
        this.#renew(session).finally(() => this.#renewals.delete(id)),
      );
    const renewed = await this.#renewals.get(id);
    if (renewed) return renewed.access;
    await this.sessions.end(id);
    throw new GatewayError(401, 'Your access token has expired. Sign in again');
  }

  async #renew({ id, tokens }: Session): Promise<Tokens | undefined> {
    const renewedElsewhere = async (): Promise<Tokens | undefined> => {
      const stored = (await this.sessions.find(id))?.tokens;
      return stored?.access === tokens?.access ? undefined : stored;
    };
    const { oidc } = this.parts.settings().docs;
    const [session, known] = [await this.sessions.find(id), await renewedElsewhere()];
    if (known || !session || !oidc || !tokens?.refresh) return known;
    const renewed = await (await this.provider(oidc)).renew(tokens.refresh);
    if (renewed) await this.sessions.save({ ...session, tokens: renewed });
    return renewed ?? renewedElsewhere();
  }

  /** The session comes first, because beside one the `Authorization` header is meant for a service. */
  async #identify(request: Exchange): Promise<Identity> {
    const credentials = credentialsOf(request);
    const session = await this.sessionOf(request);
    if (session) return { reader: session.reader, session };
    try {
      const reader = await this.#readerOfHeader(credentials, request.client.address);
      return reader ? { reader, isFromHeader: true } : { reader: anonymous };
    } catch (refusal) {
      if (!(refusal instanceof GatewayError)) throw refusal;
      return { reader: anonymous, refusal };
    }
  }

  async #readerOfHeader(credentials: Credentials, address: string): Promise<Reader | undefined> {
    const { logins, oidc } = this.parts.settings().docs;
    const token = /^Bearer +(\S+)$/i.exec(credentials.authorization ?? '')?.[1];
    if (token && oidc) return (await this.provider(oidc)).readerOfToken(token);
    const pair = basicPair(credentials.authorization);
    if (!pair || logins.length === 0) return undefined;
    const login = this.passwords.check(pair, logins, address);
    if (!login) throw this.#loginNeeded(credentials);
    return { kind: 'password', name: login.username };
  }

  /** A browser gets no Basic challenge: it would keep the password, and add it to calls that are meant for services. */
  #loginNeeded({ isBrowser }: Credentials): GatewayError {
    const { logins, oidc } = this.parts.settings().docs;
    const ways = [
      ...(logins.length > 0
        ? [{ challenge: `Basic ${realm}, charset="UTF-8"`, name: 'a username and password' }]
        : []),
      ...(oidc ? [{ challenge: `Bearer ${realm}`, name: 'a bearer token' }] : []),
    ];
    const [challenge, need] = isBrowser
      ? [`Cookie ${realm}`, 'a login. Sign in at doc.html']
      : [ways.map(({ challenge }) => challenge).join(', '), ways.map(({ name }) => name).join(', or ')];
    return new GatewayError(401, `The documentation needs ${need}`, {
      headers: { 'WWW-Authenticate': challenge },
    });
  }
}
