import { createHash, randomBytes } from 'node:crypto';
import type { Logger } from 'pino';
import { GatewayError } from '../../gateway/proxy/gateway-error.js';
import type { Store } from '../../store/store.js';
import { recordLogins } from './login-record.js';
import type { Reader } from './reader.js';

export interface Tokens {
  access: string;
  refresh?: string;
  receivedAt?: number;
  expiresAt?: number;
}

export interface Session {
  /** The cookie's value. */
  id: string;
  reader: Reader;
  /** What the reader was checked against. The session ends when the settings no longer have it. */
  grant: string;
  /** The hub's root, as the reader's browser sees it. */
  root: string;
  startedAt: number;
  tokens?: Tokens;
}

/** When each session ends, by its key. The store has no expiry and cannot list its keys. */
const indexKey = 'sessions/index';
const mostSessions = 20_000;
const retryInterval = 1000;

export const newSessionId = (): string => randomBytes(32).toString('base64url');
export const isSessionId = (text: string): boolean => /^[\w-]{43}$/.test(text);

const keyOf = (id: string): string => `sessions/${createHash('sha256').update(id).digest('hex')}`;
const secretOf = (id: string): Buffer => Buffer.from(id, 'base64url');

async function seal({ id, ...content }: Session): Promise<Buffer> {
  const { CompactEncrypt } = await import('jose/jwe/compact/encrypt');
  const sealed = new CompactEncrypt(Buffer.from(JSON.stringify(content)));
  return Buffer.from(await sealed.setProtectedHeader({ alg: 'dir', enc: 'A256GCM' }).encrypt(secretOf(id)));
}

async function unseal(id: string, sealed: Buffer): Promise<Session | undefined> {
  const { compactDecrypt } = await import('jose/jwe/compact/decrypt');
  const opened = await compactDecrypt(sealed, secretOf(id)).catch(() => undefined);
  return opened && { ...(JSON.parse(Buffer.from(opened.plaintext).toString()) as Session), id };
}

function parseIndex(stored: Buffer | undefined): Record<string, number> {
  try {
    return JSON.parse(stored?.toString() ?? '{}') as Record<string, number>;
  } catch {
    return {};
  }
}

function unavailable(cause: unknown): never {
  throw new GatewayError(503, 'Sessions cannot be reached at the moment', { cause });
}

/**
 * Sessions in the store that workers and replicas share. Each is encrypted with its own cookie and filed under
 * that cookie's hash, so a copy of the store opens none. Nothing is cached, so a sign-out holds everywhere at once.
 */
export class SessionStore {
  /** Those that the store did not take. A full or read-only disk must not lock readers out. */
  readonly #unsaved = new Map<string, Session>();
  /** The ids of ended sessions that the store has not deleted yet. */
  readonly #ended = new Set<string>();
  #retry: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(
    private readonly store: Store,
    private readonly logger: Logger,
  ) {}

  async add(session: Session, timeout: number): Promise<void> {
    try {
      await this.#enter(keyOf(session.id), session.startedAt + timeout);
      await this.store.set(keyOf(session.id), await seal(session));
    } catch {
      this.logger.warn('A session could not be stored, so it holds only in this process, until that ends');
      if (this.#unsaved.size >= mostSessions) this.#unsaved.delete(this.#unsaved.keys().next().value!);
      this.#unsaved.set(session.id, session);
    }
  }

  async find(id: string): Promise<Session | undefined> {
    if (this.#ended.has(id)) return undefined;
    if (this.#unsaved.has(id)) return this.#unsaved.get(id);
    const sealed = await this.store.get(keyOf(id)).catch(unavailable);
    return sealed && unseal(id, sealed);
  }

  /** Does not bring back a session that has ended meanwhile. */
  async save(session: Session): Promise<void> {
    if (this.#unsaved.has(session.id)) return void this.#unsaved.set(session.id, session);
    const sealed = await seal(session);
    await this.store.update(keyOf(session.id), (current) => current && sealed).catch(unavailable);
  }

  /** If the store fails, the session ends in this process at once, and in the others when the store works again. */
  async end(id: string): Promise<void> {
    this.#unsaved.delete(id);
    try {
      await this.#delete(id);
    } catch (error) {
      if (this.#ended.size >= mostSessions) unavailable(error);
      if (this.#ended.size === 0)
        this.logger.warn('A sign-out holds only in this process, until the store can delete its session');
      this.#ended.add(id);
      this.#retryLater();
    }
  }

  /** Ends every session if the logins have changed. Otherwise an old password, set again, would revive its sessions. */
  async useLogins(logins: string): Promise<void> {
    await recordLogins(this.store, logins, async () => {
      const keys = Object.keys(parseIndex(await this.store.get(indexKey)));
      await Promise.all(keys.map((key) => this.store.delete(key)));
      this.logger.info("The documentation's logins have changed, so every reader must sign in again");
    });
  }

  forgetUnsaved(): void {
    this.#unsaved.clear();
  }

  async hasAny(): Promise<boolean> {
    return (await this.store.get(indexKey)) !== undefined;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#retry);
    await this.#deleteEnded();
  }

  /** Reads first, so that a made-up cookie causes no write. */
  async #delete(id: string): Promise<void> {
    if (await this.store.get(keyOf(id))) await this.store.delete(keyOf(id));
  }

  async #deleteEnded(): Promise<void> {
    try {
      for (const id of this.#ended) {
        await this.#delete(id);
        this.#ended.delete(id);
      }
    } catch {
      // The store has logged its fault.
    }
  }

  #retryLater(): void {
    if (this.#retry || this.#isClosed || this.#ended.size === 0) return;
    this.#retry = setTimeout(() => {
      void this.#deleteEnded().then(() => {
        this.#retry = undefined;
        this.#retryLater();
      });
    }, retryInterval).unref();
  }

  /** Notes a new session, and deletes those that are over. */
  async #enter(key: string, endsAt: number): Promise<void> {
    let over: string[] = [];
    await this.store.update(indexKey, (stored) => {
      const all = Object.entries({ ...parseIndex(stored), [key]: endsAt });
      const kept = Object.fromEntries(all.filter(([, end]) => end > Date.now()).slice(-mostSessions));
      over = all.map(([each]) => each).filter((each) => !(each in kept));
      return Buffer.from(JSON.stringify(kept));
    });
    await Promise.all(over.map((each) => this.store.delete(each)));
  }
}
