import { createHash, randomBytes } from 'node:crypto';
import type { Logger } from 'pino';
import { GatewayError } from '../../proxy/gateway-error.js';
import type { Store } from '../../store/store.js';
import type { Reader } from './reader.js';

export interface Tokens {
  access: string;
  refresh?: string;
  expiresAt?: number;
}

export interface Session {
  /** The cookie's value, less the proof that a password's session has after a dot. */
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
/** Stays in place of a session until that would have expired, or else its proof would start it again. */
const ended = 'ended';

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
  readonly #unsaved = new Map<string, Session | typeof ended>();

  constructor(
    private readonly store: Store,
    private readonly logger: Logger,
  ) {}

  async add(session: Session, timeout: number): Promise<void> {
    try {
      await this.#enter(keyOf(session.id), session.startedAt + timeout);
      const sealed = await seal(session);
      await this.store.update(keyOf(session.id), (current) => (current ? undefined : sealed));
    } catch {
      this.logger.warn('A session could not be stored, so it holds only in this process, until that ends');
      if (this.#unsaved.has(session.id)) return;
      if (this.#unsaved.size >= mostSessions) this.#unsaved.delete(this.#unsaved.keys().next().value!);
      this.#unsaved.set(session.id, session);
    }
  }

  async find(id: string): Promise<Session | typeof ended | undefined> {
    if (this.#unsaved.has(id)) return this.#unsaved.get(id);
    const sealed = await this.store.get(keyOf(id)).catch(unavailable);
    if (!sealed) return undefined;
    return sealed.toString() === ended ? ended : unseal(id, sealed);
  }

  /** Does not bring back a session that has ended meanwhile. */
  async save(session: Session): Promise<void> {
    const unsaved = this.#unsaved.get(session.id);
    if (unsaved) return void this.#unsaved.set(session.id, unsaved === ended ? ended : session);
    const sealed = await seal(session);
    const replace = (current: Buffer | undefined) =>
      current && current.toString() !== ended ? sealed : undefined;
    await this.store.update(keyOf(session.id), replace).catch(unavailable);
  }

  async end(id: string): Promise<void> {
    if (this.#unsaved.has(id)) this.#unsaved.set(id, ended);
    else await this.store.set(keyOf(id), Buffer.from(ended)).catch(unavailable);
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
