import { z } from 'zod';
import type { Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { gatewayProperties } from './routes.js';

/** Loopback, link-local and private addresses (RFC 1918, 6598 and 4193), where a team's own balancers are. */
const privatePeers =
  String.raw`(10|127|192\.168|169\.254|172\.(1[6-9]|2\d|3[01])|100\.(6[4-9]|[7-9]\d|1[01]\d|12[0-7]))\.[\d.]+` +
  String.raw`|::1|([fF][cdCD]\w\w|[fF][eE][89abAB]\w):.*`;

const xForwardedDefaults = {
  enabled: true,
  forEnabled: true,
  forAppend: true,
  hostEnabled: true,
  hostAppend: true,
  portEnabled: true,
  portAppend: true,
  protoEnabled: true,
  protoAppend: true,
  prefixEnabled: true,
  prefixAppend: true,
};

/** What the gateway makes of `Forwarded` and `X-Forwarded-*`, and which of them it sends. */
export interface ForwardingSettings {
  /** A Java regex for the peers whose forwarded headers count. */
  trustedProxies?: string;
  /** Whether those headers say who the client is. If not, they are only passed on. */
  proxiesNameClient: boolean;
  forwarded: { enabled: boolean; by: { enabled: boolean } };
  xForwarded: typeof xForwardedDefaults;
}

const flag = z.boolean().optional();
const xForwardedSchema = z.object(
  Object.fromEntries(Object.keys(xForwardedDefaults).map((key) => [key, flag])),
);

const webFluxSchema = z.object({
  trustedProxies: z.string().optional(),
  forwarded: z.object({ enabled: flag, by: z.object({ enabled: flag }) }),
  xForwarded: xForwardedSchema,
});

const mvcSchema = z.object({
  forwardedRequestHeadersFilter: z.object({ enabled: flag }),
  forwardedByEnabled: flag,
  xForwardedRequestHeadersFilter: xForwardedSchema,
});

const strategySchema = z.object({
  forwardHeadersStrategy: z.enum(['native', 'framework', 'none']).optional(),
  /** Spring Boot's key until 2.2. */
  useForwardHeaders: flag,
});

export function readForwardingSettings(properties: Properties, problems: Problem[]): ForwardingSettings {
  const gateway = gatewayProperties(properties);
  const webFlux = gateway.bind('', webFluxSchema, problems);
  const mvc = gateway.bind('', mvcSchema, problems);
  const server = properties.bind('server', strategySchema, problems);
  const strategy = server?.forwardHeadersStrategy ?? (server?.useForwardHeaders ? 'native' : 'none');
  const customizer = gateway.bind('httpserver.customizer-enabled', flag, problems);

  return {
    // A strategy makes Spring believe every peer, so that anyone who can reach it may choose an address.
    trustedProxies: webFlux?.trustedProxies || (strategy === 'none' ? undefined : privatePeers),
    proxiesNameClient: strategy !== 'none' || customizer !== false,
    forwarded: {
      enabled: webFlux?.forwarded.enabled ?? mvc?.forwardedRequestHeadersFilter.enabled ?? true,
      by: { enabled: webFlux?.forwarded.by.enabled ?? mvc?.forwardedByEnabled ?? false },
    },
    xForwarded: { ...xForwardedDefaults, ...mvc?.xForwardedRequestHeadersFilter, ...webFlux?.xForwarded },
  };
}
