import type { Health } from '../config/health.js';
import type { Integrity } from './integrity.js';

/** Durable state, shared by all workers and, on Redis, all replicas. Keys are any text, such as `history/orders`. */
export interface Store {
  get(key: string): Promise<Buffer | undefined>;
  /** Replaces the value as a whole: a crash leaves either the old value or the new one. */
  set(key: string, value: Buffer): Promise<void>;
  /**
   * Reads, changes and writes a value with no other process in between. `change` may be called more
   * than once; returning `undefined` leaves the value alone.
   */
  update(key: string, change: (current: Buffer | undefined) => Buffer | undefined): Promise<void>;
  delete(key: string): Promise<void>;
  health(): Health;
  readonly integrity: Integrity;
}
