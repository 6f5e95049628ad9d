import type { HubSettings } from '../../config/settings/hub.js';
import { originOf } from '../../discovery/instance.js';
import type { Exchange } from '../../proxy/exchange.js';
import { hasDotSegment, isUnder } from '../../proxy/request-path.js';
import { dryRun } from '../../routing/dry-run.js';
import type { Route } from '../../routing/route.js';
import { meetRequirements } from '../addressing/requirements.js';
import type { CatalogContext } from '../context.js';
import { asPrefix, before, below, splitUrl } from '../prefix.js';
import type { Mount } from '../selection/source.js';
import { FetchError } from './fetch-error.js';

/** How the catalog reaches a public URL: at the service's instances, or in hub mode at the team's gateway. */
export interface Access {
  origins: string[];
  /** The path and query to ask for there. */
  url: string;
  headers: Record<string, string>;
  viaGateway: boolean;
  /** The path that the service receives. In hub mode, as far as the routes tell. */
  servicePath: string;
  /** The `X-Forwarded-Prefix` that it receives, or nothing. */
  sentPrefix: string;
  /** Where to look for a path that the service names in a redirect; the likeliest first. */
  pathsFor(this: void, named: string): string[];
}

export function originsOf(target: Route['target'], { discovery }: CatalogContext): string[] {
  if (target.kind === 'fixed') return [target.origin];
  if (target.kind !== 'service') return [];
  return discovery
    .instances(target.name)
    .map((instance) => originOf({ ...instance, secure: target.secure ?? instance.secure }));
}

/** Only the request side of the route's filters runs: a rate limit or a token check does not stop the catalog. */
export function accessThrough(
  { route, prefix }: Pick<Mount, 'route' | 'prefix'>,
  method: string,
  url: string,
  context: CatalogContext,
): Access {
  const { hub } = context.settings;
  const run = dryRun(route, method, url);
  if (!run) throw new FetchError('absent', `Route "${route.id}" does not take ${url}.`);
  const { exchange, answeredBy } = run;
  const sentPrefix = forwardedPrefix(exchange);
  const seen = { servicePath: exchange.path, sentPrefix };
  if (hub) return { ...seen, ...atGateway(hub, { route, prefix }, url) };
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
  hub: HubSettings,
  { route, prefix }: Pick<Mount, 'route' | 'prefix'>,
  publicUrl: string,
): Omit<Access, 'servicePath' | 'sentPrefix'> {
  const { url, headers } = meetRequirements(route, publicUrl);
  const root = isUnder(splitUrl(publicUrl)[0], prefix) ? prefix : '';
  return {
    origins: [hub.origin],
    url,
    headers: { ...headers, ...hub.headers },
    viaGateway: true,
    // The gateway has other services too, which no document may make the hub read with its credentials.
    pathsFor(named) {
      const path = isUnder(named, root) ? named : root + named;
      const isAllowed = !hasDotSegment(path) && !/\/actuator\b/i.test(path) && dryRun(route, 'GET', path);
      return isAllowed ? [path] : [];
    },
  };
}

/** An instance's path, asked for with no route in between. */
export function directAccess(origins: string[], url: string, headers: Record<string, string> = {}): Access {
  const [servicePath] = splitUrl(url);
  return {
    origins,
    url,
    headers,
    viaGateway: false,
    servicePath,
    sentPrefix: '',
    pathsFor: (named) => [named],
  };
}

/** What a filter set, or else what the route took off the front. Never a list: springfox would copy its commas. */
function forwardedPrefix({ forwardedPrefix: chosen, headers, originalPath, path }: Exchange): string {
  const prefix = chosen ?? headers.get('X-Forwarded-Prefix') ?? before(originalPath, path) ?? '';
  return asPrefix(...prefix.split(/\s*,\s*/));
}
