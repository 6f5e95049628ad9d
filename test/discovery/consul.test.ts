import { until } from '../support/until.js';
import { consulContract } from './contracts/consul.js';
import { registryContract } from './contracts/registry.js';
import { trafficContract } from './contracts/traffic.js';
import { consulDriver } from './drivers/consul.js';
import { fakeConsul } from './fakes/consul.js';
import { startDiscovery } from './open.js';

let driver;
beforeAll(async () => {
  driver = consulDriver(await fakeConsul());
});

registryContract(() => driver);
consulContract(() => driver);

test('waits on the indexes of its last read', async () => {
  const own = consulDriver(await fakeConsul());
  await own.add('one', { port: 9001 });
  await own.setCheck('one', 9001, 'warn');
  await startDiscovery(own.properties());

  const blocked = () => own.server.requests.filter(({ params }) => params.wait);
  await until(() => blocked().length === 2);
  expect(Object.fromEntries(blocked().map(({ path, params }) => [path, params.index]))).toEqual({
    '/v1/catalog/services': '2',
    '/v1/health/state/any': '3',
  });
});

test('when a check changes, asks only about its service', async () => {
  const own = consulDriver(await fakeConsul());
  await own.add('steady', { port: 9001 });
  await own.add('shaky', { port: 9002 });
  const { ports } = await startDiscovery(own.properties());
  await until(() => expect(ports('shaky')).toEqual([9002]));
  own.server.requests.length = 0;

  await own.setCheck('shaky', 9002, 'fail');
  await until(() => expect(ports('shaky')).toEqual([]));
  expect(ports('steady')).toEqual([9001]);
  const lookUps = own.server.requests.map(({ path }) => path).filter((path) => path.includes('/service/'));
  expect(lookUps).toEqual(['/v1/health/service/shaky']);
});

describe('behind a gateway', () => trafficContract(() => driver));
