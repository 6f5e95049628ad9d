import { pino } from 'pino';
import { openConfig } from '../../../src/config/live-config.js';
import { nacosConfigContract } from '../../discovery/contracts/nacos-config.js';
import { nacosDriver } from '../../discovery/drivers/nacos.js';
import { fakeNacos } from '../../discovery/fakes/nacos.js';
import { load, quickRetries } from '../../discovery/open.js';
import { onCleanup } from '../../support/cleanup.js';
import { until } from '../../support/until.js';

describe.each(['v1', 'v3'])('the %s API', (api) => {
  let driver;
  beforeAll(async () => {
    driver = nacosDriver(await fakeNacos(api));
  });
  nacosConfigContract(() => driver);
});

async function publishing(configs) {
  const driver = nacosDriver(await fakeNacos('v1'));
  for (const [dataId, content] of Object.entries(configs)) await driver.publish(dataId, content);
  return driver;
}

async function watch(driver, imports, others) {
  const properties = {
    ...driver.configProperties(),
    ...quickRetries,
    'spring.config.import': imports,
    ...others,
  };
  const config = await openConfig({ files: [], env: {}, properties });
  onCleanup(() => config.close());
  await config.watch(async () => {}, pino({ enabled: false }));
  return { config, text: (key) => config.current.properties.text(key) };
}

test('hears of a change by long poll, not by asking again and again', async () => {
  const driver = await publishing({ 'a.yaml': 'a: 1' });
  const { text } = await watch(driver, 'nacos:a.yaml', { 'gatefold.discovery.poll-interval': '1h' });
  await until(() => driver.server.requests.some(({ path }) => path.endsWith('/listener')));

  await driver.publish('a.yaml', 'a: 2');
  await until(() => text('a') === '2');
});

test('leaves an import with refreshEnabled=false as it was first read', async () => {
  const driver = await publishing({ 'fixed.yaml': 'fixed: 1', 'live.yaml': 'live: 1' });
  const { text } = await watch(driver, ['nacos:fixed.yaml?refreshEnabled=false', 'nacos:live.yaml']);

  await driver.publish('fixed.yaml', 'fixed: 2');
  await driver.publish('live.yaml', 'live: 2');
  await until(() => text('live') === '2');
  expect(text('fixed')).toBe('1');
});

test('starts without an optional import while Nacos is down, and catches up', async () => {
  const driver = await publishing({ 'a.yaml': 'a: 1' });
  await driver.server.stop();
  const { config, text } = await watch(driver, 'optional:nacos:a.yaml');
  expect(config.current.problems[0]).toMatchObject({
    severity: 'warning',
    code: 'remote-config-unavailable',
  });
  expect(config.health().status).toBe('DOWN');

  await driver.server.start();
  await until(() => text('a') === '1' && config.health().status === 'UP');
});

test('a required import is an error while Nacos is down', async () => {
  const driver = await publishing({});
  await driver.server.stop();
  const { config } = await watch(driver, 'nacos:a.yaml');
  expect(config.current.problems).toMatchObject([{ severity: 'error', code: 'remote-config-unavailable' }]);
});

test.each([
  ["a proxy's 404", (req, res) => res.writeHead(404).end('404 page not found')],
  ["a proxy's greeting", (req, res) => res.end('Back soon')],
])('does not take %s for the config', async (_, fault) => {
  const driver = await publishing({ 'a.properties': 'a=1' });
  const { config, text } = await watch(driver, 'optional:nacos:a.properties');

  driver.server.fault = fault;
  driver.server.dropConnections();
  await until(() => config.health().status === 'DOWN');
  expect(await config.refresh()).toEqual([]);
  expect(text('a')).toBe('1');
});

test('warns when none of the bootstrap data ids exists, and names them', async () => {
  const driver = await publishing({ 'edge.yml': 'a: 1' });
  const { problems } = await load({ ...driver.configProperties(), 'spring.application.name': 'edge' });
  expect(problems[0]).toMatchObject({
    severity: 'warning',
    message: expect.stringContaining('"edge.properties"'),
  });
});
