import pLimit, { type LimitFunction } from 'p-limit';
import { BudgetError } from './worker-pool.js';

/** Bounds the memory of one kind of work: a few run at once, some more wait, and the rest are refused. */
export class Gate {
  readonly #limit: LimitFunction;
  readonly #places: number;

  /** @param work Its name in a refusal, such as "searches". */
  constructor(
    private readonly work: string,
    { running, waiting }: { running: number; waiting: number },
  ) {
    this.#limit = pLimit(running);
    this.#places = running + waiting;
  }

  /** Throws what `run` would reject with, for a caller that must know before it begins its reply. */
  checkRoom(): void {
    if (this.#limit.activeCount + this.#limit.pendingCount < this.#places) return;
    throw new BudgetError('queue', `Too many ${this.work} are waiting. Try again in a moment`);
  }

  /** The task does not begin if `signal` aborts while it waits. */
  async run<Result>(task: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    this.checkRoom();
    return this.#limit(() => {
      signal?.throwIfAborted();
      return task();
    });
  }
}
