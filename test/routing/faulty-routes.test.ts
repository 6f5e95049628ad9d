import { examine } from '../../src/cli/examine.js';
import { withRoutes } from '../support/gateway.js';
import { serveEcho } from '../support/http.js';
import { startRouter } from './set-up.js';

test('a route from the API whose predicate no longer builds refuses its requests, and only those', async () => {
  const service = await serveEcho();
  const config = withRoutes([{ id: 'rest', uri: service.url, order: 9, predicates: ['Path=/**'] }]);
  const properties = {
    'management.endpoint.gateway.access': 'unrestricted',
    'gatefold.management.token': 'secret',
  };
  const plugins = [(api) => api.predicate({ name: 'Staff', create: () => ({ test: () => true }) })];
  const first = await startRouter(config, { properties, plugins });
  const headers = { authorization: 'Bearer secret', 'content-type': 'application/json' };
  for (const [id, predicates] of Object.entries({
    admin: ['Path=/admin/**', 'Staff=yes'],
    nowhere: ['Staff=yes'],
  })) {
    const body = JSON.stringify({ uri: service.url, predicates, filters: ['SetStatus=401'] });
    expect(
      (await first.call(`/actuator/gateway/routes/${id}`, { method: 'POST', headers, body })).status,
    ).toBe(201);
  }
  await first.call('/actuator/gateway/refresh', { method: 'POST', headers });

  const { call } = await startRouter(config, { properties, folder: first.folder });
  expect([(await call('/admin/x')).status, (await call('/other')).status]).toEqual([503, 200]);
});

test('in hub mode, what only their gateway can run is no problem, unless it hides the paths', async () => {
  const limiter = {
    name: 'RequestRateLimiter',
    args: { 'key-resolver': '#{@own}', 'redis-rate-limiter.replenishRate': 1 },
  };
  const routes = [
    {
      id: 'java',
      uri: 'grayLb://orders',
      predicates: ['Path=/orders/**', 'Tenant=a'],
      filters: ['Captcha', 'TokenRelay', limiter],
    },
    {
      id: 'odd',
      uri: 'lb://users',
      predicates: ['Path=/users/**'],
      filters: ['RewritePath=/users/(?>a), /'],
    },
  ];
  const properties = { ...withRoutes(routes), 'gatefold.hub.gateway': 'http://127.0.0.1:1' };

  const { problems } = await examine({ files: [], env: {}, properties, offline: true });
  expect(problems).toMatchObject([
    { severity: 'warning', message: expect.stringMatching(/"odd": RewritePath.*without it/) },
  ]);
});
