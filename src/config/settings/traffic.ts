import { z } from 'zod';
import type { Problem } from '../problem.js';
import { Properties } from '../properties.js';
import { dataSize } from '../units.js';
import { readForwardingSettings, type ForwardingSettings } from './forwarding.js';
import { readHttpClientSettings, type HttpClientSettings } from './http-client.js';
import { gatewayProperties } from './routes.js';

export const corsSchema = z.object({
  allowedOrigins: z.array(z.string()).default([]),
  allowedOriginPatterns: z.array(z.string()).default([]),
  allowedMethods: z.array(z.string()).default(['GET', 'HEAD']),
  allowedHeaders: z.array(z.string()).default([]),
  exposedHeaders: z.array(z.string()).default([]),
  allowCredentials: z.boolean().default(false),
  maxAge: z.number().optional(),
});

export type CorsSettings = z.output<typeof corsSchema>;

const trafficSchema = z.object({
  loadbalancer: z.object({ use404: z.boolean().default(false) }),
  filter: z.object({ removeHopByHop: z.object({ headers: z.array(z.string()).optional() }) }),
  globalcors: z.object({
    addToSimpleUrlHandlerMapping: z.boolean().default(false),
    corsConfigurations: z.record(z.string(), corsSchema).default({}),
  }),
});

const compressionSchema = z.object({
  enabled: z.boolean().default(false),
  mimeTypes: z
    .array(z.string().transform((type) => type.replace(/;.*/, '').trim().toLowerCase()))
    .default([
      ...['text/html', 'text/xml', 'text/plain', 'text/css', 'text/javascript'],
      ...['application/javascript', 'application/json', 'application/xml'],
    ]),
  minResponseSize: dataSize.default(2048),
  excludedUserAgents: z.array(z.string().toLowerCase()).default([]),
});

export type CompressionSettings = z.output<typeof compressionSchema>;

export interface TrafficSettings extends z.output<typeof trafficSchema>, ForwardingSettings {
  httpclient: HttpClientSettings;
  /** `server.compression`, if it is on. */
  compression?: CompressionSettings;
}

export function readTrafficSettings(
  properties: Properties,
  problems: Problem[],
  cwd: string,
): TrafficSettings {
  const gateway = gatewayProperties(properties);
  const compression = properties.bind('server.compression', compressionSchema, problems);
  return {
    ...(gateway.bind('', trafficSchema, problems) ?? Properties.from({}).bind('', trafficSchema, [])!),
    ...readForwardingSettings(properties, problems),
    httpclient: readHttpClientSettings(properties, cwd, problems),
    compression: compression?.enabled ? compression : undefined,
  };
}
