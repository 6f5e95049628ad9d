import { Balancer } from '../../src/gateway/proxy/balancer.js';
import { memoryBuckets } from '../../src/gateway/routing/rate-limit/memory-buckets.js';
import { shiftClock, skipSteadyTime } from '../support/clock.js';
import { withRoutes } from '../support/gateway.js';
import { serve } from '../support/http.js';
import { startRouter, startRouteTo } from './set-up.js';

const hour = 3600;

/** Gives a function that has the service answer with each status in turn, and lists what the client got. */
async function behindBreaker(settings) {
  const service = await serve((request, response) => response.writeHead(Number(request.url.slice(1))).end());
  const filters = [{ name: 'CircuitBreaker', args: { name: 'all', statusCodes: '500' } }];
  const properties = {
    'resilience4j.circuitbreaker.instances.all': { minimumNumberOfCalls: 2, ...settings },
    'spring.cloud.circuitbreaker.resilience4j.disable-time-limiter': true,
  };
  const route = { id: 'all', uri: service.url, predicates: ['Path=/**'], filters };
  const gateway = await startRouter(withRoutes([route]), { properties });
  return async (...statuses) => {
    const got = [];
    for (const status of statuses) got.push((await gateway.call(`/${status}`)).status);
    return got;
  };
}

describe.each([
  ['back', -hour],
  ['forward', hour],
])('with the wall clock set %s', (_, shift) => {
  test.each(['COUNT_BASED', 'TIME_BASED'])(
    'an open %s circuit waits its own time',
    async (slidingWindowType) => {
      const call = await behindBreaker({ slidingWindowType, waitDurationInOpenState: '10m' });
      expect(await call(200, 500, 200)).toEqual([200, 500, 503]);
      shiftClock(shift);
      expect(await call(200)).toEqual([503]);
      skipSteadyTime(601);
      expect(await call(200, 200, 500, 200)).toEqual([200, 200, 500, 200]);
    },
  );

  test("calls leave a circuit's window when they are too old", async () => {
    const call = await behindBreaker({ slidingWindowType: 'TIME_BASED', slidingWindowSize: 600 });
    await call(200, 200, 200, 200);
    shiftClock(shift);
    skipSteadyTime(601);
    expect(await call(500, 500, 200)).toEqual([500, 500, 503]);
  });

  test("a cached reply's max-age is the time that it has left", async () => {
    const service = await serve((_, response) => response.end('ok'));
    const gateway = await startRouteTo(service.url, ['LocalResponseCache=10m,1MB'], {
      'filter.local-response-cache.enabled': true,
    });
    await gateway.call('/a');
    shiftClock(shift);
    expect((await gateway.call('/a')).headers['cache-control']).toMatch(/max-age=5\d\d$/);
  });

  test('a bucket fills as time passes', () => {
    const buckets = memoryBuckets();
    const take = () => buckets.take('a', { replenishRate: 1, burstCapacity: 600, requestedTokens: 600 });
    take();
    shiftClock(shift);
    expect(take().isAllowed).toBe(false);
    skipSteadyTime(601);
    expect(take().isAllowed).toBe(true);
  });
});

test('an instance that refused is used again after its rest, though the wall clock was set back', () => {
  const instances = [{ port: 1 }, { port: 2 }];
  const balancer = new Balancer();
  balancer.rest(instances[0]);
  shiftClock(-hour);
  skipSteadyTime(4);
  expect([balancer.pick(instances, []), balancer.pick(instances, [])]).toEqual(instances);
});
