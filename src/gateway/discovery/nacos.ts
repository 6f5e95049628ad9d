import { z } from 'zod';
import { NacosClient, NacosDenial, readData } from '../../config/remote/nacos-client.js';
import { readJson } from '../../config/remote/server-group.js';
import type { NacosSettings } from '../../config/settings/discovery/nacos.js';
import { pause } from '../../net/repeat.js';
import type { Instance } from './instance.js';
import { instancesOfAll, metadataSchema, usable } from './listing.js';
import { nacosLease } from './nacos-lease.js';
import type { Listing, Reader, RegistryContext, RegistryFactory } from './registry.js';

interface Page {
  names: string[];
  /** Counts the services of other groups too, which v3 lists if their name contains this group's. */
  size: number;
  total: number;
}

const pageSize = 100;

/** v3 reads a blank as the cluster `DEFAULT`, and a list of no names as every cluster. */
const v3AllClusters = ',';

const v1PageSchema = z.object({ count: z.number(), doms: z.array(z.string()) });

const v3PageSchema = z.object({
  totalCount: z.number(),
  pageItems: z.array(z.object({ name: z.string(), groupName: z.string() })),
});

const hostsSchema = z.array(
  z.object({
    ip: z.string(),
    port: z.number(),
    weight: z.number().default(1),
    healthy: z.boolean().default(true),
    enabled: z.boolean().default(true),
    clusterName: z.string().nullish(),
    metadata: metadataSchema,
  }),
);

const v1HostsSchema = z.object({ hosts: hostsSchema });

export const nacos: RegistryFactory<'nacos'> = (settings, context) => {
  const client = new NacosClient(settings.connection, context.timeout);
  return {
    reader: new NacosReader(client, settings, context),
    lease: (self) => (settings.registerEnabled ? nacosLease(client, settings, self) : undefined),
  };
};

class NacosReader implements Reader {
  readonly #scope: { namespaceId: string | undefined; groupName: string };
  #listed: string[] = [];

  constructor(
    private readonly client: NacosClient,
    private readonly settings: NacosSettings,
    private readonly context: RegistryContext,
  ) {
    this.#scope = { namespaceId: settings.connection.namespace || undefined, groupName: settings.group };
  }

  async read(signal: AbortSignal): Promise<Listing> {
    const { names, warning } = await this.#names(signal);
    const instances = await instancesOfAll(names, (name) => this.#instancesOf(name, signal));
    return { instances, details: { api: this.client.api }, warning };
  }

  nextRead(signal: AbortSignal): Promise<void> {
    return pause(this.context.pollInterval, signal);
  }

  async #names(signal: AbortSignal): Promise<{ names: string[]; warning?: string }> {
    const names = new Set<string>();
    try {
      for (let pageNo = 1; ; pageNo++) {
        const page = await this.#page(pageNo, signal);
        const known = names.size;
        for (const name of page.names) names.add(name.replace(/^.*@@/, ''));
        // Nacos 2.0.0 to 2.0.3 give the size of the page as the total.
        const mayHideMore = page.total === pageSize && page.size === pageSize && names.size > known;
        if (page.size === 0 || (pageNo * pageSize >= page.total && !mayHideMore)) break;
      }
      this.#listed = [...names];
      return { names: this.#listed };
    } catch (error) {
      // In v3 the list is an admin call, which needs a login even where looking a service up does not.
      if (!(error instanceof NacosDenial && this.client.api === 'v3')) throw error;
      return {
        names: [...new Set([...this.#listed, ...this.context.wanted()])],
        warning: `New services are found only if a route names them: ${error.message}`,
      };
    }
  }

  #page(pageNo: number, signal: AbortSignal): Promise<Page> {
    const { namespaceId, groupName } = this.#scope;
    return this.client.call({
      v1: {
        path: '/v1/ns/service/list',
        query: { namespaceId, groupName, pageNo, pageSize },
        signal,
        read: (answer) => {
          const { doms, count } = readJson(answer, v1PageSchema);
          return { names: doms, size: doms.length, total: count };
        },
      },
      v3: {
        path: '/v3/admin/ns/service/list',
        query: { namespaceId, groupNameParam: groupName, pageNo, pageSize },
        signal,
        read: (answer) => {
          const { pageItems, totalCount } = readData(answer, v3PageSchema);
          const names = pageItems.filter((item) => item.groupName === groupName).map(({ name }) => name);
          return { names, size: pageItems.length, total: totalCount };
        },
      },
    });
  }

  async #instancesOf(serviceId: string, signal: AbortSignal): Promise<Instance[]> {
    const { nacosBalancing, clusterName } = this.settings;
    const query = { ...this.#scope, serviceName: serviceId };
    const hosts = await this.client.call({
      v1: {
        path: '/v1/ns/instance/list',
        query,
        signal,
        read: (answer) => readJson(answer, v1HostsSchema).hosts,
      },
      v3: {
        path: '/v3/client/ns/instance/list',
        query: { ...query, clusterName: v3AllClusters },
        signal,
        read: (answer) => readData(answer, hostsSchema),
      },
    });

    const live = hosts.filter(({ healthy, enabled, weight }) => healthy && enabled && weight > 0);
    const near = nacosBalancing && clusterName ? live.filter((host) => host.clusterName === clusterName) : [];
    return (near.length > 0 ? near : live)
      .map((host) => ({
        serviceId,
        host: host.ip,
        port: host.port,
        secure: host.metadata.secure === 'true',
        metadata: { 'nacos.cluster': host.clusterName ?? 'DEFAULT', ...host.metadata },
        weight: nacosBalancing ? host.weight : undefined,
      }))
      .filter(usable);
  }
}
