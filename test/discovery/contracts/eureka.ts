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
