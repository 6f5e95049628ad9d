import { isUnder } from '../../proxy/request-path.js';
import { dryRunTable } from '../../routing/dry-run.js';
import type { Route } from '../../routing/route.js';
import type { Copy } from '../copy.js';
import { below, splitUrl } from '../prefix.js';
import { literalPrefix } from '../selection/mounts.js';
import { originKey, routesToOrigin, type CatalogContext } from '../context.js';
import type { AuthUrl } from '../tasks/outline.js';
import { isInternal } from './internal-host.js';
import { prove } from './prove.js';

/**
 * Where an OAuth2 or OpenID URL is on the gateway, from the hub's root. Nothing if it is to stay as
 * it is: its provider is outside the gateway, or no route reaches it.
 */
export function publicAuthUrl(
  { url, method }: AuthUrl,
  copy: Copy,
  ownRoutes: readonly Route[],
  context: CatalogContext,
): string | undefined {
  const { basePath } = context.settings.server;
  const [, origin, rest = ''] = /^(https?:\/\/[^/?#]+)?(.*)$/is.exec(url.trim()) ?? [];
  const [path, query] = splitUrl(rest);
  const isOwn = origin === undefined || ownOrigins(copy).includes(originKey(origin));
  const routed = origin === undefined ? [] : routesToOrigin(context, origin);
  // A service behind a gateway often names the gateway as its server, and writes its token URL to match.
  if (isOwn && routed.length === 0 && isAlreadyPublic(path, method, copy, context))
    return below(rest, basePath);
  if (origin === undefined && (path === '' || /^([a-z][\w+.-]*:|\/\/)/i.test(path))) return undefined;

  const routes = isOwn ? [...ownRoutes, ...routed] : routed;
  const { serviceRoot } = copy.place;
  const resolved = new URL(path || '/', `http://service${copy.pathRule.base || serviceRoot}/`).pathname;
  const servicePath =
    origin === undefined && !isUnder(resolved, serviceRoot) ? serviceRoot + resolved : resolved;
  const proof = prove({ method, servicePath, routes }, context);
  return 'route' in proof ? below(proof.publicPath, basePath) + query : undefined;
}

function ownOrigins({ place, outline }: Copy): string[] {
  return [place.origin ?? '', ...outline.origins.filter(isInternal)].map(originKey);
}

function isAlreadyPublic(
  path: string,
  method: string,
  { outline, place }: Copy,
  { table }: CatalogContext,
): boolean {
  if (!path.startsWith('/') || outline.operations.some((operation) => operation.path === path)) return false;
  if (place.serviceRoot !== '' && isUnder(path, place.serviceRoot)) return false;
  const isUnderPrefix = (pattern: string): boolean =>
    literalPrefix(pattern) !== '' && isUnder(path, literalPrefix(pattern));
  return dryRunTable(table, method, path).some(({ route }) => route.paths.some(isUnderPrefix));
}
