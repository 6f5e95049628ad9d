import { z } from 'zod';
import type { Problem } from '../../problem.js';
import type { Properties } from '../../properties.js';
import { readServers, type ServerAddress } from '../../remote/server-address.js';
import { durationIn } from '../../units.js';

export interface EurekaSettings {
  servers: ServerAddress[];
  /** Absent when the gateway only registers. */
  fetchInterval?: number;
  /** Absent when the gateway only reads. */
  registration?: EurekaInstanceSettings;
}

export type EurekaInstanceSettings = z.infer<typeof instanceSchema>;

const clientSchema = z.object({
  registerWithEureka: z.boolean().default(true),
  fetchRegistry: z.boolean().default(true),
  registryFetchIntervalSeconds: durationIn('s').default(30_000),
  region: z.string().default('us-east-1'),
});

const instanceSchema = z.object({
  appname: z.string().optional(),
  instanceId: z.string().optional(),
  initialStatus: z.enum(['UP', 'DOWN', 'STARTING', 'OUT_OF_SERVICE', 'UNKNOWN']).default('UP'),
  virtualHostName: z.string().optional(),
  secureVirtualHostName: z.string().optional(),
  homePageUrl: z.string().optional(),
  homePageUrlPath: z.string().default('/'),
  statusPageUrl: z.string().optional(),
  statusPageUrlPath: z.string().default('/actuator/info'),
  healthCheckUrl: z.string().optional(),
  healthCheckUrlPath: z.string().optional(),
  hostname: z.string().optional(),
  ipAddress: z.string().optional(),
  preferIpAddress: z.boolean().default(false),
  nonSecurePort: z.number().int().optional(),
  securePort: z.number().int().optional(),
  securePortEnabled: z.boolean().optional(),
  leaseRenewalIntervalInSeconds: durationIn('s').default(30_000),
  leaseExpirationDurationInSeconds: durationIn('s').default(90_000),
  metadataMap: z.record(z.string(), z.string()).default({}),
});

const textList = z.array(z.string()).default([]);

export function readEurekaSettings(properties: Properties, problems: Problem[]): EurekaSettings | undefined {
  if (!properties.has('eureka.client') && !properties.has('eureka.instance')) return undefined;
  if (!properties.bind('eureka.client.enabled', z.boolean().default(true), problems)) return undefined;
  const client = properties.bind('eureka.client', clientSchema, problems);
  if (!client || (!client.fetchRegistry && !client.registerWithEureka)) return undefined;

  return {
    servers: readZones(properties, client.region, problems),
    fetchInterval: client.fetchRegistry ? client.registryFetchIntervalSeconds : undefined,
    registration: client.registerWithEureka
      ? properties.bind('eureka.instance', instanceSchema, problems)
      : undefined,
  };
}

function readZones(properties: Properties, region: string, problems: Problem[]): ServerAddress[] {
  const zones = properties.bind(`eureka.client.availability-zones.${region}`, textList, problems) ?? [];
  const keyOf = (zone: string) => `eureka.client.service-url.${zone}`;
  const zoneKeys = zones.map(keyOf).filter((key) => properties.has(key));

  return (zoneKeys.length > 0 ? zoneKeys : [keyOf('defaultZone')]).flatMap((key) => {
    const urls = properties.has(key) ? properties.bind(key, textList, problems) : ['localhost'];
    const setting = { key, origin: properties.originOf(key), port: 8761, path: '/eureka' };
    return urls ? readServers(urls, setting, problems) : [];
  });
}
