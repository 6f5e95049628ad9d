import { z } from 'zod';
import type { Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { duration } from '../units.js';
import { gatewayProperties } from './routes.js';

const on = z.boolean().default(true);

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
  /** A Java regex for the peers whose forwarded headers count. */
  trustedProxies: z.string().optional(),
  forwarded: z.object({ enabled: on, by: z.object({ enabled: z.boolean().default(false) }) }),
  xForwarded: z.object({
    enabled: on,
    forEnabled: on,
    forAppend: on,
    hostEnabled: on,
    hostAppend: on,
    portEnabled: on,
    portAppend: on,
    protoEnabled: on,
    protoAppend: on,
    prefixEnabled: on,
    prefixAppend: on,
  }),
  httpclient: z.object({
    connectTimeout: duration.default(30_000),
    /** The wait for response headers. As in Spring, there is no limit unless one is set. */
    responseTimeout: duration.optional(),
    ssl: z.object({
      useInsecureTrustManager: z.boolean().default(false),
      trustedX509Certificates: z.array(z.string()).default([]),
    }),
  }),
  loadbalancer: z.object({ use404: z.boolean().default(false) }),
  filter: z.object({ removeHopByHop: z.object({ headers: z.array(z.string()).optional() }) }),
  globalcors: z.object({
    addToSimpleUrlHandlerMapping: z.boolean().default(false),
    corsConfigurations: z.record(z.string(), corsSchema).default({}),
  }),
});

export type TrafficSettings = z.output<typeof trafficSchema>;

export function readTrafficSettings(properties: Properties, problems: Problem[]): TrafficSettings {
  const gateway = gatewayProperties(properties);
  return gateway.bind('', trafficSchema, problems) ?? gateway.at('none').bind('', trafficSchema, [])!;
}
