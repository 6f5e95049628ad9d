import { setMaxListeners } from 'node:events';
import type { Logger } from 'pino';
import type { Health } from '../../config/health.js';
import { repeat } from '../../net/repeat.js';
import type { Instance } from './instance.js';
import type { Listing, Reader } from './registry.js';

interface FollowerOptions {
  name: string;
  reader: Reader;
  /** What serves until the first read succeeds. */
  known: readonly Instance[];
  maxBackoff: number;
  onRead: () => void;
  logger: Logger;
}

/**
 * A registry that has restarted is empty until its clients renew. For this many reads after an
 * outage, a service that it does not list at all keeps its last known instances.
 */
const readsOfGrace = 3;

/** Keeps reading one registry, and holds the last instances that it listed. */
export class Follower {
  instances: readonly Instance[];
  /** Resolves when the first read has succeeded or failed. */
  readonly firstAttempt: Promise<void>;
  readonly #stop = new AbortController();
  #failure: string | undefined = 'not read yet';
  #details: Listing['details'];
  #warning: string | undefined;
  #lastRead: Date | undefined;
  #graceLeft = 0;

  constructor({ name, reader, known, maxBackoff, onRead, logger }: FollowerOptions) {
    this.instances = known;
    const { signal } = this.#stop;
    setMaxListeners(0, signal);
    this.firstAttempt = new Promise((resolve) => {
      void repeat({
        activity: `Reading ${name}`,
        run: async () => {
          const listing = await reader.read(signal);
          if (listing.warning && listing.warning !== this.#warning) logger.warn(listing.warning);
          this.#accept(listing);
          onRead();
        },
        wait: () => reader.nextRead(signal),
        onOutcome: (failure) => {
          this.#failure = failure;
          if (failure) this.#graceLeft = readsOfGrace;
          resolve();
        },
        maxBackoff,
        logger,
        signal,
      }).then(resolve);
    });
  }

  health(): Health {
    const details = {
      ...this.#details,
      services: new Set(this.instances.map(({ serviceId }) => serviceId)).size,
      instances: this.instances.length,
      lastRead: this.#lastRead?.toISOString(),
      warning: this.#warning,
      error: this.#failure,
    };
    return { status: this.#failure ? 'DOWN' : 'UP', details };
  }

  close(): void {
    this.#stop.abort();
  }

  #accept({ instances, details, warning }: Listing): void {
    const listed = new Set(instances.map(({ serviceId }) => serviceId));
    const spared =
      this.#graceLeft > 0 ? this.instances.filter(({ serviceId }) => !listed.has(serviceId)) : [];
    this.instances = [...instances, ...spared];
    this.#graceLeft = Math.max(this.#graceLeft - 1, 0);
    this.#details = details;
    this.#warning = warning;
    this.#lastRead = new Date();
  }
}
