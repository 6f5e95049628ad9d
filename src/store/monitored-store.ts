import type { Logger } from 'pino';
import type { Health } from '../config/health.js';
import { messageOf } from '../core/errors.js';
import type { Backend } from './backend.js';
import type { Integrity } from './integrity.js';
import { KeyedMutex } from './keyed-mutex.js';
import type { Store } from './store.js';

const PROBE_KEY = 'probe';

const diskFaults: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'a file is larger than this process may write',
  EROFS: 'the disk is read-only',
  EACCES: 'permission to the data folder is denied',
  EPERM: 'permission to the data folder is denied',
  ENOTDIR: 'gatefold.data-dir does not lead to a folder',
};

/** A store that tells health and the log when its backend fails, and when it works again. */
export class MonitoredStore implements Store {
  private readonly writes = new KeyedMutex();
  private fault?: { reason: string; bytes: number };
  private probing = false;

  constructor(
    private readonly backend: Backend,
    private readonly type: string,
    private readonly logger: Logger,
    readonly integrity: Integrity,
  ) {}

  get(key: string): Promise<Buffer | undefined> {
    return this.backend.get(key).catch((error) => this.fail(error));
  }

  set(key: string, value: Buffer): Promise<void> {
    return this.writes
      .run(key, () => this.backend.set(key, value))
      .catch((error) => this.fail(error, value.length));
  }

  async update(key: string, change: (current: Buffer | undefined) => Buffer | undefined): Promise<void> {
    let bytes = 0;
    let isCallersError = false;
    const watchedChange = (current: Buffer | undefined) => {
      isCallersError = true;
      const value = change(current);
      isCallersError = false;
      bytes = value?.length ?? 0;
      return value;
    };
    try {
      await this.writes.run(key, () => this.backend.update(key, watchedChange));
    } catch (error) {
      if (isCallersError) throw error;
      this.fail(error, bytes);
    }
  }

  delete(key: string): Promise<void> {
    return this.writes.run(key, () => this.backend.delete(key)).catch((error) => this.fail(error));
  }

  health(): Health {
    if (!this.fault) {
      const { status, details } = this.integrity.health();
      return { status, details: { type: this.type, ...details } };
    }
    if (!this.probing) void this.probe(this.fault.bytes);
    return { status: 'DOWN', details: { type: this.type, error: this.fault.reason } };
  }

  private fail(error: unknown, bytes = 0): never {
    // The message of a system error holds a path, which the log may show and health may not.
    const { code } = error as NodeJS.ErrnoException;
    const reason = code ? (diskFaults[code] ?? code) : messageOf(error);
    const message = `The ${this.type} store cannot be used: ${reason}`;
    if (reason !== this.fault?.reason) this.logger.error({ cause: messageOf(error) }, message);
    this.fault = { reason, bytes: Math.max(bytes, this.fault?.bytes ?? 0) };
    throw new Error(message, { cause: error });
  }

  /** Writes as much as the write that failed, since a nearly full disk still takes a few bytes. */
  private async probe(bytes: number): Promise<void> {
    this.probing = true;
    try {
      await this.backend.set(PROBE_KEY, Buffer.alloc(bytes));
      await this.backend.delete(PROBE_KEY);
      this.fault = undefined;
      this.logger.info(`The ${this.type} store works again`);
    } catch {
      // The fault stands, and has been logged.
    } finally {
      this.probing = false;
    }
  }
}
