import { readingsOf, type DocumentPlaces } from '../catalog/document-places.js';
import type { View } from '../catalog/view.js';
import { javaRegex } from '../config/java-regex.js';
import { messageOf, type Problem } from '../config/problem.js';
import type { Settings } from '../config/settings.js';
import type { Exchange } from '../proxy/exchange.js';
import { GatewayError } from '../proxy/gateway-error.js';
import { finalReply, type Reply } from '../proxy/reply.js';
import { canonicalPath } from '../proxy/request-path.js';
import type { GlobalFilter, Next } from '../routing/filter.js';
import { holdsLogin, loginNeeded } from './docs-login.js';
import { docsPathTest, usualDocumentPath } from './docs-paths.js';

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
    return ifLoggedIn(exchange, next);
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

async function ifLoggedIn(exchange: Exchange, next: Next): Promise<Reply> {
  if (!exchange.attributes.has(loggedIn)) throw loginNeeded();
  const reply = await next(exchange);
  // Or else a cache, the route's own included, would hand it to the next caller.
  reply.headers.set('Cache-Control', 'private, no-store');
  return reply;
}

/**
 * Guards every place at which the catalog has found a document, by any route and in any spelling. It needs the
 * login, and if any of its operations is hidden, only the hub gives it. These go with `docsFilters`.
 */
export function rawDocumentFilters(
  { docs, server }: Settings,
  { places, view }: { places: () => DocumentPlaces; view: View },
): GlobalFilter[] {
  const needsLogin = docs.logins.length > 0;
  const hides = [docs, ...Object.values(docs.services)].some(({ excludePaths }) => excludePaths.length > 0);
  if (!needsLogin && !hides) return [];

  /** A link with a parameter of its own, such as one against caches, still gets the document. */
  function toHub({ originalPath, client }: Exchange, [group]: string[]): Promise<Reply> {
    const path = canonicalPath(originalPath).slice(server.basePath.length);
    const id = view.idAt(path, group === undefined ? '' : `?group=${encodeURIComponent(group)}`);
    const url = id === undefined ? undefined : view.entry(id)?.url;
    if (url !== undefined)
      return Promise.resolve(finalReply(302, { Location: client.prefix + server.basePath + url }));
    throw new GatewayError(
      403,
      'Part of this document is hidden. /_gatefold/services lists where the rest is',
    );
  }

  async function guard(exchange: Exchange, next: Next): Promise<Reply> {
    const readings = [exchange.path, exchange.originalPath].flatMap(readingsOf);
    const isFound = places().has(readings, exchange);
    const isDocument = isFound || readings.some((reading) => usualDocumentPath.test(reading));
    const isHidden = hides && isDocument && places().hasHidden(exchange);
    const pass: Next = isHidden ? () => toHub(exchange, exchange.queryValues('group')) : next;
    return isFound && needsLogin ? ifLoggedIn(exchange, pass) : pass(exchange);
  }

  return [{ name: 'DocsGuard', order: Number.MAX_SAFE_INTEGER, around: guard }];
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
