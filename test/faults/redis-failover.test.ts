import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createServer as createTlsServer } from 'node:tls';
import { tempFolder } from '../support/cleanup.js';
import { startGateway, withRoutes } from '../support/gateway.js';
import { serve } from '../support/http.js';
import { describeWith } from '../support/needs.js';
import {
  startRedis,
  startRedisCluster,
  startReplicatedRedis,
  startSentinel,
  startTlsRedis,
} from '../support/redis.js';
import { until } from '../support/until.js';

/** A gateway whose only route lets each caller through once. */
async function limitedGateway(redis, properties = {}) {
  const limit = { replenishRate: 1, burstCapacity: 1000, requestedTokens: 1000 };
  const filters = [
    { name: 'RequestRateLimiter', args: { 'redis-rate-limiter': limit, 'key-resolver': 'header:X-Caller' } },
  ];
  const gateway = await startGateway(
    {
      ...withRoutes([{ id: 'api', uri: 'no://op', predicates: ['Path=/api'], filters }]),
      'spring.data.redis': { timeout: '500ms', ...redis },
      ...properties,
    },
    { properties: { 'gatefold.docs.enabled': false, 'management.endpoint.health.show-details': 'always' } },
  );
  const status = async (caller) => (await gateway.call('/api', { headers: { 'x-caller': caller } })).status;
  const health = async () => (await gateway.call('/actuator/health')).json.components.redis;
  let round = 0;
  /** Waits until new callers are counted. There are enough of them to meet every master of a cluster. */
  const untilCounted = () =>
    until(async () => {
      const callers = Array.from({ length: 12 }, (_, index) => `${round++}-${index}`);
      const statuses = await Promise.all(
        callers.map(async (caller) => [await status(caller), await status(caller)]),
      );
      expect(statuses).toEqual(callers.map(() => [200, 429]));
      expect(await health()).toEqual({ status: 'UP' });
    });
  const untilDown = () => until(async () => expect(await health()).toMatchObject({ status: 'DOWN' }));
  return { ...gateway, status, health, untilCounted, untilDown };
}

/** One address for changing servers, as the DNS name of a managed Redis is. Open connections stay where they are. */
async function serveEndpoint(target, create = createServer) {
  const endpoint = { target };
  const server = create((socket) =>
    pipeline(socket, connect(endpoint.target.port, '127.0.0.1'), socket, () => {}),
  );
  return Object.assign(endpoint, await serve(server));
}

describeWith('redis', 'rate limits and health follow a failover', () => {
  test('behind one address, when the master becomes a replica', async () => {
    const { master, replica } = await startReplicatedRedis();
    const endpoint = await serveEndpoint(master);
    const gateway = await limitedGateway({ host: '127.0.0.1', port: endpoint.port });
    await gateway.untilCounted();

    await replica.client.replicaof('NO', 'ONE');
    await master.client.replicaof('127.0.0.1', replica.port);
    await until(async () => {
      await gateway.status('anyone');
      expect(await gateway.health()).toEqual({
        status: 'DOWN',
        details: { error: 'the server is a read-only replica' },
      });
    });

    endpoint.target = replica;
    await gateway.untilCounted();
  });

  test('behind one address, when the server goes silent', async () => {
    const [first, second] = [await startRedis(), await startRedis()];
    const endpoint = await serveEndpoint(first);
    const gateway = await limitedGateway({ host: '127.0.0.1', port: endpoint.port });
    await gateway.untilCounted();

    first.freeze();
    await gateway.untilDown();
    endpoint.target = second;
    await gateway.untilCounted();
  });

  test('by Sentinel', async () => {
    const { master, replica } = await startReplicatedRedis();
    const sentinel = await startSentinel(master, 'secret');
    const gateway = await limitedGateway({
      sentinel: { master: 'main', nodes: sentinel.address, password: 'secret' },
    });
    await gateway.untilCounted();
    await until(async () => (await gateway.status('early')) === 429);
    await until(async () => (await replica.client.keys('*early*')).length > 0);

    master.freeze();
    await until(async () => (await replica.client.role())[0] === 'master');
    await gateway.untilCounted();
    expect(await gateway.status('early')).toBe(429);
  });

  test('in a cluster', async () => {
    const [master, second, third, replica] = await startRedisCluster();
    const gateway = await limitedGateway(
      { cluster: { nodes: [master.address] } },
      { 'gatefold.store': 'redis' },
    );
    await gateway.untilCounted();
    for (const node of [master, second, third]) expect(await node.client.dbsize()).toBeGreaterThan(0);

    master.freeze();
    await until(async () => (await replica.client.role())[0] === 'master');
    await gateway.untilCounted();
    expect(gateway.logs.map(({ msg }) => msg)).toContainEqual(
      expect.stringContaining('Redis cannot be used'),
    );
  });
});

describeWith(['redis', 'openssl'], 'Redis over TLS', () => {
  let cert, key, bundle;
  beforeAll(() => {
    const folder = tempFolder();
    [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
    const request =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost';
    execFileSync('openssl', [...request.split(' '), '-out', cert, '-keyout', key], { stdio: 'ignore' });
    bundle = {
      'spring.ssl.bundle.pem.redis': {
        'truststore.certificate': cert,
        keystore: { certificate: cert, 'private-key': key },
      },
    };
  });

  test("trusts the bundle's authority and shows its key, and fails without the bundle", async () => {
    const { port } = await startTlsRedis(
      '--tls-cert-file',
      cert,
      '--tls-key-file',
      key,
      '--tls-ca-cert-file',
      cert,
    );
    const gateway = await limitedGateway({ host: 'localhost', port, 'ssl.bundle': 'redis' }, bundle);
    await gateway.untilCounted();

    const untrusting = await limitedGateway({ host: 'localhost', port, 'ssl.enabled': true }, bundle);
    await untrusting.status('anyone');
    await until(async () => expect((await untrusting.health()).details.error).toContain('SELF_SIGNED'));
    await expect(limitedGateway({ host: 'localhost', port, 'ssl.bundle': 'other' }, bundle)).rejects.toThrow(
      'no bundle "other"',
    );
  });

  test("names the server, as a managed service's proxy needs", async () => {
    const names = new Set();
    const endpoint = await serveEndpoint(await startRedis(), (relay) =>
      createTlsServer({ cert: readFileSync(cert), key: readFileSync(key) }, relay).on(
        'secureConnection',
        (socket) => names.add(socket.servername),
      ),
    );
    const gateway = await limitedGateway(
      { url: `rediss://localhost:${endpoint.port}`, 'ssl.bundle': 'redis' },
      bundle,
    );
    await gateway.untilCounted();
    expect([...names]).toEqual(['localhost']);
  });
});
