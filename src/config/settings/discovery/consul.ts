import { z } from 'zod';
import type { Problem } from '../../problem.js';
import type { Properties } from '../../properties.js';
import { readServers, type ServerAddress } from '../../remote/server-address.js';
import { durationIn } from '../../units.js';

export interface ConsulSettings extends z.infer<typeof discoverySchema> {
  servers: ServerAddress[];
}

const prefix = 'spring.cloud.consul';

const agentSchema = z.object({
  scheme: z.string().default('http'),
  host: z.string().default('localhost'),
  port: z.number().int().default(8500),
  path: z.string().default(''),
  token: z.string().optional(),
});

const discoverySchema = z.object({
  aclToken: z.string().optional(),
  queryPassing: z.boolean().optional(),
  defaultQueryTag: z.string().optional(),
  serverListQueryTags: z.record(z.string(), z.string()).default({}),
  datacenters: z.record(z.string(), z.string()).default({}),
  catalogServicesWatchDelay: durationIn('ms').default(1000),
  catalogServicesWatchTimeout: durationIn('s').default(30_000),
  register: z.boolean().default(true),
  serviceName: z.string().optional(),
  instanceId: z.string().optional(),
  hostname: z.string().optional(),
  ipAddress: z.string().optional(),
  preferIpAddress: z.boolean().default(false),
  port: z.number().int().optional(),
  tags: z.array(z.string()).default([]),
  metadata: z.record(z.string(), z.string()).default({}),
  heartbeat: z.object({ ttl: durationIn('s').default(30_000) }),
});

export function readConsulSettings(properties: Properties, problems: Problem[]): ConsulSettings | undefined {
  const isOn = (key: string) => properties.bind(`${prefix}.${key}`, z.boolean().default(true), problems);
  if (!['host', 'port', 'enabled', 'discovery'].some((key) => properties.has(`${prefix}.${key}`)))
    return undefined;
  if (!isOn('enabled') || !isOn('discovery.enabled')) return undefined;

  const agent = properties.bind(prefix, agentSchema, problems);
  const discovery = properties.bind(`${prefix}.discovery`, discoverySchema, problems);
  if (!agent || !discovery) return undefined;

  const key = `${prefix}.host`;
  const host = agent.host.includes('://') ? agent.host : `${agent.scheme}://${agent.host}`;
  const url = `${host}:${agent.port}/${agent.path.replace(/^\//, '')}`;
  return {
    ...discovery,
    aclToken: discovery.aclToken || agent.token || properties.text('consul.token'),
    servers: readServers([url], { key, origin: properties.originOf(key), port: 8500 }, problems),
  };
}
