import { setTimeout } from 'node:timers/promises';
import { account, serveFake } from './fake-server.js';

export async function fakeConsul() {
  const services = new Map([['consul', { ID: 'consul', Name: 'consul', Port: 8300, ModifyIndex: 1 }]]);
  // A change of health alone leaves the catalog's index as it is.
  const indexes = { '/v1/catalog/services': 1, '/v1/health/state/any': 1 };
  const statusOf = ({ Check }) => (Check ? (Check.Status ?? 'critical') : 'passing');

  function changed(...paths) {
    for (const path of paths) indexes[path] += 1;
    fake.announceChange();
    return [200];
  }

  function entriesOf(name, { passing }, tags) {
    return [...services.values()]
      .filter((service) => service.Name === name && tags.every((tag) => service.Tags?.includes(tag)))
      .filter((service) => !passing || statusOf(service) === 'passing')
      .map((service) => ({
        Node: { Node: 'node-1', Address: '127.0.0.1' },
        Service: {
          ID: service.ID,
          Address: service.Address ?? '',
          Port: service.Port,
          Meta: service.Meta ?? null,
        },
        Checks: [{ Status: 'passing' }, { Status: statusOf(service) }],
      }));
  }

  async function blockingQuery({ path, params, nextChange }) {
    const timeIsUp = setTimeout(parseInt(params.wait ?? '0'), false, { ref: false });
    while (Number(params.index) === indexes[path] && (await Promise.race([nextChange(), timeIsUp])));
    const checks = [...services.values()].map(({ Name, ModifyIndex }) => ({
      ServiceName: Name,
      ModifyIndex,
    }));
    const catalog = Object.fromEntries([...services.values()].map(({ Name, Tags }) => [Name, Tags ?? []]));
    return [200, path.includes('catalog') ? catalog : checks, { 'x-consul-index': indexes[path] }];
  }

  const fake = await serveFake((request) => {
    const { path, params, headers, body } = request;
    if (headers['x-consul-token'] !== account.password) return [403, 'ACL not found'];
    if (path in indexes) return blockingQuery(request);
    const name = path.split('/').at(-1);
    if (path.startsWith('/v1/health/service/'))
      return [200, entriesOf(name, params, request.query.getAll('tag'))];

    if (path === '/v1/agent/service/register') {
      const service = JSON.parse(body);
      services.set(service.ID, { ...service, ModifyIndex: indexes['/v1/health/state/any'] + 1 });
      return changed(...Object.keys(indexes));
    }
    if (path.startsWith('/v1/agent/service/deregister/')) {
      return services.delete(name) ? changed(...Object.keys(indexes)) : [404];
    }
    const status = { pass: 'passing', warn: 'warning', fail: 'critical' }[/check\/(\w+)\//.exec(path)?.[1]];
    const service = services.get(name.replace('service:', ''));
    const check = service?.Check;
    if (!status || !check) return [404];
    if (check.Status === status) return [200];
    check.Status = status;
    service.ModifyIndex = indexes['/v1/health/state/any'] + 1;
    return changed('/v1/health/state/any');
  });
  return fake;
}
