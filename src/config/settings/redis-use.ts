import { isError, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import type { Settings } from '../settings.js';

/** Faults in the Redis keys stop start-up only if something uses Redis, as does the lack of those keys. */
export function checkRedisUse(settings: Settings, properties: Properties, faults: Problem[]): Problem[] {
  const needs = [settings.store === 'redis' && 'gatefold.store', settings.token && 'gatefold.token'].filter(
    (key) => typeof key === 'string',
  );
  const filters = [...settings.defaultFilters, ...settings.routes.flatMap((route) => route.filters)];
  if (needs.length === 0 && !filters.some(({ name }) => name === 'RequestRateLimiter')) {
    return faults.map((fault) => ({
      ...fault,
      severity: 'warning',
      message: `${fault.message} Nothing in this configuration needs Redis, so Gatefold runs without it.`,
    }));
  }
  if (settings.redis || faults.some(isError)) return faults;
  return needs.map((key) => ({
    severity: 'error',
    code: 'redis-required',
    message: `${key} needs Redis. Set spring.data.redis.host or spring.data.redis.url.`,
    ...properties.originOf(key),
  }));
}
