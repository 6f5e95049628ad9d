import { splitAuthUrl } from '../../../catalog/addressing/origins.js';
import type { FetchedDocument } from '../../../catalog/fetched-document.js';
import type { AuthUrl } from '../../../catalog/tasks/outline.js';
import { below, isUnder } from '../../../core/paths.js';
import { dryRunTable } from '../../../gateway/routing/dry-run.js';
import type { Route } from '../../../gateway/routing/route.js';
import { routesToOrigin, type RouteContext } from '../route-context.js';
import { prove } from './prove.js';
import { literalPrefix } from './route-pattern.js';

/**
 * Where an OAuth2 or OpenID URL is on the gateway, from the hub's root. Nothing if it is to stay as
 * it is: its provider is outside the gateway, or no route reaches it.
 */
export function publicAuthUrl(
  { url, method }: AuthUrl,
  {
    document,
    base,
    routes: ownRoutes,
  }: { document: FetchedDocument; base: string; routes: readonly Route[] },
  context: RouteContext,
): string | undefined {
  const { basePath } = context.settings.server;
  const { origin, path, query, isOwn } = splitAuthUrl(url, document);
  const routed = origin === undefined ? [] : routesToOrigin(context, origin);
  // A service behind a gateway often names the gateway as its server, and writes its token URL to match.
  if (isOwn && routed.length === 0 && isAlreadyPublic(path, method, document, context))
    return below(path, basePath) + query;
  if (origin === undefined && !isOwn) return undefined;

  const routes = isOwn ? [...ownRoutes, ...routed] : routed;
  const { serviceRoot } = document.place;
  const resolved = new URL(path || '/', `http://service${base || serviceRoot}/`).pathname;
  const servicePath =
    origin === undefined && !isUnder(resolved, serviceRoot) ? serviceRoot + resolved : resolved;
  const proof = prove({ method, servicePath, routes }, context);
  // A URL has no place for a route's variable.
  return 'route' in proof && !proof.publicPath.includes('{')
    ? below(proof.publicPath, basePath) + query
    : undefined;
}

function isAlreadyPublic(
  path: string,
  method: string,
  { outline, place }: FetchedDocument,
  { table }: RouteContext,
): boolean {
  if (!path.startsWith('/') || outline.operations.some((operation) => operation.path === path)) return false;
  if (place.serviceRoot !== '' && isUnder(path, place.serviceRoot)) return false;
  const isUnderPrefix = (pattern: string): boolean =>
    literalPrefix(pattern) !== '' && isUnder(path, literalPrefix(pattern));
  return dryRunTable(table, method, path).some(({ route }) => route.paths.some(isUnderPrefix));
}
