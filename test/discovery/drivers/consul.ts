import { account } from '../fakes/fake-server.js';
import { send } from './send.js';

/** Works a Consul agent through its HTTP API. */
export function consulDriver(server) {
  const call = (path, request) =>
    send(`${server.url}/v1/${path}`, { headers: { 'x-consul-token': account.password }, ...request });

  async function listed(name) {
    const entries = await call(`health/service/${name}`);
    return entries.map(({ Service }) => ({ id: Service.ID, host: Service.Address, port: Service.Port }));
  }

  return {
    name: 'consul',
    server,
    listed,
    properties: (password = account.password) => ({
      'spring.cloud.consul.host': '127.0.0.1',
      'spring.cloud.consul.port': server.port,
      'spring.cloud.consul.discovery.acl-token': password,
      'spring.cloud.consul.discovery.catalog-services-watch-delay': 20,
      'spring.cloud.consul.discovery.heartbeat.ttl': '600ms',
    }),
    add: (name, { port, metadata, secure = false, up = true, ...fields }) => {
      const Meta = secure ? { ...metadata, secure: 'true' } : metadata;
      const Check = { TTL: '1h', Status: up ? 'passing' : 'critical' };
      const json = { ID: `${name}-${port}`, Name: name, Port: port, Meta, Check, ...fields };
      return call('agent/service/register', { method: 'PUT', json });
    },
    remove: async (name, port) => {
      const { id } = (await listed(name)).find((instance) => instance.port === port);
      await call(`agent/service/deregister/${id}`, { method: 'PUT' });
    },
    setCheck: (name, port, outcome) =>
      call(`agent/check/${outcome}/service:${name}-${port}`, { method: 'PUT' }),
  };
}
