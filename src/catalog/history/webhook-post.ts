import type { Readable } from 'node:stream';
import { messageOf } from '../../config/problem.js';
import type { WebhookSettings } from '../../config/settings/history.js';

export interface PostFailure {
  /** Never holds the URL, which is often a secret. */
  reason: string;
  /** The receiver has refused the post itself, so it is no use sending it again. */
  isFinal: boolean;
}

/** One attempt. `id` is the same for each attempt, so that a receiver can drop a repeat. */
export async function postWebhook(
  { url, headers, timeout }: WebhookSettings,
  body: { id: string },
): Promise<PostFailure | undefined> {
  const { default: axios } = await import('axios');
  const signal = AbortSignal.timeout(timeout);
  try {
    const { status, data } = await axios.post<Readable>(url, body, {
      headers: { ...headers, 'Idempotency-Key': body.id },
      signal,
      proxy: false,
      maxRedirects: 0,
      responseType: 'stream',
      validateStatus: null,
    });
    data.destroy();
    if (status < 300) return undefined;
    return { reason: `it answered ${status}`, isFinal: status < 500 && status !== 408 && status !== 429 };
  } catch (error) {
    return { reason: signal.aborted ? `no answer within ${timeout} ms` : messageOf(error), isFinal: false };
  }
}
