import { javaRegex } from '../config/java-regex.js';
import { messageOf, type Problem } from '../config/problem.js';
import type { Settings } from '../config/settings.js';
import type { Exchange } from '../proxy/exchange.js';
import { GatewayError } from '../proxy/gateway-error.js';
import type { Reply } from '../proxy/reply.js';
import type { GlobalFilter, Next } from '../routing/filter.js';
import { holdsLogin, loginNeeded } from './docs-login.js';
import { docsPathTest, readingsOf } from './docs-paths.js';

const loggedIn = Symbol('logged in to the documentation');

/**
 * Keeps a service's own documentation, reached through an ordinary route, as closed as the hub is. The
 * path is judged twice: as the client wrote it, and as the route's filters have left it.
 */
export function docsFilters({ docs }: Settings, problems: Problem[]): GlobalFilter[] {
  if (docs.enabled && docs.logins.length === 0) return [];
  const isDocs = docsPathTest(docs);
  const included = docs.guardedPaths.flatMap((source) => compile(source, problems));

  async function guard(exchange: Exchange, next: Next): Promise<Reply> {
    const readings = readingsOf(exchange.path);
    if (readings.some(isDocs)) {
      if (!docs.enabled) throw new GatewayError(404, 'The documentation is turned off');
    } else if (!included.some((pattern) => readings.some((reading) => pattern.test(reading)))) {
      return next(exchange);
    }
    if (!exchange.attributes.has(loggedIn)) throw loginNeeded();
    const reply = await next(exchange);
    // Or else a cache, the route's own included, would hand it to the next caller.
    reply.headers.set('Cache-Control', 'private, no-store');
    return reply;
  }

  function logIn(exchange: Exchange, next: Next): Promise<Reply> {
    if (holdsLogin(exchange.headers.get('Authorization'), docs.logins)) {
      exchange.attributes.set(loggedIn, true);
      // A browser that has logged in adds the login to every call, and no service is meant to see it.
      exchange.headers.delete('Authorization');
    }
    return guard(exchange, next);
  }

  return [
    { name: 'DocsGuard', order: Number.MIN_SAFE_INTEGER, around: logIn },
    { name: 'DocsGuard', order: Number.MAX_SAFE_INTEGER, around: guard },
  ];
}

function compile(source: string, problems: Problem[]): RegExp[] {
  try {
    return [javaRegex(`(?i)${source}`, { whole: true })];
  } catch (error) {
    const message = `knife4j.gateway.basic.include: ${messageOf(error)}.`;
    problems.push({ severity: 'error', code: 'invalid-value', message });
    return [];
  }
}
