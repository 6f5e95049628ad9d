import { LRUCache } from 'lru-cache';
import type { WorkerPool } from '../../catalog/worker-pool.js';
import type { Exchange } from '../../gateway/proxy/exchange.js';
import type { EnvelopeRule } from '../../openapi/envelope.js';
import type { BodyWriter } from '../../openapi/mock/echo.js';
import type { MockReply, Preference } from '../../openapi/mock/reply.js';
import type { answerMockCall, MockCall } from './mock-task.js';
import type { FoundOperation } from './operation-finder.js';
import type { MockRefusal, RequestCheck } from './request-check.js';

export type MockOutcome = { reply: MockReply } | { refusal: MockRefusal };

/** A larger body is checked in a worker. */
export const largestQuickBody = 16 * 1024;

/** A page may make many calls at once, and most take a worker less than a millisecond. */
const maxWaiting = 512;

/**
 * A worker reads the document and makes each reply. The way there and back costs more than all the rest, so a
 * small request to an operation with plain schemas is checked here, and answered with the reply that was kept.
 */
export class MockAnswers {
  readonly #checks = new LRUCache<string, { check?: RequestCheck }>({ max: 500 });
  readonly #replies = new LRUCache<string, MockReply & { write?: BodyWriter }>({
    maxSize: 8 * 1024 ** 2,
    sizeCalculation: ({ body = '', template = [] }, key) =>
      body.length + key.length + 500 * (1 + template.length),
  });

  constructor(
    private readonly workers: WorkerPool,
    private readonly envelope: EnvelopeRule,
  ) {}

  /** `exchange.body` has been read. `path` is counted from the hub's root. */
  async outcomeOf(
    found: FoundOperation,
    exchange: Exchange,
    path: string,
    preference: Preference,
  ): Promise<MockOutcome> {
    const { document, operation, variables } = found;
    const body = exchange.body as Buffer | undefined;
    const operationKey = `${document.etag} ${operation.method} ${operation.path}`;
    const replyKey = operationKey + JSON.stringify(preference);
    const known = this.#checks.get(operationKey);
    const kept = this.#replies.get(replyKey);
    const filled = ({ status, headers, body, write }: NonNullable<typeof kept>): MockOutcome => {
      const echoed = write?.((location, name) =>
        location === 'path' ? variables[name] : exchange.queryValues(name)[0],
      );
      return { reply: { status, headers, body: echoed ?? body } };
    };
    if (known?.check && kept && (body?.length ?? 0) <= largestQuickBody) {
      const refusal = await known.check(exchange, variables, body);
      return refusal ? { refusal } : filled(kept);
    }

    const call: MockCall = {
      etag: document.etag,
      method: exchange.method,
      url: path + exchange.query,
      headers: exchange.headers.raw,
      // A small Buffer is a view of a larger one, all of which would be copied to the other thread.
      body: body && new Uint8Array(body),
      preference: kept ? undefined : preference,
      envelope: this.envelope,
      wantsExcerpt: !known,
    };
    const left = new AbortController();
    exchange.cancellation.onCancel((reason) => left.abort(reason));
    const run = (input: MockCall): ReturnType<typeof answerMockCall> =>
      this.workers.run<typeof answerMockCall>('features/mock/mock-task.js', 'answerMockCall', input, {
        signal: left.signal,
        maxWaiting,
      });
    const { reply, refusal, excerpt } =
      (await run(call)) ?? (await run({ ...call, gzip: (await document.packed()).gzip }))!;
    const { checkOfExcerpt, matches } = await import('./request-check.js');
    if (!known) this.#checks.set(operationKey, { check: excerpt ? checkOfExcerpt(excerpt) : undefined });
    if (!reply) return refusal ? { refusal } : filled(kept!);
    const { bodyWriter } = await import('../../openapi/mock/echo.js');
    const made = { ...reply, write: reply.template && bodyWriter(reply.template, matches) };
    this.#replies.set(replyKey, made);
    return filled(made);
  }
}
