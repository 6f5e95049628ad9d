import { expectSuccess, type Call } from '../../config/remote/server-group.js';
import type { ConsulSettings } from '../../config/settings/discovery/consul.js';
import type { HttpReply } from '../../net/client.js';
import type { Lease, Self } from './registry.js';

/** Calls the Consul agent, with the token. */
export type Agent = <T>(call: Call, read: (answer: HttpReply) => T) => Promise<T>;

/** The gateway as a service with a TTL check, which Consul need not be able to reach. */
export function consulLease(agent: Agent, settings: ConsulSettings, self: Self): Lease | undefined {
  const name = settings.serviceName ?? self.name;
  if (!name) return undefined;
  const address = settings.preferIpAddress
    ? (settings.ipAddress ?? self.ip)
    : (settings.hostname ?? self.hostname);
  const port = settings.port ?? self.port;
  const id = (settings.instanceId ?? `${name}-${address}-${port}`).replace(/[^a-z\d]+/gi, '-');
  const { ttl } = settings.heartbeat;
  const service = {
    ID: id,
    Name: name,
    Address: address,
    Port: port,
    Tags: settings.tags,
    Meta: { secure: String(self.secure), ...settings.metadata },
    Check: { TTL: `${ttl}ms`, Status: 'passing', DeregisterCriticalServiceAfter: '10m' },
  };
  return {
    renewalInterval: ttl / 3,
    register: () =>
      agent({ method: 'PUT', path: '/v1/agent/service/register', json: service }, expectSuccess),
    // An unknown check is 404, or 500 on older agents. Registering again tells what else is wrong.
    renew: () =>
      agent({ method: 'PUT', path: `/v1/agent/check/pass/service:${id}` }, ({ status }) => status === 200),
    cancel: () => agent({ method: 'PUT', path: `/v1/agent/service/deregister/${id}` }, expectSuccess),
  };
}
