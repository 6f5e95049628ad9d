import { z } from 'zod';
import { codeOf, readData, type NacosClient } from '../../config/remote/nacos-client.js';
import { expectSuccess, readJson } from '../../config/remote/server-group.js';
import type { NacosSettings } from '../../config/settings/discovery/nacos.js';
import type { HttpReply } from '../../net/client.js';
import type { Lease, Self } from './registry.js';

const v1Path = '/v1/ns/instance';
const v3Path = '/v3/client/ns/instance';
const v1UnknownInstance = 20404;

const v1BeatSchema = z.object({ code: z.number().optional() });

/** The gateway as an ephemeral instance, which Nacos drops when its heartbeats stop. */
export function nacosLease(client: NacosClient, settings: NacosSettings, self: Self): Lease | undefined {
  const serviceName = settings.service ?? self.name;
  if (!serviceName) return undefined;
  const query = {
    namespaceId: settings.connection.namespace || undefined,
    groupName: settings.group,
    serviceName,
    clusterName: settings.clusterName || 'DEFAULT',
    ip: settings.ip || self.ip,
    // Spring's default is -1.
    port: settings.port && settings.port > 0 ? settings.port : self.port,
    ephemeral: true,
  };
  const secure = (settings.secure ?? self.secure) && { secure: 'true' };
  // Nacos takes an instance's own timing from these keys, and refuses timeouts below the interval.
  const { heartBeatInterval, heartBeatTimeout, ipDeleteTimeout } = settings;
  const timing = (heartBeatTimeout ?? ipDeleteTimeout) !== undefined && {
    'preserved.heart.beat.interval': String(heartBeatInterval),
    'preserved.heart.beat.timeout': heartBeatTimeout?.toString(),
    'preserved.ip.delete.timeout': ipDeleteTimeout?.toString(),
  };
  const described = {
    ...query,
    enabled: settings.instanceEnabled,
    weight: settings.weight,
    metadata: JSON.stringify({ ...secure, ...timing, ...settings.metadata }),
  };
  const expectSuccessCode = (answer: HttpReply) => void readData(answer, z.unknown().optional());

  return {
    renewalInterval: settings.heartBeatInterval,
    register: () =>
      client.call({
        v1: { method: 'POST', path: v1Path, query: described, read: expectSuccess },
        v3: { method: 'POST', path: v3Path, query: described, read: expectSuccessCode },
      }),
    renew: () =>
      client.call({
        v1: {
          method: 'PUT',
          path: `${v1Path}/beat`,
          query,
          read: (answer) => readJson(answer, v1BeatSchema).code !== v1UnknownInstance,
        },
        v3: {
          method: 'POST',
          path: v3Path,
          query: { ...described, heartBeat: true },
          read: (answer) => codeOf(answer) === 0,
        },
      }),
    cancel: () =>
      client.call({
        v1: { method: 'DELETE', path: v1Path, query, read: expectSuccess },
        v3: { method: 'DELETE', path: v3Path, query, read: expectSuccessCode },
      }),
  };
}
