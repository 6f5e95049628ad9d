import { createParser, type EventSourceMessage } from 'eventsource-parser';
import { messageOf } from '../../core/errors.js';
import { essenceOf } from '../../openapi/model/media-type.js';
import type { NamedText } from '../../openapi/request/api-request.js';
import { relayHeaders } from '../../web/api/relay.js';
import type { Answer } from '../try/transport.js';
import { contentOf, previewBytes, type Content } from './content.js';
import { decodeByteString } from './decoding.js';
import { fileNameOf } from './file-name.js';

export interface ServerEvent extends EventSourceMessage {
  /** Counted from 1. */
  number: number;
  millis: number;
}

/** As much of a reply as has arrived. */
export interface Reply {
  status: number;
  headers: NamedText[];
  redirectedTo?: string;
  /** Where a redirect that was not followed leads, as a whole URL. */
  location?: string;
  /** It was made from the document, and no service has seen the request. */
  isMock: boolean;
  /** The gateway held the request back, because it would have gone to another service than its operation's. */
  isOtherService: boolean;
  contentType: string;
  fileName: string;
  bytes: Blob;
  /** Undefined while there are no bytes. */
  content?: Content;
  /** The latest events, if it is an event stream. */
  events?: ServerEvent[];
}

export interface Outcome {
  state: 'open' | 'done' | 'stopped' | 'failed';
  startedAt: number;
  millis: number;
  reply?: Reply;
  /** Why no reply came. */
  error?: string;
}

const mostEvents = 500;
const reportMillis = 80;

/** Gathers a body, and describes what there is of it so far. */
class Collector {
  #bytes = new Blob();
  #fresh: Uint8Array<ArrayBuffer>[] = [];
  readonly #start = new Uint8Array(previewBytes);
  #size = 0;
  readonly #events: ServerEvent[] = [];
  readonly #feed?: (chunk: Uint8Array) => void;

  constructor(
    private readonly answer: Answer,
    private readonly url: string,
    elapsed: () => number,
  ) {
    if (essenceOf(this.#header('content-type')) !== 'text/event-stream') return;
    const decoder = new TextDecoder();
    let count = 0;
    const parser = createParser({
      onEvent: (event) => this.#events.push({ ...event, number: ++count, millis: elapsed() }),
    });
    this.#feed = (chunk) => parser.feed(decoder.decode(chunk, { stream: true }));
  }

  add(chunk: Uint8Array<ArrayBuffer>): void {
    if (this.#size < previewBytes) this.#start.set(chunk.subarray(0, previewBytes - this.#size), this.#size);
    this.#size += chunk.length;
    this.#fresh.push(chunk);
    this.#feed?.(chunk);
    this.#events.splice(0, this.#events.length - mostEvents);
  }

  reply(isWhole: boolean): Reply {
    const { status, headers, redirectedTo } = this.answer;
    const [contentType, disposition] = [this.#header('content-type'), this.#header('content-disposition')];
    const isCut = !isWhole || this.#size > previewBytes;
    this.#bytes = new Blob([this.#bytes, ...this.#fresh.splice(0)]);
    return {
      status,
      headers: headers.map(([name, value]) => [name, decodeByteString(value)]),
      redirectedTo,
      location: status >= 300 && status < 400 ? this.#location() : undefined,
      isMock: this.#header('x-gatefold-mock') !== '',
      isOtherService: status === 409 && this.#header(relayHeaders.service) !== '',
      contentType,
      fileName: fileNameOf(disposition, this.url, essenceOf(contentType)),
      bytes: this.#bytes,
      content:
        this.#size > 0
          ? contentOf(this.#start.subarray(0, this.#size), isCut, contentType, disposition)
          : undefined,
      events: this.#feed && [...this.#events],
    };
  }

  #location(): string | undefined {
    const written = decodeByteString(this.#header('location'));
    const from = this.answer.redirectedTo ?? this.url;
    return written && URL.canParse(written, from) ? new URL(written, from).href : undefined;
  }

  #header(name: string): string {
    return this.answer.headers.find(([other]) => other === name)?.[1] ?? '';
  }
}

/** Reads a reply to its end, reporting as it goes. Never rejects, and keeps what came before a failure. */
export async function receive(
  pending: Promise<Answer>,
  { url, signal }: { url: string; signal: AbortSignal },
  report: (outcome: Outcome) => void,
): Promise<Outcome> {
  const startedAt = performance.now();
  const elapsed = (): number => performance.now() - startedAt;
  let collector: Collector | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  function reach(state: Outcome['state'], error?: string): Outcome {
    clearTimeout(timer);
    timer = undefined;
    const outcome = {
      state,
      startedAt,
      millis: elapsed(),
      reply: collector?.reply(state === 'done'),
      error,
    };
    report(outcome);
    return outcome;
  }
  const reportSoon = (): void => void (timer ??= setTimeout(() => reach('open'), reportMillis));

  reach('open');
  try {
    const answer = await pending;
    collector = new Collector(answer, url, elapsed);
    const reader = answer.body?.getReader();
    for (;;) {
      reportSoon();
      const chunk = (await reader?.read())?.value;
      if (!chunk) return reach('done');
      collector.add(chunk);
    }
  } catch (error) {
    return signal.aborted ? reach('stopped') : reach('failed', collector ? undefined : messageOf(error));
  }
}
