import type { Readable } from 'node:stream';
import { GatewayError } from './gateway-error.js';

/** The client closed its connection before the reply was complete. The status is nginx's, and shows only in logs. */
export class ClientLeftError extends GatewayError {
  constructor() {
    super(499, 'The client closed the connection');
  }
}

/** Says that a request is no longer wanted. An AbortController would cost several microseconds a request. */
export class Cancellation {
  reason: Error | undefined;
  #listeners: ((reason: Error) => void)[] = [];
  #root: Cancellation = this;
  #held: Readable[] | undefined;

  /** Calls `listener` on cancellation, or at once if that has already happened. */
  onCancel(listener: (reason: Error) => void): void {
    if (this.reason) listener(this.reason);
    else this.#listeners.push(listener);
  }

  cancel(reason: Error): void {
    if (this.reason) return;
    this.reason = reason;
    for (const listener of this.#listeners.splice(0)) listener(reason);
  }

  /** One that follows this one, and can also be cancelled alone. */
  child(): Cancellation {
    const child = new Cancellation();
    child.#root = this.#root;
    this.onCancel((reason) => child.cancel(reason));
    return child;
  }

  /** Notes a service's stream, which keeps a connection open until it is read or destroyed. */
  hold(stream: Readable): void {
    (this.#root.#held ??= []).push(stream);
  }

  /** For when the client has its answer: lets go of the streams that a filter has dropped, and is not iterating. */
  release(): void {
    if (!this.#held) return;
    for (const stream of this.#held.splice(0)) if (stream.listenerCount('readable') === 0) stream.destroy();
  }
}
