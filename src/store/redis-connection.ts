import { once } from 'node:events';
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import type { Health } from '../config/health.js';
import { messageOf } from '../config/problem.js';
import type { RedisSettings } from '../config/settings/redis.js';

/** The one connection that the store, rate limits and the token filter share. */
export interface RedisConnection {
  /** Connects on first use and reconnects by itself. While Redis is down, commands fail at once. */
  client(): Promise<Redis>;
  /** Nothing until the connection is first used. */
  health(): Health | undefined;
  close(): Promise<void>;
}

const LONGEST_RECONNECT_PAUSE_MILLIS = 1_000;

export function createRedisConnection(settings: RedisSettings | undefined, logger: Logger): RedisConnection {
  let opening: Promise<Redis> | undefined;
  let health: Health | undefined;
  let closed = false;

  function reportUp(): void {
    if (health?.status === 'DOWN') logger.info('Redis is reachable again');
    health = { status: 'UP' };
  }

  function reportDown(error: unknown): void {
    if (closed) return;
    // Only the message is logged: the error of a refused AUTH carries the password.
    if (health?.status !== 'DOWN') logger.error(`Redis cannot be used: ${messageOf(error)}`);
    const { code } = error as NodeJS.ErrnoException;
    health = { status: 'DOWN', details: { error: code ?? messageOf(error) } };
  }

  async function open(): Promise<Redis> {
    if (!settings) throw new Error('Redis is not configured; set spring.data.redis.host');
    const { Redis } = await import('ioredis');
    const redis = new Redis({
      host: settings.host,
      port: settings.port,
      username: settings.username,
      password: settings.password,
      db: settings.database,
      tls: settings.ssl ? {} : undefined,
      connectTimeout: settings.timeout,
      commandTimeout: settings.timeout,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      retryStrategy: (attempt) => Math.min(attempt * 100, LONGEST_RECONNECT_PAUSE_MILLIS),
    });
    redis.on('ready', reportUp).on('error', reportDown);
    await once(redis, 'ready', { signal: AbortSignal.timeout(settings.timeout) }).catch(reportDown);
    return redis;
  }

  return {
    client: () =>
      closed ? Promise.reject(new Error('the Redis connection is closed')) : (opening ??= open()),
    health: () => health,
    async close() {
      closed = true;
      const redis = await opening?.catch(() => undefined);
      redis?.disconnect();
    },
  };
}
