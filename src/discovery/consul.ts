import { z } from 'zod';
import { pause } from '../config/remote/repeat.js';
import {
  expectSuccess,
  readJson,
  ServerGroup,
  type Answer,
  type Call,
} from '../config/remote/server-group.js';
import type { ConsulSettings } from '../config/settings/discovery/consul.js';
import type { Instance } from './instance.js';
import { instancesOfAll, metadataSchema, usable } from './listing.js';
import type { Lease, Listing, Reader, RegistryFactory, Self } from './registry.js';

type Agent = <T>(call: Call, read: (answer: Answer) => T) => Promise<T>;

const catalogPath = '/v1/catalog/services';
const checksPath = '/v1/health/state/any';

const catalogSchema = z.record(z.string(), z.array(z.string()).nullable());

const entrySchema = z.object({
  Node: z.object({ Node: z.string().nullish(), Address: z.string().nullish() }),
  Service: z.object({ Address: z.string().nullish(), Port: z.number().default(0), Meta: metadataSchema }),
  Checks: z.array(z.object({ Status: z.string() })).nullish(),
});

export const consul: RegistryFactory<'consul'> = (settings, { timeout }) => {
  const group = new ServerGroup(settings.servers, timeout);
  const agent: Agent = (call, read) =>
    group.call({ ...call, headers: { 'x-consul-token': settings.aclToken } }, read);
  return {
    reader: new ConsulReader(agent, settings),
    lease: (self) => (settings.register ? leaseOf(agent, settings, self) : undefined),
  };
};

/**
 * Blocks on two queries, however many services there are: an agent takes only 200 connections from
 * one client. The catalog's index moves with registrations, and that of the checks with health.
 */
class ConsulReader implements Reader {
  readonly #indexes = new Map<string, number>();

  constructor(
    private readonly agent: Agent,
    private readonly settings: ConsulSettings,
  ) {}

  async read(signal: AbortSignal): Promise<Listing> {
    // The indexes are taken first, so that a change during the read ends the next wait at once.
    await this.agent({ path: checksPath, signal }, (answer) => this.#keepIndex(checksPath, answer));
    const catalog = await this.agent({ path: catalogPath, signal }, (answer) => {
      this.#keepIndex(catalogPath, answer);
      return readJson(answer, catalogSchema);
    });
    // Consul lists its own servers, on a port that does not speak HTTP.
    const names = Object.keys(catalog).filter((name) => name !== 'consul');
    const instances = await instancesOfAll(names, (name) => this.#instancesOf(name, signal));
    return { instances };
  }

  async nextRead(signal: AbortSignal): Promise<void> {
    await pause(this.settings.catalogServicesWatchDelay, signal);
    signal.throwIfAborted();
    const race = new AbortController();
    const end = () => race.abort();
    signal.addEventListener('abort', end);
    const wait = this.settings.catalogServicesWatchTimeout;
    const block = (path: string) => {
      const query = { index: this.#indexes.get(path), wait: `${wait}ms` };
      // Consul adds up to a sixteenth to the wait.
      return this.agent({ path, query, hold: wait + wait / 16, signal: race.signal }, () => undefined);
    };
    try {
      await Promise.race([block(catalogPath), block(checksPath)]);
    } finally {
      signal.removeEventListener('abort', end);
      end();
    }
  }

  /** An index of 0 would never block. */
  #keepIndex(path: string, { headers }: Answer): void {
    this.#indexes.set(path, Math.max(Number(headers['x-consul-index']) || 0, 1));
  }

  async #instancesOf(serviceId: string, signal: AbortSignal): Promise<Instance[]> {
    const { queryPassing, defaultQueryTag, serverListQueryTags, datacenters } = this.settings;
    const settingFor = (map: Record<string, string>) =>
      Object.hasOwn(map, serviceId) ? map[serviceId] : undefined;
    const query = {
      passing: queryPassing || undefined,
      tag: settingFor(serverListQueryTags) ?? defaultQueryTag,
      dc: settingFor(datacenters),
    };
    const call = { path: `/v1/health/service/${encodeURIComponent(serviceId)}`, query, signal };
    const entries = await this.agent(call, (answer) => readJson(answer, z.array(entrySchema)));
    return entries
      .filter(({ Checks }) => queryPassing === false || !Checks?.some(({ Status }) => Status === 'critical'))
      .map(({ Node, Service }) => ({
        serviceId,
        host: Service.Address || Node.Address || Node.Node || '',
        port: Service.Port,
        secure: Service.Meta.secure === 'true',
        metadata: Service.Meta,
      }))
      .filter(usable);
  }
}

function leaseOf(agent: Agent, settings: ConsulSettings, self: Self): Lease | undefined {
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
