import { until } from '../../support/until.js';
import { startDiscovery } from '../open.js';

export function nacosContract(driver) {
  const start = (discovery, others) =>
    startDiscovery({ ...driver().properties(), 'spring.cloud.nacos.discovery': discovery, ...others });

  test('detects the version of the API', async () => {
    const { discovery } = await start({});
    await until(() => expect(discovery.health().nacos.details.api).toBe(driver().server.api));
  });

  test('keeps to its namespace and group', async () => {
    await driver().add('scoped', { port: 9201, groupName: 'shop' });
    await driver().add('scoped', { port: 9202, groupName: 'workshop' });
    await driver().add('scoped', { port: 9203, groupName: 'shop', namespaceId: 'public' });
    await driver().add('next-door', { port: 9204, groupName: 'workshop' });
    const staging = await start({ group: 'shop' });
    const byDefault = await start({ group: 'shop' }, { 'spring.cloud.nacos.discovery.namespace': '' });

    await until(() => expect(staging.ports('scoped')).toEqual([9201]));
    await until(() => expect(byDefault.ports('scoped')).toEqual([9203]));
    expect([...staging.discovery.services.keys()]).toEqual(['scoped']);
  });

  test('reads every page of a long service list', async () => {
    const names = Array.from({ length: 105 }, (_, index) => `paged-${index}`);
    await Promise.all(names.map((name) => driver().add(name, { port: 9210, groupName: 'paged' })));
    const { discovery } = await start({ group: 'paged' });

    await until(() => expect([...discovery.services.keys()]).toEqual(names.toSorted()));
  });

  test('gets no traffic with instance-enabled: false', async () => {
    const register = async (port, keys) => {
      const started = await start({ service: 'standby', ...keys });
      started.discovery.register({ port, secure: false });
      await until(() => started.logs.some(({ msg }) => msg === 'Registered with nacos'));
      return started;
    };
    await register(9241, { instanceEnabled: false });
    const { discovery } = await register(9242, { heartBeatTimeout: 20_000 });

    await until(() =>
      expect(discovery.instances('standby')).toMatchObject([
        { port: 9242, metadata: { 'preserved.heart.beat.timeout': '20000' } },
      ]),
    );
  });

  test('honours weights and prefers its own cluster only when asked to', async () => {
    await driver().add('weighted', { port: 9221, weight: 3, clusterName: 'east' });
    await driver().add('weighted', { port: 9222, weight: 1, clusterName: 'west' });
    await driver().add('weighted', { port: 9223, weight: 0, clusterName: 'east' });
    await driver().add('weighted', { port: 9224, enabled: false, clusterName: 'east' });
    const optIn = { 'spring.cloud.loadbalancer.nacos.enabled': true };
    const [plain, east, north] = await Promise.all([
      start({ clusterName: 'east' }),
      start({ clusterName: 'east' }, optIn),
      start({ clusterName: 'north' }, optIn),
    ]);
    const weights = ({ discovery }) =>
      discovery
        .instances('weighted')
        .map(({ port, weight }) => [port, weight])
        .sort();

    await until(() =>
      expect(weights(plain)).toEqual([
        [9221, undefined],
        [9222, undefined],
      ]),
    );
    await until(() => expect(weights(east)).toEqual([[9221, 3]]));
    await until(() =>
      expect(weights(north)).toEqual([
        [9221, 3],
        [9222, 1],
      ]),
    );
  });
}

/** For Nacos 3 as it is installed: client calls are open, and the service list is not. */
export function nacosWithoutLoginContract(driver) {
  test('follows the services that are asked for when it may not list them', async () => {
    await driver().add('Routed', { port: 9231 });
    await driver().add('asked-later', { port: 9232 });
    const { discovery, ports } = await startDiscovery({
      ...driver().properties(),
      'spring.cloud.nacos.username': '',
      'spring.cloud.gateway.routes': [{ id: 'routed', uri: 'lb://Routed', predicates: ['Path=/**'] }],
    });

    await until(() => expect([...discovery.services.keys()]).toEqual(['routed']));
    expect(discovery.health().nacos.details.warning).toMatch(/set a username and password/);
    await until(() => expect(ports('asked-later')).toEqual([9232]));
  });
}
