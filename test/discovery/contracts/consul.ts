import { until } from '../../support/until.js';
import { startDiscovery } from '../open.js';

export function consulContract(driver) {
  const start = (discovery) =>
    startDiscovery({
      ...driver().properties(),
      'spring.cloud.consul.discovery': { catalogServicesWatchTimeout: 300, ...discovery },
    });

  test('learns of a failing check from a blocking query, though the catalog has not changed', async () => {
    await driver().add('checked', { port: 9301 });
    await driver().add('checked', { port: 9302 });
    const { ports } = await start({});
    await until(() => expect(ports('checked')).toEqual([9301, 9302]));

    await driver().setCheck('checked', 9302, 'fail');
    await until(() => expect(ports('checked')).toEqual([9301]));
  });

  test.each([
    ['unset', 'all but the critical', {}, [9311, 9312]],
    ['true', 'only the passing', { queryPassing: true }, [9311]],
    ['false', 'all', { queryPassing: false }, [9311, 9312, 9313]],
  ])('with query-passing %s, takes %s instances', async (_, __, settings, expected) => {
    for (const port of [9311, 9312, 9313]) await driver().add('mixed', { port });
    await driver().setCheck('mixed', 9312, 'warn');
    await driver().setCheck('mixed', 9313, 'fail');
    const { ports } = await start(settings);

    await until(() => expect(ports('mixed')).toEqual(expected));
  });

  test('cuts a query tag at its commas, and takes the instances that have every part', async () => {
    await driver().add('parted', { port: 9331, Tags: ['eu', 'public'] });
    await driver().add('parted', { port: 9332, Tags: ['public'] });
    await driver().add('parted', { port: 9333, Tags: ['eu'] });
    const { ports } = await start({ defaultQueryTag: 'public, eu' });

    await until(() => expect(ports('parted')).toEqual([9331]));
  });

  test("filters by tag, prefers the service's address to the node's, and leaves Consul itself out", async () => {
    await driver().add('tagged', { port: 9321, Tags: ['public'], Address: '127.0.0.7' });
    await driver().add('tagged', { port: 9322, Tags: ['internal'] });
    const { discovery } = await start({ serverListQueryTags: { tagged: 'public' } });

    await until(() =>
      expect(discovery.instances('tagged')).toMatchObject([{ host: '127.0.0.7', port: 9321 }]),
    );
    expect(discovery.services.has('consul')).toBe(false);
  });
}
