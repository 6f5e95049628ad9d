import { isBrokenCircuitError } from 'cockatiel';
import { z } from 'zod';
import { parsed } from '../../../config/parsed.js';
import { encodePath } from '../../../core/paths.js';
import { tryBuffering } from '../../proxy/body.js';
import { ClientLeftError } from '../../proxy/cancellation.js';
import type { Exchange } from '../../proxy/exchange.js';
import { GatewayError } from '../../proxy/gateway-error.js';
import { discard, reply, type Reply } from '../../proxy/reply.js';
import { headerName, httpStatus, text } from '../arguments.js';
import type { BuildContext } from '../component.js';
import { defineFilter, type FilterFactory, type Next } from '../filter.js';
import { createPolicy } from './breaker-policy.js';
import { hystrixSettings, resilience4jSettings, type BreakerSettings } from './breaker-settings.js';
import { javaClassesOf, javaMessageOf } from './java-exceptions.js';
import { headerBytes, urlTemplate } from './template.js';

/** A failure that the breaker itself declares, with the exception that Spring has for it. */
class BreakerError extends GatewayError {
  constructor(
    status: number,
    message: string,
    readonly javaClass: string,
  ) {
    super(status, message);
  }
}

const timedOut = (): Error =>
  new BreakerError(504, 'The service took too long to answer', 'java.util.concurrent.TimeoutException');

const circuitOpen = (): Error =>
  new BreakerError(
    503,
    'The service is failing, so calls to it are paused',
    'io.github.resilience4j.circuitbreaker.CallNotPermittedException',
  );

const failingStatus = (status: number): Error =>
  new BreakerError(
    status,
    `The service answered ${status}`,
    'org.springframework.cloud.gateway.filter.factory.SpringCloudCircuitBreakerFilterFactory$CircuitBreakerStatusCodeException',
  );

/** A refused request says nothing about the service, and must not let one client open the circuit for all. */
const isFailure = (error: Error): boolean =>
  error instanceof BreakerError || !(error instanceof GatewayError && error.status < 500);

/** The key in `exchange.attributes` of the error that led to a fallback. */
const fallbackCause = Symbol('fallback cause');

function withTimeLimit(exchange: Exchange, next: Next, limit: number): Promise<Reply> {
  const attempt = exchange.fork();
  if (limit === Infinity) return next(attempt);
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      const error = timedOut();
      attempt.cancellation.cancel(error);
      reject(error);
    }, limit);
    next(attempt)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

const breakerArgs = z.object({
  name: text.optional(),
  fallbackUri: parsed((uri) => {
    const path = /^forward:(?:\/\/(?=\/))?(\/[^?]*)/.exec(uri)?.[1];
    if (path === undefined) throw new Error(`expected forward:/path, but found "${uri}"`);
    return path;
  }).optional(),
  statusCodes: z.array(httpStatus).default([]),
  resumeWithoutError: z.boolean().default(false),
});

function breakerFilter(
  filterName: string,
  readSettings: (name: string, context: BuildContext) => BreakerSettings,
): FilterFactory<z.output<typeof breakerArgs>> {
  return defineFilter({
    name: filterName,
    shortcut: ['name'],
    args: breakerArgs,
    create({ name, fallbackUri, statusCodes, resumeWithoutError }, context) {
      const breakerName = name ?? context.route.id;
      const settings = readSettings(breakerName, context);
      const policy = context.keep(`breaker ${breakerName} ${JSON.stringify(settings)}`, () =>
        createPolicy(settings, isFailure),
      );
      const fallbackPath = fallbackUri === undefined ? undefined : urlTemplate(fallbackUri, encodePath);

      async function call(exchange: Exchange, next: Next): Promise<Reply> {
        const answer = await withTimeLimit(exchange, next, settings.timeLimit);
        if (!statusCodes.includes(answer.status)) return answer;
        discard(answer);
        throw failingStatus(answer.status);
      }

      return {
        forwardsTo: fallbackUri,
        async around(exchange, next) {
          const isReplayable =
            fallbackPath && (await tryBuffering(exchange, context.settings.limits.bufferedBody));
          try {
            return await policy.execute(() => call(exchange, next));
          } catch (caught) {
            if (caught instanceof ClientLeftError) throw caught;
            const error = isBrokenCircuitError(caught) ? circuitOpen() : caught;
            if (!fallbackPath) {
              if (resumeWithoutError && !(error instanceof BreakerError)) return reply(200);
              throw error;
            }
            if (!isReplayable) {
              exchange.body = undefined;
              exchange.headers.delete('Content-Length');
            }
            exchange.attributes.set(fallbackCause, error);
            return context.forward(exchange, fallbackPath(exchange));
          }
        },
      };
    },
  });
}

export const circuitBreaker = breakerFilter('CircuitBreaker', resilience4jSettings);
export const hystrix = breakerFilter('Hystrix', hystrixSettings);

export const fallbackHeaders = defineFilter({
  name: 'FallbackHeaders',
  args: z.object({
    executionExceptionTypeHeaderName: headerName.default('Execution-Exception-Type'),
    executionExceptionMessageHeaderName: headerName.default('Execution-Exception-Message'),
    rootCauseExceptionTypeHeaderName: headerName.default('Root-Cause-Exception-Type'),
    rootCauseExceptionMessageHeaderName: headerName.default('Root-Cause-Exception-Message'),
  }),
  create: (names) => ({
    request({ attributes, headers }) {
      const error = attributes.get(fallbackCause);
      if (error === undefined) return;
      const type = error instanceof BreakerError ? error.javaClass : javaClassesOf(error)[0]!;
      const message = headerBytes(javaMessageOf(error).replace(/\p{Cc}/gu, ' '));
      headers.set(names.executionExceptionTypeHeaderName, type);
      headers.set(names.executionExceptionMessageHeaderName, message);
      headers.set(names.rootCauseExceptionTypeHeaderName, type);
      headers.set(names.rootCauseExceptionMessageHeaderName, message);
    },
  }),
});
