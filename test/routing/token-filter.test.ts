import { startGateway, withRoutes } from '../support/gateway.js';
import { freePort, serve, serveEcho } from '../support/http.js';
import { describeWith } from '../support/needs.js';
import { startRedis } from '../support/redis.js';
import { until } from '../support/until.js';

const routeTo = (service) => ({
  id: 'admin',
  uri: service.url,
  predicates: ['Path=/admin/**'],
  filters: ['StripPrefix=1'],
});

describeWith('redis', 'the token filter', () => {
  let redis;
  let service;
  let gateway;

  const guard = (token, properties = redis.properties) =>
    startGateway(
      {
        ...withRoutes([routeTo(service)]),
        gatefold: { token, 'docs.enabled': false },
        'management.endpoint.health.show-details': 'always',
      },
      { properties },
    );

  beforeAll(async () => {
    [redis, service] = await Promise.all([startRedis(), serveEcho()]);
    await redis.client.set('auth_token:good', '42');
    gateway = await guard({ 'open-paths': ['/admin/login'] });
  });

  beforeEach(() => {
    service.received.length = 0;
  });

  test.each([
    ['a header', '/admin/a', { auth_token: 'good' }],
    ['the query', '/admin/a?auth_token=good', {}],
    ['a cookie', '/admin/a', { Cookie: 'theme=dark; auth_token=good' }],
    ['a header before the query', '/admin/a?auth_token=stale', { auth_token: 'good' }],
  ])('takes the token from %s, and names the user to the service', async (_, path, headers) => {
    expect((await gateway.call(path, { headers })).json.headers.user_id).toBe('42');
  });

  test.each([
    ['no token', {}, 'needs a token'],
    ['an empty token', { auth_token: '' }, 'needs a token'],
    ['a user id and no token', { user_id: '42' }, 'needs a token'],
    ['an unknown token', { auth_token: 'other' }, 'unknown'],
    ['a pattern for a token', { auth_token: '*' }, 'unknown'],
  ])('answers %s with 401', async (_, headers, cause) => {
    const { status, json } = await gateway.call('/admin/a', { headers });
    expect([status, json.status, json.message]).toEqual([401, 401, expect.stringContaining(cause)]);
    expect(service.received).toEqual([]);
  });

  test("never passes on the client's own user id, in any spelling", async () => {
    const spellings = Object.fromEntries([..."-.!#$%&'*+^`|~", ''].map((mark) => [`User${mark}Id`, '3']));
    const headers = { auth_token: 'good', user_id: ['1', '2'], ...spellings, Connection: 'close, user_id' };
    const { json } = await gateway.call('/admin/a', { headers });
    expect(Object.entries(json.headers).filter(([name]) => name.startsWith('user'))).toEqual([
      ['user_id', '42'],
    ]);
  });

  test('lets an open path through, without a user', async () => {
    const { status, json } = await gateway.call('/admin/login', { headers: { user_id: '1' } });
    expect([status, json.headers.user_id]).toEqual([200, undefined]);
    expect((await gateway.call('/admin/login/other')).status).toBe(401);
  });

  test('guards the opening of a WebSocket', async () => {
    const headers = { Connection: 'Upgrade', Upgrade: 'websocket' };
    expect((await gateway.call('/admin/socket', { headers })).status).toBe(401);
  });

  test("resets the key's life to two hours, and refuses the token once the key is gone", async () => {
    const send = () => gateway.call('/admin/a', { headers: { auth_token: 'brief' } });
    await redis.client.set('auth_token:brief', '7', 'EX', 600);
    await send();
    expect((await redis.client.ttl('auth_token:brief')) / 3600).toBeCloseTo(2, 1);

    await redis.client.del('auth_token:brief');
    expect((await send()).status).toBe(401);
  });

  test.each([
    ['"42"', '42'],
    ['张三', '张三'],
  ])('the stored value %s is the user %s', async (stored, user) => {
    await redis.client.set('auth_token:odd', stored);
    const { json } = await gateway.call('/admin/a', { headers: { auth_token: 'odd' } });
    expect(Buffer.from(json.headers.user_id, 'latin1').toString()).toBe(user);
  });

  test('a serialised Java object is no user, and the log says how to store one', async () => {
    await redis.client.set('auth_token:java', Buffer.from('aced00057400023432', 'hex'));
    expect((await gateway.call('/admin/a', { headers: { auth_token: 'java' } })).status).toBe(503);
    expect(gateway.logs.at(-1).cause).toContain('StringRedisTemplate');
  });

  test('every name and the lifetime can be set', async () => {
    await redis.client.set('login:abc', 'ada');
    const names = { header: 'Authorization', query: '', cookie: 'SID', 'user-header': 'X-User' };
    const { call } = await guard({ ...names, 'key-prefix': 'login:', lifetime: '30m' });

    expect(
      (await call('/admin/a', { headers: { Authorization: 'Bearer abc' } })).json.headers['x-user'],
    ).toBe('ada');
    expect((await call('/admin/a', { headers: { Cookie: 'SID=abc' } })).status).toBe(200);
    expect((await call('/admin/a?auth_token=abc&=abc')).status).toBe(401);
    expect((await redis.client.ttl('login:abc')) / 3600).toBeCloseTo(0.5, 1);
  });

  test("a lifetime of zero leaves the key's life alone", async () => {
    await redis.client.set('auth_token:lasting', '7');
    const { call } = await guard({ lifetime: 0 });
    expect((await call('/admin/a?auth_token=lasting')).status).toBe(200);
    expect(await redis.client.ttl('auth_token:lasting')).toBe(-1);
  });

  test("logs in to Redis with Spring Boot 2's keys, and keeps a refused password out of sight", async () => {
    await redis.client.acl('SETUSER', 'edge', 'on', '>right-secret', '~*', '+@all');
    const login = (password) => ({
      'spring.redis': { host: '127.0.0.1', port: redis.port, username: 'edge', password },
    });
    const right = await guard({ enabled: true }, login('right-secret'));
    const wrong = await guard({ enabled: true }, login('wrong-secret'));

    expect((await right.call('/admin/a?auth_token=good')).status).toBe(200);
    expect((await wrong.call('/admin/a?auth_token=good')).status).toBe(503);
    const told = JSON.stringify([wrong.logs, (await wrong.call('/actuator/health')).json]);
    expect(told).toContain('WRONGPASS');
    expect(told).not.toContain('wrong-secret');
  });

  test('starts while Redis is down, answers 503, and logs no token', async () => {
    const down = {
      ...redis.properties,
      'spring.data.redis.port': await freePort(),
      'gatefold.log.access': true,
    };
    const { call, logs } = await guard({ 'open-paths': '/admin/login' }, down);

    expect((await call('/admin/a?auth_token=top-secret')).status).toBe(503);
    expect(service.received).toEqual([]);
    expect((await call('/admin/login')).status).toBe(200);
    expect((await call('/actuator/health')).json).toMatchObject({
      status: 'DEGRADED',
      components: { redis: { status: 'DOWN' } },
    });
    expect(JSON.stringify(logs)).not.toContain('top-secret');
  });

  test('an open path that is no pattern stops start-up', async () => {
    await expect(guard({ 'open-paths': 'login' })).rejects.toThrow(
      /application\.yml:\d+: gatefold\.token\.open-paths.*start with \//,
    );
  });

  test.each(['', '/edge'])(
    'the listed documents need no token, and no other path like them does (base path "%s")',
    async (base) => {
      const documented = await serve((request, response) => {
        if (!request.url.endsWith('/v2/api-docs')) return response.writeHead(404).end();
        response.setHeader('Content-Type', 'application/json');
        response.end(JSON.stringify({ swagger: '2.0', info: { title: 'Admin', version: '1' }, paths: {} }));
      });
      const { call } = await startGateway(withRoutes([routeTo(documented)]), {
        properties: { ...redis.properties, 'gatefold.token.enabled': true, 'spring.webflux.base-path': base },
      });
      await until(async () =>
        expect((await call(`${base}/_gatefold/services`)).json).toMatchObject([{ status: 'up' }]),
      );

      expect((await call(`${base}/admin/v2/api-docs`)).json.info.title).toBe('Admin');
      expect((await call(`${base}/admin/x/v2/api-docs`)).status).toBe(401);
      expect((await call(`${base}/admin/v2/api-docs/x`)).status).toBe(401);
      expect((await call(`${base}/admin/v2/api-docs`, { method: 'POST' })).status).not.toBe(200);
    },
  );
});
