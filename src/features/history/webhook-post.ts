import type { WebhookSettings } from '../../config/settings/history.js';
import { messageOf } from '../../core/errors.js';
import { request } from '../../net/client.js';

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
  try {
    const { status } = await request({
      method: 'POST',
      url,
      headers: { ...headers, 'Idempotency-Key': body.id },
      body,
      timeout,
    });
    if (status < 300) return undefined;
    return { reason: `it answered ${status}`, isFinal: status < 500 && status !== 408 && status !== 429 };
  } catch (error) {
    return { reason: messageOf(error), isFinal: false };
  }
}
