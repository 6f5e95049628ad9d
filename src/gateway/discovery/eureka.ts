import { z } from 'zod';
import { splitList } from '../../config/read-value.js';
import { expectSuccess, readJson, ServerGroup } from '../../config/remote/server-group.js';
import type { EurekaInstanceSettings } from '../../config/settings/discovery/eureka.js';
import type { HttpReply } from '../../net/client.js';
import { pause } from '../../net/repeat.js';
import { originOf, type Instance } from './instance.js';
import { metadataSchema, usable } from './listing.js';
import type { Lease, RegistryFactory, Self } from './registry.js';

/** Old servers write a list of one as the bare item, and leave an empty list out. */
const listOf = <T>(item: z.ZodType<T>) => z.preprocess((value) => [value ?? []].flat(), z.array(item));

const portSchema = z.object({ $: z.coerce.number(), '@enabled': z.coerce.string().optional() }).nullish();

const instanceSchema = z.object({
  status: z.string(),
  hostName: z.string(),
  vipAddress: z.string().nullish(),
  port: portSchema,
  securePort: portSchema,
  metadata: metadataSchema,
});

type Listed = z.infer<typeof instanceSchema>;

const registrySchema = z.object({
  applications: z.object({
    application: listOf(z.object({ name: z.string(), instance: listOf(instanceSchema) })),
  }),
});

export const eureka: RegistryFactory<'eureka'> = ({ servers, fetchInterval, registration }, { timeout }) => {
  const group = new ServerGroup(servers, timeout);
  const read = async (signal: AbortSignal) => ({
    instances: await group.call({ path: '/apps/', signal }, readApps),
  });
  return {
    reader:
      fetchInterval === undefined ? undefined : { read, nextRead: (signal) => pause(fetchInterval, signal) },
    lease: (self) => registration && leaseOf(group, registration, self),
  };
};

/**
 * Spring looks `lb://` up by virtual host name, which is the application's name unless it is set. An
 * application's name still leads to its instances if no instance, up or down, has it as a virtual name.
 */
function readApps(answer: HttpReply): Instance[] {
  const applications = readJson(answer, registrySchema).applications.application;
  const virtualNames = new Set(applications.flatMap(({ instance }) => instance.flatMap(virtualNamesOf)));
  return applications.flatMap(({ name, instance }) =>
    instance
      .filter(({ status }) => status === 'UP')
      .map((listed) => toInstance(name, listed, virtualNames.has(name.toLowerCase())))
      .filter(usable),
  );
}

const virtualNamesOf = ({ vipAddress }: Listed): string[] => [
  ...new Set(splitList(vipAddress?.toLowerCase() ?? '')),
];

function toInstance(serviceId: string, listed: Listed, isVirtualName: boolean): Instance {
  const secure = listed.securePort?.['@enabled'] === 'true';
  const virtualNames = virtualNamesOf(listed);
  const aliases = virtualNames.filter((name) => name !== serviceId.toLowerCase());
  // The key names the Java class of the map.
  delete listed.metadata['@class'];
  return {
    serviceId,
    host: listed.hostName,
    port: (secure ? listed.securePort : listed.port)?.$ ?? 0,
    secure,
    metadata: listed.metadata,
    aliases,
    isOnlyUnderAliases: isVirtualName && aliases.length > 0 && aliases.length === virtualNames.length,
  };
}

function leaseOf(group: ServerGroup, settings: EurekaInstanceSettings, self: Self): Lease | undefined {
  const name = settings.appname ?? self.name;
  if (!name) return undefined;
  const instance = describe(name, settings, self);
  const appPath = `/apps/${encodeURIComponent(instance.app)}`;
  const path = `${appPath}/${encodeURIComponent(instance.instanceId)}`;
  const isKnown = (answer: HttpReply) => {
    if (answer.status !== 404) expectSuccess(answer);
    return answer.status !== 404;
  };
  return {
    renewalInterval: settings.leaseRenewalIntervalInSeconds,
    register: () => group.call({ method: 'POST', path: appPath, json: { instance } }, expectSuccess),
    renew: () => group.call({ method: 'PUT', path, query: { status: instance.status } }, isKnown),
    cancel: async () => void (await group.call({ method: 'DELETE', path }, isKnown)),
  };
}

function describe(name: string, settings: EurekaInstanceSettings, self: Self) {
  const ipAddr = settings.ipAddress ?? self.ip;
  const host = settings.preferIpAddress ? ipAddr : (settings.hostname ?? self.hostname);
  const secure = settings.securePortEnabled ?? self.secure;
  const port = (secure ? settings.securePort : settings.nonSecurePort) ?? self.port;
  const origin = originOf({ host, port, secure });
  return {
    instanceId: settings.instanceId ?? `${self.hostname}:${name}:${self.port}`,
    app: name.toUpperCase(),
    hostName: host,
    ipAddr,
    status: settings.initialStatus,
    port: { $: port, '@enabled': String(!secure) },
    securePort: { $: secure ? port : 443, '@enabled': String(secure) },
    vipAddress: settings.virtualHostName ?? name,
    secureVipAddress: settings.secureVirtualHostName ?? name,
    homePageUrl: settings.homePageUrl ?? origin + settings.homePageUrlPath,
    statusPageUrl: settings.statusPageUrl ?? origin + settings.statusPageUrlPath,
    healthCheckUrl: settings.healthCheckUrl ?? origin + (settings.healthCheckUrlPath ?? self.healthPath),
    dataCenterInfo: { '@class': 'com.netflix.appinfo.InstanceInfo$DefaultDataCenterInfo', name: 'MyOwn' },
    leaseInfo: {
      renewalIntervalInSecs: Math.ceil(settings.leaseRenewalIntervalInSeconds / 1000),
      durationInSecs: Math.ceil(settings.leaseExpirationDurationInSeconds / 1000),
    },
    metadata: settings.metadataMap,
  };
}
