import { describeWith } from '../support/needs.js';
import { startRedis } from '../support/redis.js';
import { until } from '../support/until.js';
import { open, redisAt } from './stores.js';

describeWith('redis', 'the connection to Redis', () => {
  test('is not made until something needs it', async () => {
    const server = await startRedis();
    const { redis } = await open({ store: 'files', dataDir: 'unused', redis: redisAt(server.port) });
    expect(redis.health()).toBeUndefined();
    expect(await (await redis.client()).ping()).toBe('PONG');
    expect(redis.health()).toEqual({ status: 'UP' });
  });

  test('fails while Redis is down, and recovers with the data when it is back', async () => {
    const server = await startRedis();
    const { store, redis } = await open({ store: 'redis', redis: redisAt(server.port) });
    await store.set('key', Buffer.from('kept'));

    await server.stop();
    await until(() => redis.health().status === 'DOWN');
    await expect(store.get('key')).rejects.toThrow('The redis store cannot be used: Redis is not reachable');
    expect(store.health().status).toBe('DOWN');

    await server.start();
    await until(() => redis.health().status === 'UP' && store.health().status === 'UP');
    expect((await store.get('key')).toString()).toBe('kept');
  });

  test('is made later if Redis is down at the start', async () => {
    const server = await startRedis();
    await server.stop();
    const { store } = await open({ store: 'redis', redis: redisAt(server.port) });
    expect(store.health().status).toBe('DOWN');
    await server.start();
    await until(() => store.health().status === 'UP');
  });

  test('reports a wrong password without showing it', async () => {
    const server = await startRedis('--requirepass', 'right');
    const { redis, logs } = await open({
      store: 'redis',
      redis: redisAt(server.port, { password: 'hunter2' }),
    });
    expect(redis.health()).toMatchObject({
      status: 'DOWN',
      details: { error: expect.stringMatching(/WRONGPASS/) },
    });
    expect(JSON.stringify(logs)).not.toContain('hunter2');
  });

  test('keeps the data of two applications apart', async () => {
    const server = await startRedis();
    const named = (applicationName) => open({ store: 'redis', redis: redisAt(server.port), applicationName });
    await (await named('public')).store.set('routes', Buffer.from('[]'));
    expect(await (await named('internal')).store.get('routes')).toBeUndefined();
  });
});
