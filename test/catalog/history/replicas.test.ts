import { describeWith } from '../../support/needs.js';
import { startRedis } from '../../support/redis.js';
import { posting, serveReceiver } from './receiver.js';
import { first, second, serveShop, shop, third, watch } from './set-up.js';

describeWith('redis', 'two replicas on one Redis', () => {
  let redis;
  beforeAll(async () => {
    redis = await startRedis();
  });

  function replicas(name, service, history) {
    const properties = { ...redis.properties, 'gatefold.store': 'redis', 'spring.application.name': name };
    return Promise.all([1, 2].map(() => watch(service, history, { properties })));
  }

  test('that see each release at the same moment record it once and post it once', async () => {
    const [service, receiver] = [await serveShop(first), await serveReceiver(503)];
    const both = await replicas('together', service, posting(receiver));
    for (const document of [second, third, shop('orders')]) {
      await Promise.all(both.map((replica) => replica.release(document)));
    }

    expect(await receiver.versionsUpTo(4)).toEqual([2, 2, 3, 4]);
    expect(await both[0].numbers()).toEqual([4, 3, 2, 1]);
    expect(await both[1].history()).toEqual(await both[0].history());
    await Promise.all(both.map(({ gateway }) => gateway.close()));
    expect(receiver.posts).toHaveLength(4);
    expect(await redis.client.keys('gatefold:together:data/history/documents@default/*')).toHaveLength(4);
  });

  test('show what only the other has seen, and add nothing when they reach different instances', async () => {
    const [one, other] = await replicas('apart', await serveShop(first));
    await one.release(second);
    expect(await other.changes(1, 2)).toEqual(['compatible operation-added GET /carts']);

    await other.release(second, first);
    await one.release(first, second);
    await other.release(second);
    expect(await other.numbers()).toEqual([2, 1]);
  });
});
