import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../../support/cleanup.js';
import { startGateway, withRoutes } from '../../support/gateway.js';
import { serveEcho } from '../../support/http.js';
import { until } from '../../support/until.js';

const token = { 'gatefold.management.token': 'letmein' };
const headers = { Authorization: 'Bearer letmein' };
const withDetails = { 'management.endpoint.health.show-details': 'always' };

let service;
beforeAll(async () => {
  service = await serveEcho();
});

const routeTo = (path) => withRoutes([{ id: 'app', uri: service.url, predicates: [`Path=${path}`] }]);
const start = (properties, path = '/app/**') =>
  startGateway(routeTo(path), { properties: { 'gatefold.docs.enabled': false, ...properties } });

async function statuses({ call }, paths, request) {
  return Promise.all(paths.map(async (path) => (await call(path, request)).status));
}

describe('what is exposed', () => {
  test('by default, as in Spring, health’s status and nothing else', async () => {
    const gateway = await start();
    const paths = ['health', 'prometheus', 'gateway/routes', 'refresh', 'env'].map(
      (name) => `/actuator/${name}`,
    );
    expect(await statuses(gateway, paths)).toEqual([200, 404, 404, 404, 404]);
    expect((await gateway.call('/actuator/health')).json).toEqual({
      status: 'UP',
      groups: ['liveness', 'readiness'],
    });
  });

  test('an endpoint that is off leaves its path to the routes', async () => {
    const { call } = await start({ 'management.endpoints.web.exposure.include': 'health' }, '/**');
    expect((await call('/actuator/prometheus')).json.name).toBe('echo');
    expect((await call('/actuator/health')).json.status).toBe('UP');
  });

  const exposed = { 'endpoints.web.exposure.include': '*' };
  test.each([
    [{ 'endpoints.enabled-by-default': false }, [404, 404, 404, 404, 404]],
    [
      { 'endpoints.access.default': 'none', 'endpoint.health.access': 'read_only' },
      [200, 404, 404, 404, 404],
    ],
    [{ 'endpoints.access.default': 'unrestricted' }, [200, 404, 404, 404, 200]],
    [{ 'endpoints.web.exposure.include': 'prometheus' }, [200, 200, 404, 404, 200]],
    [{ ...exposed, 'endpoints.access.default': 'unrestricted' }, [200, 200, 200, 200, 200]],
    [
      { ...exposed, 'endpoint.gateway.enabled': true, 'endpoints.access.max-permitted': 'read-only' },
      [200, 200, 200, 404, 404],
    ],
    [
      { 'endpoint.gateway.enabled': true, 'endpoints.access.max-permitted': 'none' },
      [404, 404, 404, 404, 404],
    ],
    [
      { ...exposed, 'endpoint.refresh.enabled': false, 'prometheus.metrics.export.enabled': false },
      [200, 404, 404, 404, 404],
    ],
    [{ ...exposed, 'endpoints.web.exposure.exclude': 'health,refresh' }, [404, 200, 404, 404, 404]],
  ])(
    'with %j, health, metrics, reading and changing routes, and refresh answer %j',
    async (management, expected) => {
      const gateway = await start({ ...token, management });
      expect([
        ...(await statuses(gateway, [
          '/actuator/health',
          '/actuator/prometheus',
          '/actuator/gateway/routes',
        ])),
        ...(await statuses(gateway, ['/actuator/gateway/refresh', '/actuator/refresh'], {
          method: 'POST',
          headers,
        })),
      ]).toEqual(expected);
    },
  );

  test('both base paths move the endpoints', async () => {
    const gateway = await start({
      'spring.webflux.base-path': '/edge',
      'management.endpoints.web.base-path': '/ops',
    });
    expect(await statuses(gateway, ['/edge/ops/health', '/ops/health', '/edge/actuator/health'])).toEqual([
      200, 404, 404,
    ]);
  });

  test('what Spring kept on a port of its own needs the token, except health', async () => {
    const gateway = await start({
      ...token,
      'management.server.port': 9,
      'management.endpoints.web.exposure.include': '*',
      'management.endpoint.gateway.enabled': true,
    });
    const paths = ['/actuator/health', '/actuator/prometheus', '/actuator/gateway/routes'];
    expect(await statuses(gateway, paths)).toEqual([200, 401, 401]);
    expect(await statuses(gateway, paths, { headers })).toEqual([200, 200, 200]);
  });
});

describe('health', () => {
  test('has liveness and readiness, answers HEAD, and is never cached', async () => {
    const { call } = await start(withDetails);
    expect((await call('/actuator/health')).json).toMatchObject({
      status: 'UP',
      components: { config: { status: 'UP' }, store: { status: 'UP' } },
    });
    expect((await call('/actuator/health/liveness')).json).toEqual({ status: 'UP' });
    expect((await call('/actuator/health/readiness')).json).toEqual({ status: 'UP' });
    expect(await call('/actuator/health', { method: 'HEAD' })).toMatchObject({
      status: 200,
      headers: { 'cache-control': 'no-store' },
    });
  });

  const whole = { status: 'UP', details: expect.anything() };
  test.each([
    [{ showDetails: 'never' }, undefined, undefined],
    [{ showDetails: 'when_authorized' }, undefined, whole],
    [{ showDetails: 'when-authorized', showComponents: 'always' }, { status: 'UP' }, whole],
  ])('with %j, shows a component as %j, and more only for the token', async (keys, toAnyone, withToken) => {
    const { call } = await start({ ...token, 'management.endpoint.health': keys });
    const shown = async (request) => (await call('/actuator/health', request)).json.components?.config;
    expect(await shown({ headers: { Authorization: 'Bearer wrong' } })).toEqual(toAnyone);
    expect(await shown({ headers })).toEqual(withToken);
  });

  test('is degraded but ready while a changed file is refused, and quotes none of it', async () => {
    const { call, file } = await start(withDetails);
    writeFileSync(file, 'gatefold.workers: hunter2');
    await until(async () => (await call('/actuator/health')).json.status === 'DEGRADED');

    expect(await call('/actuator/health')).toMatchObject({
      status: 200,
      text: expect.not.stringContaining('hunter2'),
    });
    expect(await statuses({ call }, ['/actuator/health/readiness', '/app/a'])).toEqual([200, 200]);
  });

  test('is degraded by a data folder that cannot be used, and names no path', async () => {
    const folder = tempFolder({ file: '' });
    const { json, text } = await (
      await start({ ...withDetails, 'gatefold.data-dir': join(folder, 'file') })
    ).call('/actuator/health');
    expect(json).toMatchObject({ status: 'DEGRADED', components: { store: { status: 'DOWN' } } });
    expect(text).not.toContain(folder);
  });
});

describe('a refresh', () => {
  test('needs the token, and answers once the file is in use', async () => {
    const { call, file } = await start(token);
    expect((await call('/actuator/refresh', { method: 'POST' })).status).toBe(401);

    writeFileSync(file, JSON.stringify(routeTo('/moved/**')));
    expect((await call('/actuator/refresh', { method: 'POST', headers })).status).toBe(200);
    expect((await call('/moved/a')).status).toBe(200);
  });

  test('of a broken file says why it was refused', async () => {
    const { call, file } = await start(token);
    writeFileSync(file, 'gatefold.wokers: 2');
    const { status, json } = await call('/actuator/refresh', { method: 'POST', headers });
    expect([status, json.message]).toEqual([500, expect.stringContaining('application.yml:1: unknown key')]);
  });
});
