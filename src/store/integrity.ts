import type { Logger } from 'pino';
import type { Health } from '../config/health.js';

/** A loss is over in a moment. Health shows it for this long, so that no monitor misses it. */
const LOSS_SHOWN_MILLIS = 3_600_000;

/** What a store that answers has lost, or holds in a damaged form. It tells the log and health. */
export class Integrity {
  readonly #damaged = new Set<string>();
  readonly #lost = new Set<string>();
  readonly #listeners: (() => void)[] = [];
  #loss?: { error: string; lostAt: string; until: number };

  constructor(private readonly logger: Logger) {}

  /** For those who hold something that they can write back. */
  onEmptied(listener: () => void): void {
    this.#listeners.push(listener);
  }

  noteEmptied(): void {
    this.logger.error(
      'The store was emptied or replaced. Routes, history and documents are written back as far as this process holds them; ' +
        'sessions and traffic counts are gone. Give Redis persistence and no eviction, or keep the data folder on a lasting volume',
    );
    this.#noteLoss('the store was emptied');
    for (const listener of this.#listeners) listener();
  }

  /** @param outcome Ends the sentence, such as "it was written back". */
  noteLost(key: string, outcome: string): void {
    // A damaged entry may be read many times before it is replaced.
    if (!this.#recentLoss()) this.#lost.clear();
    if (this.#lost.has(key + outcome)) return;
    this.#lost.add(key + outcome);
    this.logger.error({ key }, `The store's entry "${key}" was lost or damaged; ${outcome}`);
    // The entries of an emptied store are found missing one by one, and the first cause says more.
    this.#noteLoss(this.#recentLoss()?.error ?? 'an entry was lost or damaged');
  }

  /** It stands until `noteWhole`. */
  noteDamaged(key: string, message: string): void {
    if (!this.#damaged.has(key)) this.logger.error({ key }, message);
    this.#damaged.add(key);
  }

  noteWhole(key: string): void {
    this.#damaged.delete(key);
  }

  /** It names no key, since a key may name a service that is hidden. */
  health(): Health {
    if (this.#damaged.size > 0)
      return { status: 'DOWN', details: { error: 'an entry is damaged; the log names it' } };
    const { error } = this.#recentLoss() ?? {};
    const details = this.#loss && { ...(error && { error }), lostAt: this.#loss.lostAt };
    return { status: error ? 'DOWN' : 'UP', details };
  }

  #recentLoss(): { error: string } | undefined {
    return this.#loss && performance.now() < this.#loss.until ? this.#loss : undefined;
  }

  #noteLoss(error: string): void {
    this.#loss = { error, lostAt: new Date().toISOString(), until: performance.now() + LOSS_SHOWN_MILLIS };
  }
}
