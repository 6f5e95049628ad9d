/** For how many seconds an allowance can be saved up. */
const burstSeconds = 10;

/** A token bucket that starts full. */
export class Allowance {
  #used = 0;
  #at = 0;

  constructor(private readonly perSecond: () => number) {}

  /** The share of the bucket that is left, from 0 to 1. It is 0 unless a whole token is. */
  left(now: number): number {
    const rate = this.perSecond();
    this.#used = Math.max(0, this.#used - ((now - this.#at) / 1000) * rate);
    this.#at = now;
    const size = rate === 0 ? 0 : Math.max(1, rate * burstSeconds);
    return this.#used + 1 > size ? 0 : 1 - this.#used / size;
  }

  take(): void {
    this.#used++;
  }
}
