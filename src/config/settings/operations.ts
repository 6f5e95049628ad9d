import { z } from 'zod';
import type { Problem } from '../problem.js';
import type { Properties } from '../properties.js';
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
  prometheus: boolean;
  gateway: Access;
  /** What a call that changes anything must carry. Without one, all such calls are refused. */
  token?: string;
  /** Set where Spring kept these endpoints on a port of their own: reading then takes the token too. */
  isPrivate: boolean;
}

const access = z.enum(['none', 'read-only', 'unrestricted']);
type Access = z.output<typeof access>;

const endpoint = z.object({ enabled: z.boolean().optional(), access: access.optional() });
const web = z.object({
  basePath: pathPrefix.default('/actuator'),
  exposure: z.object({
    include: z.array(z.string()).default(['*']),
    exclude: z.array(z.string()).default([]),
  }),
});
const own = z.strictObject({ token: z.string().trim().optional() });

export function readManagementSettings(properties: Properties, problems: Problem[]): ManagementSettings {
  const { basePath, exposure } =
    properties.bind('management.endpoints.web', web, problems) ?? web.parse({ exposure: {} });

  function accessTo(id: string, byDefault: Access): Access {
    const names = (list: string[]): boolean => list.includes(id) || list.includes('*');
    if (!names(exposure.include) || names(exposure.exclude)) return 'none';
    const { enabled, access } = properties.bind(`management.endpoint.${id}`, endpoint, problems) ?? {};
    if (enabled === undefined) return access ?? byDefault;
    return enabled ? (access ?? 'unrestricted') : 'none';
  }

  return {
    basePath,
    prometheus: accessTo('prometheus', 'read-only') !== 'none',
    gateway: accessTo('gateway', 'none'),
    token: properties.bind('gatefold.management', own, problems)?.token || undefined,
    isPrivate: hasOwnPort(properties, problems),
  };
}

function hasOwnPort(properties: Properties, problems: Problem[]): boolean {
  const key = 'management.server.port';
  const port = properties.text(key);
  if (!port || port === (properties.text('server.port') ?? '8080')) return false;
  const message = `${key}: Gatefold opens no second port. Health is served on server.port, and the other actuator endpoints there need gatefold.management.token.`;
  problems.push({ severity: 'warning', code: 'management-port', message, ...properties.originOf(key) });
  return true;
}
