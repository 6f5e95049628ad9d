import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { messageOf } from '../../../core/errors.js';
import type { TokenBuckets } from './token-bucket.js';

/** Uses Redis's clock, so that replicas need not agree on the time. */
const takeTokens = `
  local rate, capacity, cost = tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3])
  local second = tonumber(redis.call('TIME')[1])
  local last = redis.call('MGET', KEYS[1], KEYS[2])
  local idle = math.max(0, second - (tonumber(last[2]) or 0))
  local tokens = math.min(capacity, (tonumber(last[1]) or capacity) + idle * rate)
  local allowed = 0
  if tokens >= cost then allowed, tokens = 1, tokens - cost end
  local life = math.max(1, math.floor(2 * capacity / rate))
  redis.call('SET', KEYS[1], tokens, 'EX', life)
  redis.call('SET', KEYS[2], second, 'EX', life)
  return { allowed, tokens }`;

/** Under the keys of Spring Cloud Gateway 4.2 and later, so that both can count together during a move. */
export function redisBuckets(connect: () => Promise<Redis>, logger: Logger): TokenBuckets {
  let isFailing = false;
  return {
    async take(key, { replenishRate, burstCapacity, requestedTokens }) {
      const keys = ['tokens', 'timestamp'].map((part) => `request_rate_limiter.{${key}}.${part}`);
      try {
        const redis = await connect();
        const result = await redis.eval(
          takeTokens,
          2,
          ...keys,
          replenishRate,
          burstCapacity,
          requestedTokens,
        );
        const [allowed, remaining] = result as [number, number];
        if (isFailing) logger.info('Rate limits are counted again');
        isFailing = false;
        return { isAllowed: allowed === 1, remaining };
      } catch (error) {
        if (!isFailing)
          logger.error(`Rate limits cannot be counted, so every request passes: ${messageOf(error)}`);
        isFailing = true;
        // As in Spring, a limiter that is down does not take the traffic down with it.
        return { isAllowed: true, remaining: -1 };
      }
    },
  };
}
