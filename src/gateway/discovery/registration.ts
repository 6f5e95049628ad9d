import type { Logger } from 'pino';
import { messageOf } from '../../core/errors.js';
import { pause, repeat } from '../../net/repeat.js';
import type { Lease } from './registry.js';

/** Keeps the gateway listed in one registry. */
export class Registration {
  /** Why the last attempt to register or renew failed. */
  failure: string | undefined;
  readonly #stop = new AbortController();
  readonly #stopped: Promise<void>;
  #registered = false;

  constructor(
    private readonly name: string,
    private readonly lease: Lease,
    maxBackoff: number,
    private readonly logger: Logger,
  ) {
    const { signal } = this.#stop;
    this.#stopped = repeat({
      activity: `Registering with ${name}`,
      run: () => this.#keep(),
      wait: () => pause(lease.renewalInterval, signal),
      onOutcome: (failure) => (this.failure = failure),
      maxBackoff: Math.min(maxBackoff, lease.renewalInterval),
      logger,
      signal,
    });
  }

  async leave(): Promise<void> {
    this.#stop.abort();
    // A call still under way could land after the cancellation and undo it.
    await this.#stopped;
    if (!this.#registered) return;
    try {
      await this.lease.cancel();
      this.logger.info(`Left ${this.name}`);
    } catch (error) {
      this.logger.warn(
        `Could not leave ${this.name}, so the entry stays until it expires: ${messageOf(error)}`,
      );
    }
  }

  async #keep(): Promise<void> {
    if (this.#registered && (await this.lease.renew())) return;
    await this.lease.register();
    this.#registered = true;
    this.logger.info(`Registered with ${this.name}`);
  }
}
