import { Readable, type Duplex } from 'node:stream';
import type { Dispatcher } from 'undici';
import type { Cancellation } from './cancellation.js';
import { HeaderList } from './header-list.js';
import { dropConnectionOptions } from './hop-by-hop.js';
import type { Reply } from './reply.js';
import { classifyFailure, UpstreamError } from './upstream-error.js';

const settled = Promise.resolve();

/**
 * Turns undici's callbacks for one request into a `Reply`. It uses the raw-header callbacks, which
 * keep the spelling and order of headers and parse nothing.
 *
 * The reply is handed over a microtask after its head. By then a small body has arrived whole, and
 * goes on as a Buffer with no stream made for it.
 */
export class UpstreamCall implements Dispatcher.DispatchHandler {
  readonly reply: Promise<Reply>;
  #resolve!: (reply: Reply) => void;
  #reject!: (error: Error) => void;
  #abort: ((error: Error) => void) | undefined;
  #timer: NodeJS.Timeout | undefined;
  #failure: Error | undefined;
  #chunks: Buffer[] = [];
  #stream: Readable | undefined;
  #isComplete = false;

  constructor(
    readonly hopByHop: ReadonlySet<string>,
    cancellation: Cancellation,
    responseTimeout: number | undefined,
  ) {
    this.reply = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
    if (responseTimeout !== undefined) {
      this.#timer = setTimeout(() => this.#fail(new UpstreamError('response-timeout')), responseTimeout);
    }
    cancellation.onCancel((reason) => this.#fail(reason));
  }

  onConnect(abort: (error: Error) => void): void {
    this.#abort = abort;
    if (this.#failure) abort(this.#failure);
  }

  onHeaders(status: number, rawHeaders: Buffer[], resume: () => void): boolean {
    if (status < 200) return true;
    clearTimeout(this.#timer);
    const headers = this.#endToEnd(rawHeaders);
    void settled.then(() => {
      if (!this.#failure) this.#resolve({ status, headers, body: this.#body(resume) });
    });
    return true;
  }

  onUpgrade(status: number, rawHeaders: Buffer[] | string[] | null, tunnel: Duplex): void {
    this.onComplete();
    tunnel.on('error', () => tunnel.destroy());
    this.#resolve({ status, headers: this.#endToEnd(rawHeaders ?? []), tunnel });
  }

  onData(chunk: Buffer): boolean {
    if (this.#stream) return this.#stream.push(chunk);
    this.#chunks.push(chunk);
    return true;
  }

  onComplete(): void {
    clearTimeout(this.#timer);
    this.#isComplete = true;
    this.#stream?.push(null);
  }

  onError(error: Error): void {
    if (!this.#failure) this.#fail(classifyFailure(error, this.#abort !== undefined));
  }

  #fail(error: Error): void {
    if (this.#failure || this.#isComplete) return;
    this.#failure = error;
    clearTimeout(this.#timer);
    this.#abort?.(error);
    if (this.#stream) this.#stream.destroy(error);
    else this.#reject(error);
  }

  #endToEnd(rawHeaders: readonly (Buffer | string)[]): HeaderList {
    const headers = new HeaderList(rawHeaders.map((part) => part.toString('latin1')));
    dropConnectionOptions(headers);
    headers.deleteWhere((name) => this.hopByHop.has(name.toLowerCase()));
    return headers;
  }

  #body(resume: () => void): Buffer | Readable {
    const chunks = this.#chunks.splice(0);
    if (this.#isComplete) return chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks);

    this.#stream = new Readable({
      highWaterMark: 64 * 1024,
      read: resume,
      destroy: (error, done) => {
        if (!this.#isComplete) this.#fail(error ?? new Error('The reply is no longer wanted'));
        done(error);
      },
    });
    // It may fail while a filter still holds it. Whoever reads it later finds it destroyed.
    this.#stream.on('error', () => {});
    for (const chunk of chunks) this.#stream.push(chunk);
    return this.#stream;
  }
}
