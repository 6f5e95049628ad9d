import type { IncomingMessage } from 'node:http';
import { reply, type Reply } from '../proxy/reply.js';
import { carriesToken } from './guard.js';
import type { ActuatorParts, Operation } from './parts.js';

/**
 * The gateway goes on routing while a registry, Redis or the disk is down. That is DEGRADED and 200,
 * because a 503 would make a load balancer take every replica out at once.
 */
export function healthOperations({ health, isReady, settings }: ActuatorParts): Operation[] {
  function overall(_: unknown, request: IncomingMessage): Reply {
    const { shows, token } = settings().management;
    const isShown = (part: keyof typeof shows): boolean =>
      shows[part] === 'always' ||
      (shows[part] === 'when-authorized' && carriesToken(request.headers.authorization, token));
    const components = health();
    const isWhole = Object.values(components).every(({ status }) => status === 'UP');
    const status = isReady() ? (isWhole ? 'UP' : 'DEGRADED') : 'OUT_OF_SERVICE';
    const statuses = Object.fromEntries(
      Object.entries(components).map(([name, { status }]) => [name, { status }]),
    );
    const shown = isShown('components') && { components: isShown('details') ? components : statuses };
    return reply(isReady() ? 200 : 503, { status, ...shown, groups: ['liveness', 'readiness'] });
  }

  const readiness = (): Reply =>
    isReady() ? reply(200, { status: 'UP' }) : reply(503, { status: 'OUT_OF_SERVICE' });

  return [
    { method: 'GET', path: '/health', answer: overall },
    { method: 'GET', path: '/health/liveness', answer: () => reply(200, { status: 'UP' }) },
    { method: 'GET', path: '/health/readiness', answer: readiness },
  ];
}
