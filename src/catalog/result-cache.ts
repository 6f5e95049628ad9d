import { LRUCache } from 'lru-cache';

interface Pending<Result> {
  result: Promise<Result>;
  controller: AbortController;
  callers: number;
}

/** Results of heavy work. Each is made once however many ask at a time, and given up when the last of them leaves. */
export class ResultCache<Result extends object> {
  readonly #results: LRUCache<string, Result>;
  readonly #pending = new Map<string, Pending<Result>>();

  constructor(maxSize: number, sizeOf: (result: Result) => number) {
    this.#results = new LRUCache({ maxSize, sizeCalculation: (result, key) => sizeOf(result) + key.length });
  }

  /** @param signal Aborts when this caller no longer wants the result. */
  async get(
    key: string,
    make: (signal: AbortSignal) => Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Result> {
    const known = this.#results.get(key);
    if (known) return known;
    signal?.throwIfAborted();
    const pending = this.#pending.get(key) ?? this.#begin(key, make);
    pending.callers++;
    const leave = (): void => {
      if (--pending.callers > 0) return;
      this.#pending.delete(key);
      pending.controller.abort(signal?.reason);
    };
    signal?.addEventListener('abort', leave);
    return pending.result.finally(() => signal?.removeEventListener('abort', leave));
  }

  #begin(key: string, make: (signal: AbortSignal) => Promise<Result>): Pending<Result> {
    const controller = new AbortController();
    const result = make(controller.signal)
      .then((made) => (this.#results.set(key, made), made))
      .finally(() => controller.signal.aborted || this.#pending.delete(key));
    const pending = { result, controller, callers: 0 };
    this.#pending.set(key, pending);
    return pending;
  }
}
