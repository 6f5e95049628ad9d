import { z } from 'zod';
import { duration } from '../../../config/units.js';
import type { BuildContext } from '../component.js';

export interface BreakerSettings {
  /** The time allowed for the head of the response. */
  timeLimit: number;
  /** A percentage of the calls in the window. */
  failureRate: number;
  /** The last so many calls, or so many seconds. */
  window: { size: number; unit: 'calls' | 'seconds' };
  minimumCalls: number;
  openFor: number;
}

const count = z.number().int().min(1);

const circuitSchema = z.object({
  failureRateThreshold: z.number().gt(0).max(100).default(50),
  slidingWindowType: z.enum(['COUNT_BASED', 'TIME_BASED']).default('COUNT_BASED'),
  slidingWindowSize: count.default(100),
  minimumNumberOfCalls: count.default(100),
  waitDurationInOpenState: duration.default(60_000),
});

/** From `resilience4j.*`: the defaults, then the instance's `base-config`, then the instance itself. */
export function resilience4jSettings(name: string, { properties, problems }: BuildContext): BreakerSettings {
  function read<T>(part: string, schema: z.ZodType<T>): T {
    const section = properties.at(`resilience4j.${part}`);
    const base = section.text(`instances.${name}.base-config`) ?? name;
    const merged = section.atAny(['configs.default', `configs.${base}`, `instances.${name}`]);
    return merged.bind('', schema, problems) ?? schema.parse({});
  }
  const circuit = read('circuitbreaker', circuitSchema);
  const { timeoutDuration } = read('timelimiter', z.object({ timeoutDuration: duration.default(1000) }));
  const unlimited =
    properties.text('spring.cloud.circuitbreaker.resilience4j.disable-time-limiter') === 'true';
  return {
    timeLimit: unlimited ? Infinity : timeoutDuration,
    failureRate: circuit.failureRateThreshold,
    window: {
      size: circuit.slidingWindowSize,
      unit: circuit.slidingWindowType === 'TIME_BASED' ? 'seconds' : 'calls',
    },
    minimumCalls: circuit.minimumNumberOfCalls,
    openFor: circuit.waitDurationInOpenState,
  };
}

/** From `hystrix.command.*`: the default command, then the named one. */
export function hystrixSettings(name: string, { properties, problems }: BuildContext): BreakerSettings {
  const command = properties.at('hystrix.command').atAny(['default', name]);
  const read = (key: string, fallback: number): number =>
    command.bind(key, count.optional(), problems) ?? fallback;
  const unlimited = command.text('execution.timeout.enabled') === 'false';
  return {
    timeLimit: unlimited ? Infinity : read('execution.isolation.thread.timeoutInMilliseconds', 1000),
    failureRate: Math.min(100, read('circuitBreaker.errorThresholdPercentage', 50)),
    window: { size: read('metrics.rollingStats.timeInMilliseconds', 10_000) / 1000, unit: 'seconds' },
    minimumCalls: read('circuitBreaker.requestVolumeThreshold', 20),
    openFor: read('circuitBreaker.sleepWindowInMilliseconds', 5000),
  };
}
