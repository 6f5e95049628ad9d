import { setTimeout as pause } from 'node:timers/promises';
import { z } from 'zod';
import { duration } from '../../../config/units.js';
import { bufferRequest } from '../../proxy/body.js';
import { discard } from '../../proxy/reply.js';
import { httpMethod, httpStatus, text } from '../arguments.js';
import { defineFilter } from '../filter.js';
import { javaClassesOf, knownExceptions } from './java-exceptions.js';

const seriesNames = ['INFORMATIONAL', 'SUCCESSFUL', 'REDIRECTION', 'CLIENT_ERROR', 'SERVER_ERROR'] as const;

const retrySchema = z.object({
  retries: z.number().int().min(1).default(3),
  statuses: z.array(httpStatus).default([]),
  series: z.array(z.enum(seriesNames)).default(['SERVER_ERROR']),
  methods: z.array(httpMethod).min(1).default(['GET']),
  exceptions: z
    .array(text)
    .default(['java.io.IOException', 'org.springframework.cloud.gateway.support.TimeoutException']),
  backoff: z
    .object({
      firstBackoff: duration.default(5),
      maxBackoff: duration.default(Infinity),
      factor: z.number().min(1).default(2),
      basedOnPreviousValue: z.boolean().default(true),
    })
    .optional(),
  jitter: z.object({ randomFactor: z.number().min(0).max(1).default(0.5) }).optional(),
  /** No retry starts later than this after the first attempt. */
  timeout: duration.default(Infinity),
});

/** The wait before a retry, counted from 0. */
function delayBefore(retry: number, { backoff, jitter }: z.output<typeof retrySchema>): number {
  if (!backoff) return 0;
  const spread = 1 + (jitter?.randomFactor ?? 0) * (2 * Math.random() - 1);
  return Math.min(backoff.firstBackoff * backoff.factor ** retry * spread, backoff.maxBackoff);
}

export const retry = defineFilter({
  name: 'Retry',
  shortcut: [
    'retries',
    'statuses',
    'methods',
    'backoff.firstBackoff',
    'backoff.maxBackoff',
    'backoff.factor',
    'backoff.basedOnPreviousValue',
    'jitter.randomFactor',
    'timeout',
  ],
  args: retrySchema,
  create(args, { settings, warn }) {
    for (const name of args.exceptions.filter((exception) => !knownExceptions.has(exception))) {
      warn(
        'unknown-exception',
        `no failure counts as ${name}. java.io.IOException covers failed connections.`,
      );
    }
    const hundreds = args.series.map((name) => seriesNames.indexOf(name) + 1);
    const retriesStatus = (status: number): boolean =>
      args.statuses.includes(status) || hundreds.includes(Math.floor(status / 100));
    const retriesError = (error: unknown): boolean =>
      javaClassesOf(error).some((name) => args.exceptions.includes(name));

    return {
      async around(exchange, next) {
        if (!args.methods.includes(exchange.method)) return next(exchange);
        await bufferRequest(exchange, settings.limits.bufferedBody);
        const deadline = performance.now() + args.timeout;

        for (let attempt = 0; ; attempt++) {
          const delay = delayBefore(attempt, args);
          const isLast = (): boolean =>
            attempt === args.retries ||
            performance.now() + delay > deadline ||
            exchange.cancellation.reason !== undefined;
          try {
            const reply = await next(exchange.fork());
            if (!retriesStatus(reply.status) || isLast()) return reply;
            discard(reply);
          } catch (error) {
            if (!retriesError(error) || isLast()) throw error;
          }
          if (delay > 0) await pause(delay);
        }
      },
    };
  },
});
