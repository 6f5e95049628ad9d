/**
 * A check's place among those that may run at once. It is given back early if the service keeps the check
 * waiting, so that services which hang cannot hold up the others.
 */
export class Slot {
  #timer: NodeJS.Timeout | undefined;
  #tasks = 0;
  #waitingSince: number | undefined;
  #isHeld = true;

  constructor(
    private readonly maxWait: number,
    private readonly onRelease: () => void,
  ) {
    this.#wait();
  }

  /** For how many milliseconds the check has had nothing to do but wait for the service. */
  get waited(): number {
    return this.#waitingSince === undefined ? 0 : performance.now() - this.#waitingSince;
  }

  /** Time spent on the gateway's own work does not count against the service. */
  async working<Result>(work: Promise<Result>): Promise<Result> {
    this.#tasks++;
    this.#waitingSince = undefined;
    clearTimeout(this.#timer);
    try {
      return await work;
    } finally {
      if (--this.#tasks === 0) this.#wait();
    }
  }

  release(): void {
    clearTimeout(this.#timer);
    if (!this.#isHeld) return;
    this.#isHeld = false;
    this.onRelease();
  }

  #wait(): void {
    this.#waitingSince = performance.now();
    if (this.#isHeld) this.#timer = setTimeout(() => this.release(), this.maxWait).unref();
  }
}
