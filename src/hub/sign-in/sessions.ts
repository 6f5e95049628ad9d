import { createHash } from 'node:crypto';
import pLimit from 'p-limit';
import type { Logger } from 'pino';
import type { DocsSettings } from '../../config/settings/docs.js';
import type { Login } from '../../config/settings/foreign-docs.js';
import type { OidcSettings } from '../../config/settings/sign-in.js';
import type { Exchange } from '../../proxy/exchange.js';
import { credentialsOf, mayUseSession } from './credentials.js';
import { PasswordProofs } from './password-proofs.js';
import { asPair, GuessLimit } from './passwords.js';
import type { Reader } from './reader.js';
import { isSessionId, newSessionId, type Session, type SessionStore } from './session-store.js';

/** What a reader has signed in with. */
export type SignedIn = { login: Login } | ({ oidc: OidcSettings } & Pick<Session, 'reader' | 'tokens'>);

/** A session holds no password, but must end when one changes. */
const grantOf = (source: Login | OidcSettings): string =>
  createHash('sha256')
    .update(
      'issuerUri' in source
        ? JSON.stringify([source.issuerUri, source.clientId, source.rolesClaim])
        : asPair(source),
    )
    .digest('base64url');

export const holderOf = ({ username }: Login): Reader => ({ kind: 'password', name: username });

const contentOf = (signedIn: SignedIn): Pick<Session, 'reader' | 'grant' | 'tokens'> =>
  'login' in signedIn
    ? { reader: holderOf(signedIn.login), grant: grantOf(signedIn.login) }
    : { reader: signedIn.reader, grant: grantOf(signedIn.oidc), tokens: signedIn.tokens };

/** Starts sessions, and finds the valid one of a request. */
export class Sessions {
  readonly #proofs = new PasswordProofs();
  /** A made-up proof is a guess at the password. */
  readonly #guesses: GuessLimit;
  readonly #inTurn = pLimit(1);

  constructor(
    readonly store: SessionStore,
    private readonly docs: () => DocsSettings,
    private readonly logger: Logger,
  ) {
    this.#guesses = new GuessLimit('session cookies', logger);
  }

  /** Gives the cookie's value. */
  async start(signedIn: SignedIn, root: string): Promise<string> {
    const { sessionTimeout } = this.docs();
    const session = { ...contentOf(signedIn), id: newSessionId(), root, startedAt: Date.now() };
    await this.store.add(session, sessionTimeout);
    this.logger.info({ reader: session.reader }, 'A reader signed in');
    if (!('login' in signedIn)) return session.id;
    return `${session.id}.${await this.#proofs.sign(session, signedIn.login, sessionTimeout)}`;
  }

  async of(request: Exchange): Promise<Session | undefined> {
    const credentials = credentialsOf(request);
    const { logins, oidc, sessionTimeout } = this.docs();
    for (const cookie of credentials.sessionCookies) {
      const session = await this.#find(cookie, request.client.address);
      if (!session) continue;
      // One that fails here is not ended, since this replica may merely not have the new settings yet.
      const isGranted = [...logins, ...(oidc ? [oidc] : [])].map(grantOf).includes(session.grant);
      const isCurrent = Date.now() < session.startedAt + sessionTimeout;
      if (isGranted && isCurrent && mayUseSession(credentials, session.root)) return session;
    }
    return undefined;
  }

  async #find(cookie: string, address: string): Promise<Session | undefined> {
    const [id = '', ...rest] = cookie.split('.');
    if (!isSessionId(id)) return undefined;
    const stored = await this.store.find(id);
    const found =
      stored ??
      (rest.length > 0 ? await this.#inTurn(() => this.#adopt(id, rest.join('.'), address)) : undefined);
    return found === 'ended' ? undefined : found;
  }

  /** Takes in a password's session that another replica has started. */
  async #adopt(id: string, proof: string, address: string): Promise<Session | undefined> {
    const { logins, sessionTimeout } = this.docs();
    this.#guesses.requireTurn(address);
    const proven = await this.#proofs.verify(id, proof, logins);
    if (!proven) return void this.#guesses.noteWrong(address, proof);
    const { login, ...place } = proven;
    const session = { ...contentOf({ login }), ...place, id };
    await this.store.add(session, sessionTimeout);
    return session;
  }
}
