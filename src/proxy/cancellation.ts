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
    this.onCancel((reason) => child.cancel(reason));
    return child;
  }
}
