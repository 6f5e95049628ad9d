import { LRUCache } from 'lru-cache';
import type { TokenBuckets } from './token-bucket.js';

/** Callers choose the keys, so memory is bounded: beyond this, the longest idle bucket starts afresh. */
const mostBytes = 32 * 1024 ** 2;
const bytesPerBucket = 200;

/** Its seconds begin with the wall clock's, as those of Redis do, but it is never set back. */
const steadyTime = (): number => performance.timeOrigin + performance.now();

export function memoryBuckets(now: () => number = steadyTime): TokenBuckets {
  const buckets = new LRUCache<string, { tokens: number; second: number }>({
    maxSize: mostBytes,
    sizeCalculation: (_, key) => bytesPerBucket + key.length,
  });

  return {
    take(key, { replenishRate, burstCapacity, requestedTokens }) {
      const second = Math.floor(now() / 1000);
      const last = buckets.get(key) ?? { tokens: burstCapacity, second };
      const available = Math.min(
        burstCapacity,
        last.tokens + Math.max(0, second - last.second) * replenishRate,
      );
      const isAllowed = available >= requestedTokens;
      const tokens = isAllowed ? available - requestedTokens : available;
      buckets.set(key, { tokens, second });
      return { isAllowed, remaining: tokens };
    },
  };
}
