import { setTimeout as pause } from 'node:timers/promises';
import type { Tracker } from './tracker.js';

const longestGap = 100;
/** A search that finds nothing tries every place, and a service without a document seldom gains one. */
const undocumentedIntervals = 10;

/** The background fetches. Those of one sweep start one by one, since hundreds at once would hold up traffic. */
export class Sweeps {
  #interval = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly trackers: () => Tracker[]) {}

  get isOn(): boolean {
    return this.#interval > 0;
  }

  /** Zero stops them. */
  every(interval: number): void {
    if (interval === this.#interval) return;
    this.#interval = interval;
    clearInterval(this.#timer);
    if (!this.isOn) return;
    this.#timer = setInterval(() => void this.#sweep(interval), Math.min(interval, 2 ** 31 - 1)).unref();
  }

  async #sweep(interval: number): Promise<void> {
    const trackers = this.trackers();
    const gap = Math.min(longestGap, interval / trackers.length);
    for (const tracker of trackers) {
      if (interval !== this.#interval) return;
      const intervals = tracker.isUndocumented ? undocumentedIntervals : 1;
      void tracker.fetch((intervals - 0.5) * interval);
      await pause(gap, undefined, { ref: false });
    }
  }
}
