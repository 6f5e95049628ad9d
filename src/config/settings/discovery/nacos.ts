import { z } from 'zod';
import { reportTo, type Problem } from '../../problem.js';
import type { Properties } from '../../properties.js';
import { readServers, type Credentials, type ServerAddress } from '../../remote/server-address.js';
import { durationIn } from '../../units.js';

/** How to reach Nacos, for discovery or for config. */
export interface NacosConnection {
  servers: ServerAddress[];
  login?: Credentials;
  /** Empty for the default namespace, which servers call `public`. */
  namespace: string;
}

export interface NacosSettings extends z.infer<typeof discoverySchema> {
  connection: NacosConnection;
  /** Whether weights count and the gateway's own cluster is preferred. */
  nacosBalancing: boolean;
}

const prefix = 'spring.cloud.nacos';

const connectionSchema = z.object({
  serverAddr: z.array(z.string()).optional(),
  contextPath: z.string().optional(),
  username: z.string().optional(),
  password: z.string().optional(),
});

const sectionSchema = connectionSchema.extend({ namespace: z.string().default('') });

const discoverySchema = z.object({
  group: z.string().default('DEFAULT_GROUP'),
  clusterName: z.string().optional(),
  registerEnabled: z.boolean().default(true),
  instanceEnabled: z.boolean().default(true),
  service: z.string().optional(),
  ip: z.string().optional(),
  port: z.number().int().optional(),
  secure: z.boolean().optional(),
  weight: z.number().default(1),
  metadata: z.record(z.string(), z.string()).default({}),
  heartBeatInterval: durationIn('ms').default(5000),
  heartBeatTimeout: durationIn('ms').optional(),
  ipDeleteTimeout: durationIn('ms').optional(),
});

export function readNacosSettings(properties: Properties, problems: Problem[]): NacosSettings | undefined {
  const flag = (key: string, fallback: boolean) =>
    properties.bind(key, z.boolean().default(fallback), problems);
  if (!properties.has(`${prefix}.discovery`) && !properties.has(`${prefix}.server-addr`)) return undefined;
  if (!flag(`${prefix}.discovery.enabled`, true)) return undefined;

  const connection = readNacosConnection(properties.at(prefix), 'discovery', problems);
  const discovery = properties.bind(`${prefix}.discovery`, discoverySchema, problems);
  const nacosBalancing = flag('spring.cloud.loadbalancer.nacos.enabled', false) === true;
  return connection && discovery && { ...discovery, connection, nacosBalancing };
}

/** Spring Cloud Alibaba's config module has the prefix `spring.nacos` where it is used without Spring Cloud. */
export const nacosConfigProperties = (properties: Properties): Properties =>
  properties.has('spring.nacos') ? properties.atAny(['spring.nacos', prefix]) : properties.at(prefix);

/** A key under `discovery` or `config` wins over the same key directly under `nacos`. */
export function readNacosConnection(
  nacos: Properties,
  section: 'discovery' | 'config',
  problems: Problem[],
): NacosConnection | undefined {
  const own = nacos.bind(section, sectionSchema, problems);
  const shared = nacos.bind('', connectionSchema, problems);
  if (!own || !shared) return undefined;
  warnOfCloudKeys(nacos.at(section), problems);

  const address = nacos.at(own.serverAddr ? `${section}.server-addr` : 'server-addr');
  const contextPath = own.contextPath || shared.contextPath || 'nacos';
  const path = `/${contextPath}`.replace(/^\/+/, '/').replace(/\/$/, '');
  const addresses = own.serverAddr ?? shared.serverAddr ?? ['127.0.0.1'];
  const username = own.username || shared.username;
  return {
    servers: readServers(
      addresses,
      { key: address.name, origin: address.originOf(''), port: 8848, path },
      problems,
    ),
    login: username ? { username, password: own.password || shared.password || '' } : undefined,
    namespace: own.namespace === 'public' ? '' : own.namespace,
  };
}

function warnOfCloudKeys(section: Properties, problems: Problem[]): void {
  for (const key of ['endpoint', 'access-key'].filter((name) => section.text(name))) {
    const message = `${section.name}.${key} is not supported. Set server-addr, with username and password if Nacos asks for them.`;
    reportTo(problems, section.originOf(key)).warn('unsupported-setting', message);
  }
}
