import { configServerContract } from '../../discovery/contracts/config-server.js';
import { configServerDriver } from '../../discovery/drivers/config-server.js';
import { fakeConfigServer } from '../../discovery/fakes/config-server.js';
import { load, quickRetries } from '../../discovery/open.js';
import { startGateway, withRoutes } from '../../support/gateway.js';
import { serveEcho } from '../../support/http.js';
import { until } from '../../support/until.js';

const newDriver = async () => configServerDriver(await fakeConfigServer());

describe('the contract', () => {
  let driver;
  beforeAll(async () => {
    driver = await newDriver();
  });
  configServerContract(() => driver);
});

test('starts without an optional server that is down, and catches up', async () => {
  const [driver, service] = [await newDriver(), await serveEcho()];
  driver.write('application.yml', withRoutes([{ id: 'late', uri: service.url, predicates: ['Path=/late'] }]));
  await driver.server.stop();
  const gateway = await startGateway({
    ...driver.properties(),
    ...quickRetries,
    'spring.config.import': 'optional:configserver:',
  });
  expect((await gateway.call('/late')).status).toBe(404);

  await driver.server.start();
  await until(async () => (await gateway.call('/late')).status === 200);
});

test.each([
  ['a required import', { 'spring.config.import': 'configserver:' }],
  ['fail-fast', { 'spring.cloud.config.fail-fast': true }],
])('with %s, does not start while the server is down', async (_, properties) => {
  const driver = await newDriver();
  await driver.server.stop();
  await expect(startGateway({ ...driver.properties(), ...properties })).rejects.toThrow(
    /Config Server.*ECONNREFUSED/,
  );
});

test('with fail-fast and retry, tries as often as it is told', async () => {
  const driver = await newDriver();
  driver.server.fault = (req, res) => res.writeHead(503).end();
  await load({
    ...driver.properties(),
    ...quickRetries,
    'spring.cloud.config': { failFast: true, retry: { maxAttempts: 3 } },
  });
  expect(driver.server.requests).toHaveLength(3);
});

test('tries each label in turn with its token, and warns of a value that was not decrypted', async () => {
  const driver = await newDriver();
  const propertySources = [
    { name: 'https://me:hidden@git.test/a.yml', source: { 'invalid.db.password': '<n/a>' } },
  ];
  driver.server.fault = (req, res) =>
    res.writeHead(req.url.endsWith('/main') ? 200 : 404).end(JSON.stringify({ propertySources }));
  const { problems } = await load({
    ...driver.properties(),
    'spring.cloud.config': { label: 'next,main', token: 't' },
  });

  expect(driver.server.requests).toMatchObject([
    { path: '/application/default/next', headers: { 'x-config-token': 't' } },
    { path: '/application/default/main' },
  ]);
  expect(problems[0]).toMatchObject({
    message: expect.stringContaining('could not decrypt db.password'),
    file: 'configserver:https://git.test/a.yml',
  });
});
