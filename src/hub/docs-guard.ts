import { faultIn } from '../catalog/hiding.js';
import { javaRegex } from '../config/java-regex.js';
import { messageOf, type Problem } from '../config/problem.js';
import type { Settings } from '../config/settings.js';
import { hasLogin } from '../config/settings/docs.js';
import { spellingsOf } from '../core/paths.js';
import type { Exchange } from '../proxy/exchange.js';
import { GatewayError } from '../proxy/gateway-error.js';
import type { Reply } from '../proxy/reply.js';
import type { GlobalFilter, Next } from '../routing/filter.js';
import { docsPathTest } from './docs-paths.js';
import { requireReader } from './sign-in/reader.js';

/**
 * Keeps a service's own documentation, reached through an ordinary route, as closed as the hub is. The
 * path is judged twice: as the client wrote it, and as the route's filters have left it.
 */
export function docsFilters({ docs }: Settings, problems: Problem[]): GlobalFilter[] {
  checkPatterns(docs, problems);
  if (docs.enabled && !hasLogin(docs)) return [];
  const isDocs = docsPathTest(docs);
  const included = docs.guardedPaths.flatMap((source) => compile(source, problems));

  async function guard(exchange: Exchange, next: Next): Promise<Reply> {
    const spellings = spellingsOf(exchange.path);
    if (spellings.some(isDocs)) {
      if (!docs.enabled) throw new GatewayError(404, 'The documentation is turned off');
    } else if (!included.some((pattern) => spellings.some((spelling) => pattern.test(spelling)))) {
      return next(exchange);
    }
    return ifLoggedIn(exchange, next);
  }

  return [
    { name: 'DocsGuard', order: Number.MIN_SAFE_INTEGER, around: guard },
    { name: 'DocsGuard', order: Number.MAX_SAFE_INTEGER, around: guard },
  ];
}

async function ifLoggedIn(exchange: Exchange, next: Next): Promise<Reply> {
  await requireReader(exchange);
  const reply = await next(exchange);
  // Or else a cache, the route's own included, would hand it to the next caller.
  reply.headers.set('Cache-Control', 'private, no-store');
  return reply;
}

/** A pattern that matches nothing by mistake would hide nothing. One that cannot be compiled hides everything. */
function checkPatterns({ excludePaths, services, audiences }: Settings['docs'], problems: Problem[]): void {
  const check = (key: string, patterns: string[], severity: Problem['severity']): void => {
    for (const fault of patterns.flatMap((pattern) => faultIn(pattern) ?? [])) {
      problems.push({ severity, code: 'invalid-value', message: `gatefold.docs.${key}: ${fault}.` });
    }
  };
  check('exclude-paths', excludePaths, 'warning');
  for (const [id, each] of Object.entries(services))
    check(`services.${id}.exclude-paths`, each.excludePaths, 'warning');
  for (const [name, { include, exclude }] of Object.entries(audiences)) {
    check(`audiences.${name}.include.paths`, include.paths, 'error');
    check(`audiences.${name}.exclude.paths`, exclude.paths, 'error');
  }
}

function compile(source: string, problems: Problem[]): RegExp[] {
  try {
    const warn = (code: string, message: string): void =>
      void problems.push({ severity: 'warning', code, message: `knife4j.gateway.basic.include: ${message}` });
    return [javaRegex(`(?i)${source}`, { whole: true, warn })];
  } catch (error) {
    const message = `knife4j.gateway.basic.include: ${messageOf(error)}.`;
    problems.push({ severity: 'error', code: 'invalid-value', message });
    return [];
  }
}
