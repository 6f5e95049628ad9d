import { startGateway, withRoutes } from '../support/gateway.js';
import { serve, serveEcho } from '../support/http.js';
import { describeWith } from '../support/needs.js';
import { startRedis } from '../support/redis.js';
import { until } from '../support/until.js';
import { gatewayBefore, limitOf, routeTo } from './set-up.js';

function limitedGateway(service, redis) {
  const properties = { ...redis.properties, 'gatefold.key-resolvers.caller': 'ip' };
  return gatewayBefore(service, { filters: [limitOf(3)], properties });
}

/** A service whose document gains an operation with each `release()`. */
async function serveReleases() {
  const paths = {};
  const release = () => {
    paths[`/items${Object.keys(paths).length}`] = { get: { responses: { 200: { description: 'OK' } } } };
  };
  const service = await serve((request, response) => {
    if (request.url !== '/v3/api-docs') return response.writeHead(404).end();
    response.setHeader('Content-Type', 'application/json');
    response.end(JSON.stringify({ openapi: '3.0.3', info: { title: 'Items', version: '1' }, paths }));
  });
  release();
  return { ...service, release };
}

function historyGateway(service, redis) {
  const properties = {
    ...redis.properties,
    'gatefold.store': 'redis',
    'gatefold.docs.refresh-interval': '200ms',
  };
  return startGateway(withRoutes([routeTo(service, ['StripPrefix=1'])]), { properties });
}

function untilVersionsHave(gateway, operations) {
  return until(async () => {
    const { json } = await gateway.call('/_gatefold/history?service=api');
    expect(json.versions.map((version) => version.operations)).toEqual(operations);
  });
}

describeWith('redis', 'when Redis restarts', () => {
  test('guarded routes answer 503 meanwhile, and take the same token afterwards', async () => {
    const [service, redis] = await Promise.all([serveEcho(), startRedis()]);
    await redis.client.set('auth_token:abc', '7');
    const gateway = await gatewayBefore(service, {
      properties: { ...redis.properties, 'gatefold.token.enabled': true },
    });
    const status = async () => (await gateway.call('/api/a', { headers: { auth_token: 'abc' } })).status;
    expect(await status()).toBe(200);

    await redis.stop();
    expect(await status()).toBe(503);
    expect((await gateway.call('/actuator/health/liveness')).status).toBe(200);

    await redis.start();
    await until(async () => expect(await status()).toBe(200));
    expect(service.received.map(({ headers }) => headers.user_id)).toEqual(['7', '7']);
  });

  test('limited routes stay in service meanwhile, and keep their count afterwards', async () => {
    const [service, redis] = await Promise.all([serveEcho(), startRedis()]);
    const gateway = await limitedGateway(service, redis);
    await until(async () => (await gateway.call('/api/a')).status === 429);

    await redis.stop();
    expect((await gateway.call('/api/a')).status).toBe(200);

    await redis.start();
    const firstCounted = await until(async () => {
      const { status, headers } = await gateway.call('/api/a');
      return headers['x-ratelimit-remaining'] !== '-1' && status;
    });
    expect(firstCounted).toBe(429);
  });

  test('a release made meanwhile is in the history afterwards', async () => {
    const [service, redis] = await Promise.all([serveReleases(), startRedis()]);
    const gateway = await historyGateway(service, redis);
    await untilVersionsHave(gateway, [1]);

    await redis.stop();
    service.release();
    await until(async () => (await gateway.call('/_gatefold/services')).json[0].operations === 2);
    await redis.start();

    await untilVersionsHave(gateway, [2, 1]);
  });
});

describeWith('redis', 'two replicas on one Redis', () => {
  test('share a rate limit', async () => {
    const [service, redis] = await Promise.all([serveEcho(), startRedis()]);
    const replicas = [await limitedGateway(service, redis), await limitedGateway(service, redis)];

    const statuses = [];
    for (const replica of [...replicas, ...replicas, ...replicas])
      statuses.push((await replica.call('/api/a')).status);

    expect(statuses).toEqual([200, 200, 200, 429, 429, 429]);
  });

  test('share a history, with each release in it once', async () => {
    const [service, redis] = await Promise.all([serveReleases(), startRedis()]);
    const first = await historyGateway(service, redis);
    await untilVersionsHave(first, [1]);
    service.release();
    await untilVersionsHave(first, [2, 1]);

    const second = await historyGateway(service, redis);
    service.release();

    await untilVersionsHave(second, [3, 2, 1]);
    await untilVersionsHave(first, [3, 2, 1]);
  });
});
