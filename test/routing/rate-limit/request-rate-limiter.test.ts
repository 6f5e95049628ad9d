import { writeFileSync } from 'node:fs';
import { startGateway, withRoutes } from '../../support/gateway.js';
import { serveEcho } from '../../support/http.js';
import { describeWith } from '../../support/needs.js';
import { startRedis } from '../../support/redis.js';
import { until } from '../../support/until.js';

/** One call, and then none for over a quarter of an hour. */
const oneCall = { replenishRate: 1, burstCapacity: 1000, requestedTokens: 1000 };

let service;
beforeAll(async () => {
  service = await serveEcho();
});

const limited = (id, args) => ({
  id,
  uri: service.url,
  predicates: [`Path=/${id}/**`],
  filters: [{ name: 'RequestRateLimiter', args: { 'redis-rate-limiter': oneCall, ...args } }],
});

const limit = (args, properties, options) =>
  startGateway(withRoutes([limited('a', args), limited('b', args)]), {
    properties: { 'gatefold.docs.enabled': false, ...properties },
    ...options,
  });

/** Each call is a path, or the headers of a call to `/a`. */
async function statuses(gateway, ...calls) {
  const seen = [];
  for (const call of calls) {
    const reply = typeof call === 'string' ? gateway.call(call) : gateway.call('/a', { headers: call });
    seen.push((await reply).status);
  }
  return seen;
}

test("answers 429 with no body over the limit, and sends Spring's headers either way", async () => {
  const { call } = await limit({ 'key-resolver': 'ip' });
  const headers = {
    'x-ratelimit-replenish-rate': '1',
    'x-ratelimit-burst-capacity': '1000',
    'x-ratelimit-requested-tokens': '1000',
  };
  expect(await call('/a')).toMatchObject({
    status: 200,
    headers: { ...headers, 'x-ratelimit-remaining': '0' },
  });
  expect(await call('/a')).toMatchObject({ status: 429, headers, text: '' });
});

test.each([
  ['ip', [{ 'X-Forwarded-For': '192.0.2.1' }, { 'X-Forwarded-For': '192.0.2.2' }, '/b']],
  ['path', ['/a/x', '/a/%78;v=1', '/a/y']],
  ['header:X-Key', [{ 'X-Key': '1' }, { 'x-key': '1' }, { 'X-Key': '2' }]],
  ['query:key', ['/a?key=1', '/a/x?key=%31', '/a?key=2']],
])('a bean mapped to %s counts the same caller together, and others apart', async (kind, calls) => {
  const gateway = await limit(
    { 'key-resolver': '#{@myResolver}' },
    { 'gatefold.key-resolvers.myResolver': kind },
  );
  expect(await statuses(gateway, ...calls)).toEqual([200, 429, 200]);
});

test('behind a trusted proxy, each client has a count of its own', async () => {
  const gateway = await limit(
    { 'key-resolver': 'ip' },
    { 'spring.cloud.gateway.trusted-proxies': '127\\.0\\.0\\.1' },
  );
  const calls = ['192.0.2.1', '192.0.2.9, 192.0.2.1', '192.0.2.2'].map((from) => ({
    'X-Forwarded-For': from,
  }));
  expect(await statuses(gateway, ...calls)).toEqual([200, 429, 200]);
});

test('the only resolver serves a limiter that names none', async () => {
  expect(await statuses(await limit({}, { 'gatefold.key-resolvers.any': 'ip' }), '/a', '/a')).toEqual([
    200, 429,
  ]);
});

test.each([
  [{}, 403],
  [{ 'empty-key-status': 'UNAUTHORIZED' }, 401],
  [{ 'deny-empty-key': false }, 200],
])('a call without a key, with %j, gives %i', async (args, status) => {
  const gateway = await limit({ 'key-resolver': 'header:X-Key', ...args });
  expect(await statuses(gateway, '/a', '/a')).toEqual([status, status]);
});

test('the status, the body and the headers of a refusal can be set', async () => {
  const { call } = await limit(
    { 'key-resolver': 'ip', 'status-code': 'SERVICE_UNAVAILABLE', 'throw-on-limit': true },
    { 'spring.cloud.gateway.redis-rate-limiter.include-headers': false },
  );
  await call('/a');
  const { json, headers } = await call('/a');
  expect([json.status, headers['x-ratelimit-remaining']]).toEqual([503, undefined]);
});

test('a reload keeps the count', async () => {
  const gateway = await limit({ 'key-resolver': 'ip' });
  await gateway.call('/a');
  writeFileSync(gateway.file, JSON.stringify(withRoutes([limited('a', { 'key-resolver': 'ip' })])));
  await until(() => gateway.gateway.routes.length === 1);
  expect(await statuses(gateway, '/a')).toEqual([429]);
});

test.each([
  [{ 'key-resolver': '#{@ipKeyResolver}' }, {}, 'set gatefold.key-resolvers.ipKeyResolver to ip'],
  [{ 'key-resolver': null }, {}, 'in quotes'],
  [{ 'key-resolver': 'ip', 'rate-limiter': '#{@myLimiter}' }, {}, 'only the built-in limiter'],
  [{ 'key-resolver': 'ip', 'redis-rate-limiter': { burstCapacity: 5 } }, {}, 'replenish-rate is required'],
  [{ 'key-resolver': 'ip' }, { 'gatefold.workers': 2 }, 'needs Redis'],
])('%j with %j stops start-up, and says what to do', async (args, properties, advice) => {
  await expect(limit(args, properties)).rejects.toThrow(advice);
});

test.each([
  [{}, 'no-key-resolver'],
  [
    { 'key-resolver': 'ip', 'redis-rate-limiter': { replenishRate: 10, burstCapacity: 2 } },
    'burst-below-rate',
  ],
])('%j is warned of', async (args, code) => {
  expect((await limit(args)).logs).toContainEqual(expect.objectContaining({ level: 'warn', code }));
});

describeWith('redis', 'on Redis', () => {
  let redis;
  beforeAll(async () => {
    redis = await startRedis();
  });

  test('two replicas count each user together, whichever token the user sends', async () => {
    await redis.client.mset('auth_token:phone', 'ada', 'auth_token:desk', 'ada', 'auth_token:other', 'bo');
    const properties = { ...redis.properties, 'gatefold.token.enabled': true };
    const [first, second] = [await limit({}, properties), await limit({}, properties)];

    expect(await statuses(first, { auth_token: 'phone' })).toEqual([200]);
    expect(await statuses(second, { auth_token: 'desk' }, { auth_token: 'other' }, {})).toEqual([
      429, 200, 401,
    ]);
  });

  test('a Redis that refuses to count lets calls through, and the log says so once', async () => {
    await redis.client.acl('SETUSER', 'reader', 'on', '>secret', '~*', '+@all', '-@scripting');
    const login = { 'spring.data.redis.username': 'reader', 'spring.data.redis.password': 'secret' };
    const gateway = await limit({ 'key-resolver': 'ip' }, { ...redis.properties, ...login });

    expect(await statuses(gateway, '/a', '/a', '/b')).toEqual([200, 200, 200]);
    expect(gateway.logs.filter(({ msg }) => msg.includes('NOPERM'))).toHaveLength(1);

    await redis.client.acl('SETUSER', 'reader', '+@scripting');
    expect(await statuses(gateway, '/a', '/a')).toEqual([200, 429]);
    expect(gateway.logs.at(-1).msg).toBe('Rate limits are counted again');
  });
});
