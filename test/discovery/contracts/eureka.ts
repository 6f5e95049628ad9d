import { freePort } from '../../support/http.js';
import { until } from '../../support/until.js';
import { zoneOf } from '../drivers/eureka.js';
import { startDiscovery } from '../open.js';

export function eurekaContract(driver) {
  test('reads from and registers with the next zone when the first is down', async () => {
    await driver().add('zoned', { port: 9101 });
    const { discovery, ports } = await startDiscovery({
      ...driver().properties(),
      'spring.application.name': 'zoned-edge',
      'eureka.client.service-url.defaultZone': `${zoneOf({ port: await freePort() })}, ${zoneOf(driver().server)}`,
    });
    discovery.register({ port: 9102, secure: false });

    await until(() => expect(ports('zoned')).toEqual([9101]));
    await until(async () => expect(await driver().listed('zoned-edge')).toHaveLength(1));
  });

  test('finds a service by its virtual host name too, and lists it once', async () => {
    await driver().add('billing-app', { port: 9111, vipAddress: 'billing, invoices' });
    const { discovery, ports } = await startDiscovery(driver().properties());

    await until(() =>
      expect(['billing-app', 'billing', 'INVOICES'].flatMap(ports)).toEqual([9111, 9111, 9111]),
    );
    expect(discovery.services.has('billing')).toBe(false);
  });

  test("keeps a canary with a virtual host name of its own out of its application's traffic", async () => {
    await driver().add('mined', { port: 9131 });
    await driver().add('mined', { port: 9132, vipAddress: 'mined-canary' });
    await driver().add('mined-next', { port: 9133, vipAddress: 'mined' });
    await driver().add('rested', { port: 9134, up: false });
    await driver().add('rested', { port: 9135, vipAddress: 'rested-canary' });
    const { ports } = await startDiscovery(driver().properties());

    await until(() =>
      expect(['mined', 'mined-canary', 'rested', 'rested-canary'].map(ports)).toEqual([
        [9131, 9133],
        [9132],
        [],
        [9135],
      ]),
    );
  });

  test('gets no traffic while its initial-status is not UP', async () => {
    const start = async (port, instance) => {
      const started = await startDiscovery({
        ...driver().properties(),
        'eureka.instance': { appname: 'standby', ...instance },
      });
      started.discovery.register({ port, secure: false });
      return started;
    };
    await start(9141, { initialStatus: 'out_of_service' });
    await until(async () => expect(await driver().listed('standby')).toHaveLength(1));
    const { ports } = await start(9142, { virtualHostName: 'standby,front' });

    await until(() => expect(['standby', 'front'].map(ports)).toEqual([[9142], [9142]]));
    expect(await driver().listed('standby')).toHaveLength(2);
  });

  test('registers under the name, id, address and metadata that eureka.instance gives', async () => {
    const { discovery } = await startDiscovery({
      ...driver().properties(),
      'eureka.instance': {
        appname: 'front-door',
        instanceId: 'door:1',
        preferIpAddress: true,
        ipAddress: '127.0.0.9',
        nonSecurePort: 9121,
        metadataMap: { zone: 'a' },
      },
    });
    discovery.register({ port: 1, secure: false });

    await until(() => expect(discovery.instances('front-door')).toMatchObject([{ metadata: { zone: 'a' } }]));
    expect(await driver().listed('front-door')).toEqual([{ id: 'door:1', host: '127.0.0.9', port: 9121 }]);
  });
}
