import { z } from 'zod';
import type { Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { duration } from '../units.js';

const webhook = z.strictObject({
  url: z.url({ protocol: /^https?$/, error: 'must be an http or https URL' }),
  headers: z.record(z.string(), z.string()).default({}),
  /** Of each attempt. */
  timeout: duration.default(10_000),
  retries: z.number().int().min(0).max(20).default(5),
  /** The pause before the first retry; later pauses grow. */
  retryDelay: duration.default(2_000),
});

const history = z.strictObject({
  enabled: z.boolean().default(true),
  /** For each service. The oldest go first. */
  maxVersions: z.number().int().min(2).default(50),
  /** How long a service must stay on an earlier version before that counts as a rollback. */
  settleTime: duration.default(300_000),
  webhook: webhook.optional(),
});

export type HistorySettings = z.output<typeof history>;
export type WebhookSettings = z.output<typeof webhook>;

export function readHistorySettings(properties: Properties, problems: Problem[]): HistorySettings {
  return properties.bind('gatefold.history', history, problems) ?? history.parse({});
}
