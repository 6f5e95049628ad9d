import { memoryBuckets } from '../../../src/gateway/routing/rate-limit/memory-buckets.js';
import { redisBuckets } from '../../../src/gateway/routing/rate-limit/redis-buckets.js';
import { describeWith } from '../../support/needs.js';
import { startRedis } from '../../support/redis.js';
import { until } from '../../support/until.js';

/** Three calls, and then none for over a quarter of an hour. */
const slow = { replenishRate: 1, burstCapacity: 3000, requestedTokens: 1000 };

function actLikeTokenBuckets(open) {
  test('a bucket starts full, and each key has its own', async () => {
    const buckets = open();
    const verdicts = [];
    for (const key of ['a', 'a', 'a', 'a', 'b']) verdicts.push(await buckets.take(key, slow));
    expect(verdicts.map(({ isAllowed }) => isAllowed)).toEqual([true, true, true, false, true]);
    expect(verdicts.at(-1).remaining).toBe(2000);
  });

  test('calls at the same moment take no more than there is', async () => {
    const buckets = open();
    const verdicts = await Promise.all(Array.from({ length: 50 }, () => buckets.take('rush', slow)));
    expect(verdicts.filter(({ isAllowed }) => isAllowed)).toHaveLength(3);
  });

  test('an empty bucket fills again, though calls were refused meanwhile', async () => {
    const buckets = open();
    const take = () => buckets.take('refill', { replenishRate: 1, burstCapacity: 1, requestedTokens: 1 });
    await until(async () => !(await take()).isAllowed);
    await until(async () => expect(await take()).toEqual({ isAllowed: true, remaining: 0 }));
  });

  test('a capacity of zero lets nothing through', async () => {
    expect(await open().take('shut', { ...slow, burstCapacity: 0 })).toEqual({
      isAllowed: false,
      remaining: 0,
    });
  });
}

describe('in memory', () => {
  actLikeTokenBuckets(memoryBuckets);

  test('tokens come by whole seconds, up to the capacity, and a clock set back takes none', () => {
    let now = 0;
    const buckets = memoryBuckets(() => now);
    const remaining = [5000, 5999, 6000, 60_000, 1000].map((time) => {
      now = time;
      return buckets.take('a', { replenishRate: 2, burstCapacity: 10, requestedTokens: 3 }).remaining;
    });
    expect(remaining).toEqual([7, 4, 3, 7, 4]);
  });
});

describeWith('redis', 'on Redis', () => {
  let redis;
  const open = () => redisBuckets(async () => redis.client, console);
  beforeAll(async () => {
    redis = await startRedis();
  });

  actLikeTokenBuckets(open);

  test("a bucket is kept under Spring's keys, which expire", async () => {
    await open().take('orders.ada', slow);
    expect(await redis.client.get('request_rate_limiter.{orders.ada}.tokens')).toBe('2000');
    expect(await redis.client.ttl('request_rate_limiter.{orders.ada}.timestamp')).toBeGreaterThan(5000);
  });
});
