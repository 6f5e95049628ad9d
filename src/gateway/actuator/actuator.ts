import type { IncomingMessage } from 'node:http';
import { PathPattern } from '../../config/patterns/path-pattern.js';
import { ConfigError } from '../../config/problem.js';
import type { ManagementSettings } from '../../config/settings/operations.js';
import type { Endpoint } from '../endpoint.js';
import type { Exchange } from '../proxy/exchange.js';
import { errorBody, GatewayError } from '../proxy/gateway-error.js';
import { reply, type Reply } from '../proxy/reply.js';
import { answerWorkers, askWorkers } from '../telemetry/worker-channel.js';
import { requireToken } from './guard.js';
import { healthOperations } from './health.js';
import type { ActuatorParts, Operation } from './parts.js';
import { routeEdits } from './route-edits.js';
import { routeViews } from './route-views.js';

/** Spring's actuator. An endpoint that is off is not there at all, so a route may have its path. */
export function createActuator(parts: ActuatorParts): Endpoint {
  const gateway = [...routeViews(parts), ...routeEdits(parts)];
  const operations = [
    ...healthOperations(parts),
    prometheus(parts),
    refresh(parts),
    gatewayIndex(gateway, parts),
    ...gateway,
  ].map((operation) => ({ ...operation, pattern: new PathPattern(operation.path) }));

  async function answer(request: IncomingMessage): Promise<Reply> {
    const { management } = parts.settings();
    const path = request.url!.split('?')[0]!.slice(management.basePath.length);
    const method = request.method === 'HEAD' ? 'GET' : request.method;
    if (method !== 'GET' || (management.isPrivate && endpointAt(path) !== 'health')) {
      requireToken(request.headers.authorization, management.token);
    }

    const isReadOnly = endpointAt(path) === 'gateway' && management.gateway === 'read-only';
    const offered = operations.filter((it) => it.pattern.match(path) && (it.method === 'GET' || !isReadOnly));
    const operation = offered.find((it) => it.method === method);
    if (operation) return operation.answer(operation.pattern.match(path)!, request);
    if (offered.length === 0) throw new GatewayError(404, 'The actuator has no such path');
    const allowed = offered.map((it) => it.method).join(', ');
    throw new GatewayError(405, `This path takes ${allowed}`, { headers: { Allow: allowed } });
  }

  function refusal(error: unknown, { id, originalPath }: Exchange): Reply {
    if (error instanceof GatewayError) {
      return reply(error.status, errorBody(error.status, error.message, originalPath, id), error.headers);
    }
    parts.logger.error({ err: error, requestId: id }, 'An actuator call failed');
    return reply(500, errorBody(500, 'The call failed. The log says why.', originalPath, id));
  }

  return {
    claims: (path) => isActuatorPath(path, parts.settings().management),
    handle(request, response, exchange) {
      void answer(request)
        .catch((error) => refusal(error, exchange))
        .then(({ status, headers, body }) => {
          headers.set('Cache-Control', 'no-store');
          response.writeHead(status, headers.raw).end(body);
        });
    },
  };
}

export function isActuatorPath(
  path: string,
  { basePath, health, prometheus, refresh, gateway, token }: ManagementSettings,
): boolean {
  if (!path.startsWith(basePath) || path[basePath.length] !== '/') return false;
  switch (endpointAt(path.slice(basePath.length))) {
    case 'health':
      return health;
    case 'prometheus':
      return prometheus;
    case 'gateway':
      return gateway !== 'none';
    case 'refresh':
      return refresh && (gateway !== 'none' || token !== undefined);
    default:
      return false;
  }
}

const endpointAt = (path: string): string | undefined => path.split('/', 2)[1];

function prometheus({ observer }: ActuatorParts): Operation {
  const headers = { 'Content-Type': 'text/plain; version=0.0.4; charset=utf-8' };
  return {
    method: 'GET',
    path: '/prometheus',
    answer: async () => reply(200, await observer.metrics(), headers),
  };
}

function refresh({ config }: ActuatorParts): Operation {
  answerWorkers('refresh', () => config.refresh());
  async function answer(): Promise<Reply> {
    const changed = await config.refresh().catch((error) => {
      if (!(error instanceof ConfigError)) throw error;
      throw new GatewayError(
        500,
        `The configuration was refused, and the last good one stays:\n${error.message}`,
      );
    });
    await askWorkers('refresh');
    return reply(200, changed);
  }
  return { method: 'POST', path: '/refresh', answer };
}

function gatewayIndex(operations: Operation[], { settings }: ActuatorParts): Operation {
  function answer(): Reply {
    const { server, management } = settings();
    const links = [...new Set(operations.map(({ path }) => path))].map((path) => ({
      href: server.basePath + management.basePath + path,
      methods: operations.filter((operation) => operation.path === path).map(({ method }) => method),
    }));
    return reply(200, links);
  }
  return { method: 'GET', path: '/gateway', answer };
}
