import { z } from 'zod';
import { reportTo, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { isGatewayEnabled } from './routes.js';
import { pathPrefix } from './server.js';

const levels = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const;

const log = z.strictObject({
  level: z.enum(levels).default('info'),
  /** `auto` is text on a terminal and JSON elsewhere. */
  format: z.enum(['auto', 'json', 'text']).default('auto'),
  /** One entry for each request. */
  access: z.boolean().default(false),
});

export type LogSettings = z.output<typeof log>;

export function readLogSettings(properties: Properties, problems: Problem[]): LogSettings {
  return properties.bind('gatefold.log', log, problems) ?? log.parse({});
}

export interface ManagementSettings {
  /** `/actuator` unless set. */
  basePath: string;
  health: boolean;
  /** Who is told of the components of health, and who of their details. */
  shows: Record<'components' | 'details', Audience>;
  prometheus: boolean;
  refresh: boolean;
  gateway: Access;
  /** What a call that changes anything must carry. Without one, all such calls are refused. */
  token?: string;
  /** Set where Spring kept these endpoints on a port of their own: reading then takes the token too. */
  isPrivate: boolean;
}

/** From least to most. */
const accessLevels = ['none', 'read-only', 'unrestricted'] as const;
const access = z.enum(accessLevels);
type Access = z.output<typeof access>;

const audience = z.enum(['never', 'when-authorized', 'always']);
type Audience = z.output<typeof audience>;

const endpoint = z.object({ enabled: z.boolean().optional(), access: access.optional() });
const endpoints = z.object({
  enabledByDefault: z.boolean().optional(),
  access: z.object({ default: access.optional(), maxPermitted: access.default('unrestricted') }),
  web: z.object({
    basePath: pathPrefix.default('/actuator'),
    exposure: z.object({ include: z.array(z.string()).optional(), exclude: z.array(z.string()).default([]) }),
  }),
});
const health = z.object({ showDetails: audience.default('never'), showComponents: audience.optional() });
const own = z.strictObject({ token: z.string().trim().optional() });

const exportSwitches = [
  'prometheus.metrics.export',
  'metrics.export.prometheus',
  'defaults.metrics.export',
  'metrics.export.defaults',
];

/** The older keys say `enabled` where the newer say `access`. */
function accessOf(enabled: boolean | undefined, access: Access | undefined): Access | undefined {
  if (enabled === undefined) return access;
  return enabled ? (access ?? 'unrestricted') : 'none';
}

export function readManagementSettings(properties: Properties, problems: Problem[]): ManagementSettings {
  const management = properties.at('management');
  const all =
    management.bind('endpoints', endpoints, problems) ??
    endpoints.parse({ access: {}, web: { exposure: {} } });
  const { basePath, exposure } = all.web;
  const common = accessOf(all.enabledByDefault, all.access.default);
  const names = (list: string[], id: string): boolean => list.includes(id) || list.includes('*');
  const isExposed = (id: string, byDefault: string[]): boolean =>
    names(exposure.include ?? byDefault, id) && !names(exposure.exclude, id);

  function accessTo(id: string, fallback: Access): Access {
    const { enabled, access } = management.bind(`endpoint.${id}`, endpoint, problems) ?? {};
    const levels = [accessOf(enabled, access) ?? fallback, all.access.maxPermitted];
    return accessLevels.find((level) => levels.includes(level))!;
  }

  const byDefault = common ?? 'unrestricted';
  // Spring exposes only health unless it is told otherwise, so a common default alone opens no route API.
  const gateway = accessTo('gateway', (exposure.include && common) ?? 'none');
  const isExported = exportSwitches
    .map((key) => management.bind(`${key}.enabled`, z.boolean().optional(), problems))
    .find((enabled) => enabled !== undefined);
  const { showDetails, showComponents } =
    management.bind('endpoint.health', health, problems) ?? health.parse({});
  return {
    basePath,
    health: accessTo('health', byDefault) !== 'none' && !exposure.exclude.includes('health'),
    shows: { components: showComponents ?? showDetails, details: showDetails },
    prometheus:
      accessTo('prometheus', byDefault) !== 'none' && isExposed('prometheus', []) && isExported !== false,
    refresh: accessTo('refresh', byDefault) === 'unrestricted' && !names(exposure.exclude, 'refresh'),
    gateway: isExposed('gateway', ['gateway']) && isGatewayEnabled(properties) ? gateway : 'none',
    token: properties.bind('gatefold.management', own, problems)?.token || undefined,
    isPrivate: hasOwnPort(properties, problems),
  };
}

function hasOwnPort(properties: Properties, problems: Problem[]): boolean {
  const key = 'management.server.port';
  const port = properties.text(key);
  if (!port || port === (properties.text('server.port') ?? '8080')) return false;
  const message = `${key}: Gatefold opens no second port. Health is served on server.port, and the other actuator endpoints there need gatefold.management.token.`;
  reportTo(problems, properties.originOf(key)).warn('management-port', message);
  return true;
}
