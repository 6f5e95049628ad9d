import type { Logger } from 'pino';
import type { Settings } from '../../config/settings.js';
import { hasLogin } from '../../config/settings/docs.js';
import type { Login } from '../../config/settings/foreign-docs.js';
import type { OidcSettings } from '../../config/settings/sign-in.js';
import type { Exchange } from '../../gateway/proxy/exchange.js';
import { GatewayError } from '../../gateway/proxy/gateway-error.js';
import type { Store } from '../../store/store.js';
import { readerOf as readersRequest } from '../relayed-call.js';
import { credentialsOf, type Credentials } from './credentials.js';
import { mcpResourceOf } from './mcp-resource.js';
import type { Provider } from './oidc.js';
import { basicPair, GuessLimit, matchLogin, namesLogin } from './passwords.js';
import { anonymous, readerKey, type Reader } from './reader.js';
import { SessionStore, type Session, type Tokens } from './session-store.js';
import { holderOf, Sessions } from './sessions.js';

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
  /** Why the request's cookie or header named none. */
  refusal?: GatewayError;
}

const identityKey = Symbol('identity');
const realm = 'realm="API documentation"';
/** A token must last for the call that it goes with. */
const renewalMargin = 10_000;

function needsRenewal({ refresh, receivedAt = 0, expiresAt = Infinity }: Tokens): boolean {
  const now = Date.now();
  if (!refresh) return now >= expiresAt;
  // After the clock was set back, the token's age is unknown.
  return now + renewalMargin >= expiresAt || now + renewalMargin < receivedAt;
}

/** Finds out who reads the documentation: by a session, a Basic password or a bearer token. */
export class SignIn {
  readonly sessions: Sessions;
  readonly #guesses: GuessLimit;
  #provider: { key: string; loaded: Promise<Provider> } | undefined;
  readonly #renewals = new Map<string, Promise<Tokens | undefined>>();

  constructor(readonly parts: SignInParts) {
    const { settings, store, logger } = parts;
    this.sessions = new Sessions(new SessionStore(store, logger), () => settings().docs, logger);
    this.#guesses = new GuessLimit(logger);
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

  /** Throws a 429 while the address has to wait. */
  checkPassword(pair: string | Buffer, address: string): Login | undefined {
    this.#guesses.requireTurn(address);
    const login = matchLogin(pair, this.parts.settings().docs.logins);
    if (!login) this.#guesses.noteWrong(address, pair);
    return login;
  }

  /**
   * Whether a Basic header must be kept from a service. The service's answer shows whether it was, so a pair with a
   * login's username counts as a guess. During a wait, every new pair of that kind is kept back, right or wrong.
   */
  withholds(pair: Buffer, address: string): boolean {
    const { logins } = this.parts.settings().docs;
    if (!namesLogin(pair, logins)) return false;
    if (matchLogin(pair, logins)) return true;
    if (this.#guesses.secondsToWait(address) > 0) return !this.#guesses.isKnownWrong(address, pair);
    this.#guesses.noteWrong(address, pair);
    return false;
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
    if (!needsRenewal(tokens)) return tokens.access;
    // A refresh token may be good for one use only.
    if (!this.#renewals.has(id))
      this.#renewals.set(
        id,
        this.#renew(session).finally(() => this.#renewals.delete(id)),
      );
    const renewed = await this.#renewals.get(id);
    if (renewed) return renewed.access;
    await this.sessions.store.end(id);
    throw new GatewayError(401, 'Your access token has expired. Sign in again');
  }

  async #renew(session: Session): Promise<Tokens | undefined> {
    const { store } = this.sessions;
    const renewedElsewhere = async (): Promise<Tokens | undefined> => {
      const stored = await store.find(session.id);
      return stored?.tokens?.access === session.tokens?.access ? undefined : stored?.tokens;
    };
    const { oidc } = this.parts.settings().docs;
    const known = await renewedElsewhere();
    if (known || !oidc || !session.tokens?.refresh) return known;
    const tokens = await (await this.provider(oidc)).renew(session.tokens.refresh);
    if (tokens) await store.save({ ...session, tokens });
    return tokens ?? renewedElsewhere();
  }

  /** The session comes first, because beside one the `Authorization` header is meant for a service. */
  async #identify(request: Exchange): Promise<Identity> {
    try {
      const session = await this.sessions.of(request);
      if (session) return { reader: session.reader, session };
      const reader = await this.#readerOfHeader(request);
      return reader ? { reader, isFromHeader: true } : { reader: anonymous };
    } catch (refusal) {
      if (!(refusal instanceof GatewayError)) throw refusal;
      return { reader: anonymous, refusal };
    }
  }

  async #readerOfHeader(request: Exchange): Promise<Reader | undefined> {
    const credentials = credentialsOf(request);
    const settings = this.parts.settings();
    const { logins, oidc } = settings.docs;
    const token = /^Bearer +(\S+)$/i.exec(credentials.authorization ?? '')?.[1];
    if (token && oidc)
      return (await this.provider(oidc)).readerOfToken(token, mcpResourceOf(request, settings));
    const pair = basicPair(credentials.authorization);
    if (!pair || logins.length === 0) return undefined;
    const login = this.checkPassword(pair, request.client.address);
    if (!login) throw this.#loginNeeded(credentials);
    return holderOf(login);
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
