import { eurekaContract } from './contracts/eureka.js';
import { registryContract } from './contracts/registry.js';
import { trafficContract } from './contracts/traffic.js';
import { eurekaDriver } from './drivers/eureka.js';
import { fakeEureka } from './fakes/eureka.js';
import { startDiscovery } from './open.js';

let driver;
beforeAll(async () => {
  driver = eurekaDriver(await fakeEureka());
});

registryContract(() => driver);
eurekaContract(() => driver);

describe('answers in other shapes', () => {
  const instance = { status: 'UP', hostName: 'old.test', port: { $: '8080', '@enabled': 'true' } };

  async function readFrom(applications) {
    const server = await fakeEureka();
    server.fault = (req, res) => res.end(JSON.stringify({ applications }));
    return (await startDiscovery(eurekaDriver(server).properties())).discovery;
  }

  test('reads the bare objects that old servers write for a list of one', async () => {
    const discovery = await readFrom({ application: { name: 'OLD', instance } });
    expect(discovery.instances('old')).toMatchObject([{ serviceId: 'OLD', host: 'old.test', port: 8080 }]);
  });

  test('leaves out an instance whose address is no address, and keeps the others', async () => {
    const odd = [
      { hostName: '' },
      { hostName: 'a b' },
      { hostName: 'a.test/x#' },
      { port: { $: 70_000 } },
      { port: null },
    ];
    const discovery = await readFrom({
      application: [
        { name: 'MIXED', instance: [...odd.map((fields) => ({ ...instance, ...fields })), instance] },
      ],
    });
    expect(discovery.instances('mixed')).toMatchObject([{ host: 'old.test', port: 8080 }]);
  });
});

describe('behind a gateway', () => trafficContract(() => driver));
