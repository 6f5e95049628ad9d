import { createHash } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import type { Backend } from './backend.js';
import type { RedisConnection } from './redis-connection.js';

const MAX_ATTEMPTS = 200;

// WATCH would need a connection for each update; a script compares and sets on the shared one.
const SET_IF_UNCHANGED = `
  local current = redis.call('GET', KEYS[1])
  if (current and redis.sha1hex(current) or '') ~= ARGV[1] then return 0 end
  redis.call('SET', KEYS[1], ARGV[2])
  return 1`;

export function redisBackend(connection: RedisConnection, prefix: string): Backend {
  async function connected(): Promise<Redis> {
    const redis = await connection.client();
    if (redis.status !== 'ready') throw new Error('Redis is not reachable');
    return redis;
  }

  async function get(key: string): Promise<Buffer | undefined> {
    const redis = await connected();
    return (await redis.getBuffer(prefix + key)) ?? undefined;
  }

  return {
    get,

    async set(key, value) {
      const redis = await connected();
      await redis.set(prefix + key, value);
    },

    async update(key, change) {
      const redis = await connected();
      for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        const current = await get(key);
        const digest = current ? createHash('sha1').update(current).digest('hex') : '';
        const value = change(current);
        if (!value || (await redis.eval(SET_IF_UNCHANGED, 1, prefix + key, digest, value)) === 1) return;
        await pause(Math.random() * 20);
      }
      throw new Error(`other processes changed the value ${MAX_ATTEMPTS} times in a row`);
    },

    async delete(key) {
      const redis = await connected();
      await redis.del(prefix + key);
    },
  };
}
