import type { TlsOptions } from 'node:tls';
import { z } from 'zod';
import { asPrefix } from '../../core/paths.js';
import { reportTo, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { readSsl } from './ssl.js';

export interface ServerSettings {
  port: number;
  /** Every interface, if there is none. */
  address?: string;
  /** The address is loopback only because nothing says otherwise. */
  isLoopbackByDefault?: boolean;
  ssl?: TlsOptions;
  /** Empty, or such as `/api`. */
  basePath: string;
}

const defaultPort = 8080;

/** `api/`, `/api` and `/api/` all give `/api`, and `/` gives nothing. */
export const pathPrefix = z.string().transform((path) => asPrefix(path.trim()));

export function readServerSettings(properties: Properties, cwd: string, problems: Problem[]): ServerSettings {
  return {
    port: properties.bind('server.port', z.int().min(0).max(65535).optional(), problems) ?? defaultPort,
    address: properties.bind('server.address', z.string().trim().optional(), problems) || undefined,
    ssl: readSsl(properties, cwd, problems),
    basePath: readBasePath(properties, problems),
  };
}

export const isMvcGateway = (properties: Properties): boolean =>
  properties.has('spring.cloud.gateway.mvc') || properties.has('spring.cloud.gateway.server.webmvc');

/** Each flavour of Spring's gateway reads only its own key. */
function readBasePath(properties: Properties, problems: Problem[]): string {
  const servletKey = 'server.servlet.context-path';
  const key =
    isMvcGateway(properties) && properties.has(servletKey) ? servletKey : 'spring.webflux.base-path';
  const basePath = properties.bind(key, pathPrefix.optional(), problems) ?? '';
  if (basePath === '' && (properties.text(servletKey) ?? '/').length > 1) {
    const message = `${servletKey} has no effect on a WebFlux gateway. To serve under it, set spring.webflux.base-path.`;
    reportTo(problems, properties.originOf(servletKey)).warn('ignored-key', message);
  }
  return basePath;
}
