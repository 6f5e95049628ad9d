import type { IncomingMessage } from 'node:http';
import type { Logger } from 'pino';
import type { Health } from '../../config/health.js';
import type { LiveConfig } from '../../config/live-config.js';
import type { Problem } from '../../config/problem.js';
import type { RouteDefinition } from '../../config/route-definition.js';
import type { Settings } from '../../config/settings.js';
import type { Reply } from '../proxy/reply.js';
import type { ApiRoutes } from '../routing/api-routes.js';
import type { RouteTable } from '../routing/route-table.js';
import type { Observer } from '../telemetry/observer.js';

export interface ActuatorParts {
  settings: () => Settings;
  traffic: { readonly table: RouteTable };
  config: LiveConfig;
  apiRoutes: ApiRoutes;
  observer: Observer;
  health: () => Record<string, Health>;
  isReady: () => boolean;
  /** Builds routes aside, and says what is wrong with them. */
  checkRoutes: (definitions: RouteDefinition[]) => Problem[];
  logger: Logger;
}

/** One method on one path below the actuator's base path. */
export interface Operation {
  method: 'GET' | 'POST' | 'DELETE';
  /** A pattern such as `/gateway/routes/{id}`. */
  path: string;
  answer(variables: Record<string, string>, request: IncomingMessage): Reply | Promise<Reply>;
}
