import type { Access } from '../../catalog/fetching/access.js';
import { FetchError } from '../../catalog/fetching/fetch-error.js';
import type { GatewaySettings } from '../../config/settings/hub.js';
import { asPrefix, before, below, hasDotSegment, isUnder, splitUrl } from '../../core/paths.js';
import type { Exchange } from '../../gateway/proxy/exchange.js';
import { dryRun } from '../../gateway/routing/dry-run.js';
import { meetRequirements } from './addressing/requirements.js';
import { originsOf, type RouteContext } from './route-context.js';
import type { RouteMount } from './selection/mounts.js';

/** Only the request side of the route's filters runs: a rate limit or a token check does not stop the catalog. */
export function accessThrough(
  { route, prefix }: Pick<RouteMount, 'route' | 'prefix'>,
  method: string,
  url: string,
  context: RouteContext,
): Access {
  const gateway = context.settings.hub?.gateway;
  const run = dryRun(route, method, url);
  if (!run) throw new FetchError('absent', `Route "${route.id}" does not take ${url}.`);
  const { exchange, answeredBy } = run;
  const sentPrefix = forwardedPrefix(exchange);
  const seen = { servicePath: exchange.path, sentPrefix };
  if (gateway) return { ...seen, ...atGateway(gateway, { route, prefix }, url) };
  if (answeredBy)
    throw new FetchError('unusable', `${answeredBy} on route "${route.id}" answers ${url} itself.`);
  exchange.headers.set('X-Forwarded-Prefix', ...(sentPrefix ? [sentPrefix] : []));
  if (!exchange.preserveHost) exchange.headers.delete('Host');
  const names = Array.from(exchange.headers, ([name]) => name.toLowerCase());
  return {
    ...seen,
    origins: exchange.origin ? [exchange.origin] : originsOf(route.target, context),
    url: exchange.path + exchange.query,
    headers: Object.fromEntries(names.map((name) => [name, exchange.headers.getAll(name).join(', ')])),
    viaGateway: false,
    // A service that honours the forwarded prefix redirects to a public path.
    pathsFor: (named) =>
      sentPrefix !== '' && isUnder(named, sentPrefix)
        ? [dryRun(route, 'GET', named)?.exchange.path ?? below(named, sentPrefix), named]
        : [named],
  };
}

function atGateway(
  gateway: GatewaySettings,
  { route, prefix }: Pick<RouteMount, 'route' | 'prefix'>,
  publicUrl: string,
): Omit<Access, 'servicePath' | 'sentPrefix'> {
  const { url, headers } = meetRequirements(route, publicUrl);
  const root = isUnder(splitUrl(publicUrl)[0], prefix) ? prefix : '';
  return {
    origins: [gateway.origin],
    url,
    headers: { ...headers, ...gateway.headers },
    viaGateway: true,
    // The gateway has other services too, which no document may make the hub read with its credentials.
    pathsFor(named) {
      const path = isUnder(named, root) ? named : root + named;
      const isAllowed = !hasDotSegment(path) && !/\/actuator\b/i.test(path) && dryRun(route, 'GET', path);
      return isAllowed ? [path] : [];
    },
  };
}

/** What a filter set, or else what the route took off the front. Never a list: springfox would copy its commas. */
function forwardedPrefix({ forwardedPrefix: chosen, headers, originalPath, path }: Exchange): string {
  const prefix = chosen ?? headers.get('X-Forwarded-Prefix') ?? before(originalPath, path) ?? '';
  return asPrefix(...prefix.split(/\s*,\s*/));
}
