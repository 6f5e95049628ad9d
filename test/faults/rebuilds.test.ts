import { writeFileSync } from 'node:fs';
import { z } from 'zod';
import { routeApi, routeApiProperties } from '../hub/actuator/route-api.js';
import { startGateway, withRoutes } from '../support/gateway.js';
import { serveEcho } from '../support/http.js';
import { until } from '../support/until.js';

test('a rebuild in which a route fails to build is refused, and tried again until it works', async () => {
  const echo = await serveEcho();
  let isBroken = false;
  const plugin = (api) =>
    api.predicate({
      name: 'Staff',
      args: z.object({}),
      create() {
        if (isBroken) throw new Error('the list of staff cannot be read');
        return { test: () => true };
      },
    });
  const routes = [
    { id: 'admin', uri: 'no://op', predicates: ['Path=/admin/**', 'Staff='], filters: ['SetStatus=401'] },
    { id: 'rest', uri: echo.url, order: 9, predicates: ['Path=/**'] },
  ];
  const gateway = await startGateway({ ...withRoutes(routes), ...routeApiProperties }, { plugins: [plugin] });
  const api = routeApi(gateway.call);
  await api.save('tea', { uri: 'no://op', predicates: ['Path=/tea'], filters: ['SetStatus=418'] });

  isBroken = true;
  await api.refresh();

  expect((await gateway.call('/admin/x')).status).toBe(401);
  expect(JSON.stringify(gateway.logs)).toMatch(/last good ones stay.*the list of staff cannot be read/);
  expect((await gateway.call('/actuator/health')).json.status).toBe('DEGRADED');

  isBroken = false;
  await until(async () => (await gateway.call('/tea')).status === 418);
  expect((await gateway.call('/admin/x')).status).toBe(401);
  expect((await gateway.call('/actuator/health')).json.status).toBe('UP');
});

test('a reload cannot turn a running gateway into a hub', async () => {
  const routes = withRoutes([
    { id: 'tea', uri: 'no://op', predicates: ['Path=/tea'], filters: ['SetStatus=418'] },
  ]);
  const gateway = await startGateway(routes);

  writeFileSync(gateway.file, JSON.stringify({ ...routes, 'gatefold.hub.gateway': gateway.url }));

  await until(() => expect(JSON.stringify(gateway.logs)).toContain('takes a restart'));
  expect((await gateway.call('/tea')).status).toBe(418);
});
