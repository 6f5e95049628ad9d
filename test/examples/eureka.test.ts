import { fileURLToPath } from 'node:url';
import { serveDocumented } from '../discovery/documented-service.js';
import { eurekaDriver, zoneOf } from '../discovery/drivers/eureka.js';
import { fakeEureka } from '../discovery/fakes/eureka.js';
import { startCli } from '../support/cli.js';
import { call } from '../support/http.js';
import { until } from '../support/until.js';

const config = fileURLToPath(new URL('../../examples/eureka/application.yml', import.meta.url));

test('routes and documents the services in Eureka that are not internal, and leaves when stopped', async () => {
  const eureka = eurekaDriver(await fakeEureka());
  const { port } = await serveDocumented();
  await eureka.add('ledger', { port, metadata: { internal: 'true' } });
  const env = { EUREKA_URL: zoneOf(eureka.server) };
  const { url, child, exited } = await startCli(['serve', '-c', config, '--port', '0'], { env });

  await eureka.add('orders', { port });
  await until(async () =>
    expect((await call(url, '/_gatefold/services')).json).toMatchObject([{ name: 'orders', status: 'up' }]),
  );
  expect((await call(url, '/orders/items')).json).toEqual({ port });
  expect((await call(url, '/ledger/items')).status).toBe(404);
  expect(await eureka.listed('gateway')).toMatchObject([{ port: Number(new URL(url).port) }]);

  child.kill('SIGTERM');
  expect(await exited).toBe(0);
  expect(await eureka.listed('gateway')).toEqual([]);
});
