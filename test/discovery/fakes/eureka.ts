import { basicAuth, serveFake } from './fake-server.js';

export async function fakeEureka() {
  const instances = new Map();

  function applications() {
    const byApp = new Map();
    for (const instance of instances.values()) {
      const isBare = Object.keys(instance.metadata ?? {}).length === 0;
      const metadata = isBare ? { '@class': 'java.util.Collections$EmptyMap' } : instance.metadata;
      byApp.set(instance.app, [...(byApp.get(instance.app) ?? []), { ...instance, metadata }]);
    }
    return [...byApp].map(([name, instance]) => ({ name, instance }));
  }

  const fake = await serveFake(({ method, path, headers, body }) => {
    if (headers.authorization !== basicAuth) return [401];
    const [, root, apps, app, id] = path.split('/');
    if (root !== 'eureka' || apps !== 'apps') return [404];

    if (method === 'GET') {
      if (!headers.accept?.includes('json')) return [200, '<applications/>'];
      return [200, { applications: { versions__delta: '1', application: applications() } }];
    }
    if (method === 'POST') {
      const { instance } = JSON.parse(body);
      const isComplete = ['instanceId', 'hostName', 'ipAddr', 'dataCenterInfo'].every((key) => instance[key]);
      if (!isComplete || instance.app !== app) return [400];
      instances.set(`${app}/${instance.instanceId}`, instance);
      return [204];
    }
    const key = `${app}/${id}`;
    return [(method === 'DELETE' ? instances.delete(key) : instances.has(key)) ? 200 : 404];
  });
  return Object.assign(fake, { instances });
}
