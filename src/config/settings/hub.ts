import { z } from 'zod';
import { reportTo, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import type { Property } from '../property-source.js';
import { pathPrefix, type ServerSettings } from './server.js';
import { isWebUrl, splitServiceUrl, type ServiceUrl } from './service-url.js';

/** The team's own gateway, beside which a hub stands. */
export interface GatewaySettings {
  /** Such as `http://gateway:8080/api`. The base path included, with no slash at its end. */
  url: string;
  /** A public path of the route table, which has the base path, goes directly after this. */
  origin: string;
  /** Its address for every reader, if the team has named one. Spelled like `url`. */
  publicUrl?: string;
  /** With lower-case names. For fetching documents and routes, and never for a reader's call. */
  headers: Record<string, string>;
  /** The URL of its actuator, which is only ever read. */
  actuator: string;
  /** The `server.port` of its own configuration. */
  serverPort: number;
}

/** Set in hub mode: Gatefold carries no traffic, and stands beside a gateway or the services themselves. */
export interface HubSettings {
  gateway?: GatewaySettings;
  /** Services that are named by hand, each with its path below the gateway's base path. */
  prefixes: Record<string, string>;
  /** Services at addresses of their own. */
  services: Record<string, ServiceUrl & { publicUrl: string }>;
}

/** Not 8080, which is likely to be the gateway's. */
const defaultHubPort = 8090;

const actuatorKey = 'management.endpoints.web.base-path';

/** How a gateway listens, whom it trusts, and how it reaches its services. */
const gatewayOnlyKey =
  /^(server\.(?!servlet\.)|management\.|spring\.cloud\.gateway\.((mvc|server\.\w+)\.)?(trusted-?proxies|http-?client|globalcors))/i;

const urlLike = (example: string) =>
  z
    .string()
    .trim()
    .refine(isWebUrl, { error: `expected a URL such as ${example}`, abort: true })
    .transform((text) => new URL(text))
    .refine(({ username, password }) => username + password === '', 'the URL cannot hold a password');

/** The address of a gateway, with no slash at its end. */
export const gatewayUrl = urlLike('http://gateway:8080')
  .refine(({ search, hash }) => search + hash === '', 'the URL cannot have a query or a fragment')
  .transform(({ origin, pathname }) => origin + pathname.replace(/\/+$/, ''));

const serviceUrl = urlLike('https://payments.example.com').transform(splitServiceUrl);

const hubSchema = z.strictObject({
  gateway: gatewayUrl.optional(),
  publicUrl: gatewayUrl.optional(),
  actuator: gatewayUrl.optional(),
  headers: z
    .record(z.string(), z.string().regex(/^[\t -~\x80-\xff]*$/, 'a header cannot hold this character'))
    .default({}),
  prefixes: z
    .record(
      z.string(),
      z
        .string()
        .transform((path) => path.trim().replace(/\/\*\*$/, '/'))
        .pipe(z.string().regex(/^(?!.*\/\.\.?(\/|$))\/[^*?{}#;,\s]*$/, 'expected a path such as /orders'))
        .pipe(pathPrefix),
    )
    .default({}),
  services: z
    .record(z.string(), z.strictObject({ url: serviceUrl, publicUrl: gatewayUrl.optional() }))
    .default({}),
});

/**
 * The address of the team's gateway in snippets and exports. The one by which the hub reaches it may be private, so
 * a reader from outside the team gets none, and calls through the hub.
 */
export const shownGateway = (
  hub: HubSettings | undefined,
  reader: { isInternal: boolean },
): string | undefined => hub?.gateway?.publicUrl ?? (reader.isInternal ? hub?.gateway?.url : undefined);

export const isHubMode = (properties: Properties): boolean =>
  properties.has('gatefold.hub.gateway') || properties.has('gatefold.hub.services');

/**
 * In hub mode, keys such as `server.port` in the gateway's configuration describe that gateway. They are
 * meant for the hub only on the command line, in the environment, or in a file that has a `gatefold.hub` key.
 */
export function hubPropertyTest(properties: Properties): (property: Property) => boolean {
  const hubFiles = new Set(properties.at('gatefold.hub').written.map(({ origin }) => origin?.file));
  return ({ name, value, origin }) =>
    !gatewayOnlyKey.test(name) ||
    // Port 0 cannot clash with the gateway's port, and a loopback address keeps the hub as private as the gateway.
    /^server\.(port=0|address=(localhost|127\..*|::1))$/.test(`${name}=${value}`) ||
    hubFiles.has(origin?.file) ||
    /^(command line$|environment variable |SPRING_APPLICATION_JSON$)/.test(origin?.file ?? '');
}

/** Also moves `server` to where a hub listens: a port of its own, and the base path of the gateway's URL. */
export function readHubSettings(
  properties: Properties,
  server: ServerSettings,
  problems: Problem[],
): HubSettings | undefined {
  const hub = properties.bind('gatefold.hub', hubSchema, problems);
  if (!hub || !properties.has('gatefold.hub')) return undefined;
  const report = reportTo(problems, properties.originOf('gatefold.hub'));
  if (!isHubMode(properties)) {
    const message = 'gatefold.hub has no effect without gatefold.hub.gateway, or "gatefold hub URL".';
    return report.warn('ignored-key', message);
  }
  const { prefixes } = hub;
  for (const name of Object.keys(prefixes)) {
    if (Object.hasOwn(hub.services, name))
      report.error('invalid-value', `gatefold.hub has "${name}" in both prefixes and services. Keep one.`);
  }
  for (const key of hub.gateway === undefined ? ['prefixes', 'headers', 'public-url', 'actuator'] : []) {
    if (properties.has(`gatefold.hub.${key}`))
      report.error(
        'invalid-value',
        `gatefold.hub.${key} is about a gateway. Name that in gatefold.hub.gateway.`,
      );
  }

  const ports = properties.at('server.port').written;
  const isOwn = hubPropertyTest(properties);
  if (!ports.some(isOwn)) server.port = defaultHubPort;
  const services = Object.fromEntries(
    Object.entries(hub.services).map(([name, { url, publicUrl }]) => [
      name,
      { ...url, publicUrl: publicUrl ?? url.root },
    ]),
  );
  if (hub.gateway === undefined) return { prefixes, services };

  const withBasePath = (url: string): string =>
    new URL(url).pathname.endsWith(server.basePath) ? url : url + server.basePath;
  const url = withBasePath(hub.gateway);
  const theirPort = ports.findLast((port) => !isOwn(port))?.value;
  const gateway: GatewaySettings = {
    url,
    origin: new URL(url).origin,
    publicUrl: hub.publicUrl && withBasePath(hub.publicUrl),
    headers: Object.fromEntries(
      Object.entries(hub.headers).map(([name, value]) => [name.toLowerCase(), value]),
    ),
    actuator: hub.actuator ?? url + (properties.bind(actuatorKey, pathPrefix.optional(), []) ?? '/actuator'),
    serverPort: Number(/(\d+)}?$/.exec(theirPort ?? '')?.[1] ?? 8080),
  };
  server.basePath = url.slice(gateway.origin.length);
  return { gateway, prefixes, services };
}
