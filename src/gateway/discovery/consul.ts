import { z } from 'zod';
import { splitList } from '../../config/read-value.js';
import { readJson, ServerGroup } from '../../config/remote/server-group.js';
import type { ConsulSettings } from '../../config/settings/discovery/consul.js';
import type { HttpReply } from '../../net/client.js';
import { pause } from '../../net/repeat.js';
import { consulLease, type Agent } from './consul-lease.js';
import type { Instance } from './instance.js';
import { instancesOfAll, metadataSchema, usable } from './listing.js';
import type { Listing, Reader, RegistryFactory } from './registry.js';

/** What one read saw. */
interface View {
  catalogIndex: number;
  checksIndex: number;
  /** For each service, when its checks last changed. The nodes' own checks are under the empty name. */
  checks: Map<string, string>;
  instances: Map<string, Instance[]>;
}

const catalogPath = '/v1/catalog/services';
const checksPath = '/v1/health/state/any';

const catalogSchema = z.record(z.string(), z.array(z.string()).nullable());

const checksSchema = z.array(z.object({ ServiceName: z.string(), ModifyIndex: z.number() }));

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
    lease: (self) => (settings.register ? consulLease(agent, settings, self) : undefined),
  };
};

/**
 * Blocks on two queries, however many services there are: an agent takes only 200 connections from
 * one client. The catalog's index moves with registrations, and that of the checks with health.
 */
class ConsulReader implements Reader {
  #last: View | undefined;

  constructor(
    private readonly agent: Agent,
    private readonly settings: ConsulSettings,
  ) {}

  async read(signal: AbortSignal): Promise<Listing> {
    // The indexes are taken first, so that a change during the read ends the next wait at once.
    const checked = await this.agent({ path: checksPath, signal }, readChecks);
    const { names, catalogIndex } = await this.agent({ path: catalogPath, signal }, readCatalog);
    const view: View = { ...checked, catalogIndex, instances: new Map() };
    const instances = await instancesOfAll(names, async (name) => {
      const listed = this.#unchangedInstances(name, view) ?? (await this.#instancesOf(name, signal));
      view.instances.set(name, listed);
      return listed;
    });
    this.#last = view;
    return { instances };
  }

  async nextRead(signal: AbortSignal): Promise<void> {
    await pause(this.settings.catalogServicesWatchDelay, signal);
    signal.throwIfAborted();
    const race = new AbortController();
    const end = () => race.abort();
    signal.addEventListener('abort', end);
    const wait = this.settings.catalogServicesWatchTimeout;
    // Consul adds up to a sixteenth to the wait.
    const hold = wait + Math.ceil(wait / 16);
    const block = (path: string, index: number | undefined) =>
      this.agent({ path, query: { index, wait: `${wait}ms` }, hold, signal: race.signal }, () => undefined);
    try {
      await Promise.race([
        block(catalogPath, this.#last?.catalogIndex),
        block(checksPath, this.#last?.checksIndex),
      ]);
    } finally {
      signal.removeEventListener('abort', end);
      end();
    }
  }

  /** In a large catalog some check is always changing, and that must not cost a call for every service. */
  #unchangedInstances(name: string, view: View): Instance[] | undefined {
    const last = this.#last;
    const onlyChecksMoved = last?.catalogIndex === view.catalogIndex && last.checksIndex !== view.checksIndex;
    if (!onlyChecksMoved || Object.hasOwn(this.settings.datacenters, name)) return undefined;
    const isSame = [name, ''].every((key) => last.checks.get(key) === view.checks.get(key));
    return isSame ? last.instances.get(name) : undefined;
  }

  async #instancesOf(serviceId: string, signal: AbortSignal): Promise<Instance[]> {
    const { queryPassing, defaultQueryTag, serverListQueryTags, datacenters } = this.settings;
    const settingFor = (map: Record<string, string>) =>
      Object.hasOwn(map, serviceId) ? map[serviceId] : undefined;
    const query = {
      passing: queryPassing || undefined,
      // An instance must have every one of them.
      tag: splitList(settingFor(serverListQueryTags) ?? defaultQueryTag ?? ''),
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

/** An index of 0 would never block. */
const indexOf = ({ headers }: HttpReply): number => Math.max(Number(headers['x-consul-index']) || 0, 1);

function readChecks(answer: HttpReply): Pick<View, 'checks' | 'checksIndex'> {
  const checks = new Map<string, string>();
  for (const { ServiceName, ModifyIndex } of readJson(answer, checksSchema)) {
    checks.set(ServiceName, `${checks.get(ServiceName) ?? ''} ${ModifyIndex}`);
  }
  return { checks, checksIndex: indexOf(answer) };
}

function readCatalog(answer: HttpReply): { names: string[]; catalogIndex: number } {
  // Consul lists its own servers, on a port that does not speak HTTP.
  const names = Object.keys(readJson(answer, catalogSchema)).filter((name) => name !== 'consul');
  return { names, catalogIndex: indexOf(answer) };
}
