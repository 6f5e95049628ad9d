import { createHash } from 'node:crypto';
import type { Logger } from 'pino';
import type { DocsSettings } from '../../config/settings/docs.js';
import type { Login } from '../../config/settings/foreign-docs.js';
import type { OidcSettings } from '../../config/settings/sign-in.js';
import type { Exchange } from '../../gateway/proxy/exchange.js';
import { credentialsOf, mayUseSession } from './credentials.js';
import { asPair } from './passwords.js';
import type { Reader } from './reader.js';
import { isSessionId, newSessionId, type Session, type SessionStore } from './session-store.js';

/** What a reader has signed in with. */
export type SignedIn = { login: Login } | ({ oidc: OidcSettings } & Pick<Session, 'reader' | 'tokens'>);

function termsOf(source: Login | OidcSettings): string {
  if (!('issuerUri' in source)) return asPair(source);
  const required = Object.entries(source.require).map(([claim, values]) => [claim, ...values.toSorted()]);
  return JSON.stringify([source.issuerUri, source.clientId, source.rolesClaim, ...required.sort()]);
}

/** A session holds no password, but must end when one changes. */
const grantOf = (source: Login | OidcSettings): string =>
  createHash('sha256').update(termsOf(source)).digest('base64url');

const grantsOf = ({ logins, oidc }: DocsSettings): string[] =>
  [...logins, ...(oidc ? [oidc] : [])].map(grantOf);

/** A stored session's cookie may have more after a dot, which is not needed to find it. */
const sessionIdsOf = (request: Exchange): string[] =>
  credentialsOf(request)
    .sessionCookies.map((cookie) => cookie.split('.')[0]!)
    .filter(isSessionId);

export const holderOf = ({ username }: Login): Reader => ({ kind: 'password', name: username });

const contentOf = (signedIn: SignedIn): Pick<Session, 'reader' | 'grant' | 'tokens'> =>
  'login' in signedIn
    ? { reader: holderOf(signedIn.login), grant: grantOf(signedIn.login) }
    : { reader: signedIn.reader, grant: grantOf(signedIn.oidc), tokens: signedIn.tokens };

/** Starts and ends sessions, and finds the valid one of a request. */
export class Sessions {
  /** The logins that this process has last seen in its settings, and those that it has last told the store. */
  #seen = '';
  #recorded = '';
  #recording = Promise.resolve();

  constructor(
    readonly store: SessionStore,
    private readonly docs: () => DocsSettings,
    private readonly logger: Logger,
  ) {}

  /** Gives the cookie's value. */
  async start(signedIn: SignedIn, root: string): Promise<string> {
    await this.#recordLogins(true);
    const session = { ...contentOf(signedIn), id: newSessionId(), root, startedAt: Date.now() };
    await this.store.add(session, this.docs().sessionTimeout);
    this.logger.info({ reader: session.reader }, 'A reader signed in');
    return session.id;
  }

  async of(request: Exchange): Promise<Session | undefined> {
    for (const id of sessionIdsOf(request)) {
      await this.#recording;
      const session = await this.store.find(id);
      if (!session) continue;
      // One that fails here is not ended, since this replica may merely not have the new settings yet.
      const isGranted = grantsOf(this.docs()).includes(session.grant);
      // A start in the future means that the clock was set back.
      const isCurrent = Math.abs(Date.now() - session.startedAt) < this.docs().sessionTimeout;
      if (isGranted && isCurrent && mayUseSession(credentialsOf(request), session.root)) return session;
    }
    return undefined;
  }

  /** Ends every session that the request has a cookie for, valid or not. */
  async end(request: Exchange): Promise<void> {
    await Promise.all(sessionIdsOf(request).map((id) => this.store.end(id)));
  }

  /** To be called at start-up and when the settings change. */
  followSettings(): void {
    void this.#recordLogins(false);
  }

  async close(): Promise<void> {
    await this.#recording;
    await this.store.close();
  }

  /** Writes nothing to the store before the first sign-in. */
  #recordLogins(isSignIn: boolean): Promise<void> {
    const logins = grantsOf(this.docs()).sort().join();
    if (logins === (isSignIn ? this.#recorded : this.#seen)) return this.#recording;
    if (logins !== this.#seen) this.store.forgetUnsaved();
    this.#seen = logins;
    this.#recording = this.#recording
      .then(async () => {
        if (logins === this.#recorded || !(isSignIn || (await this.store.hasAny()))) return;
        await this.store.useLogins(logins);
        this.#recorded = logins;
      })
      // The store has logged its fault, and `of` still refuses the sessions of other logins.
      .catch(() => {});
    return this.#recording;
  }
}
