import { z } from 'zod';
import type { Problem } from '../../problem.js';
import type { Properties } from '../../properties.js';

export interface StaticInstance {
  serviceId: string;
  host: string;
  port: number;
  secure: boolean;
  metadata: Record<string, string>;
}

const instanceSchema = z
  .object({
    uri: z.url({ protocol: /^https?$/, error: 'must be a URL such as http://localhost:8081' }).optional(),
    host: z.string().optional(),
    port: z.number().int().min(1).max(65535).optional(),
    secure: z.boolean().default(false),
    metadata: z.record(z.string(), z.string()).default({}),
  })
  .refine(({ uri, host }) => uri ?? host, 'needs a uri, such as http://localhost:8081, or a host and a port');

const servicesSchema = z.record(z.string(), z.array(instanceSchema)).default({});

const keys = [
  'spring.cloud.discovery.client.simple.instances',
  'spring.cloud.discovery.reactive.simple.instances',
];

export function readStaticInstances(properties: Properties, problems: Problem[]): StaticInstance[] {
  return keys
    .flatMap((key) => Object.entries(properties.bind(key, servicesSchema, problems) ?? {}))
    .flatMap(([serviceId, instances]) => instances.map((instance) => toInstance(serviceId, instance)));
}

function toInstance(serviceId: string, written: z.infer<typeof instanceSchema>): StaticInstance {
  const url = written.uri === undefined ? undefined : new URL(written.uri);
  const secure = url ? url.protocol === 'https:' : written.secure;
  return {
    serviceId,
    host: url?.hostname ?? written.host ?? '',
    port: Number(url ? url.port : written.port) || (secure ? 443 : 80),
    secure,
    metadata: written.metadata,
  };
}
