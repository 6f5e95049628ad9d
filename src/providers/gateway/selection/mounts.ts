import type { Mount } from '../../../catalog/fetching/access.js';
import { usualDocsTail } from '../../../catalog/fetching/places.js';
import { asPrefix, escapeUrl, splitUrl } from '../../../core/paths.js';
import { dryRunTable, dryRun } from '../../../gateway/routing/dry-run.js';
import type { Route } from '../../../gateway/routing/route.js';
import { literalPrefix, patternsOf } from '../addressing/route-pattern.js';
import { leadsBackToGateway, serviceKey, type RouteContext } from '../route-context.js';

/** A place on a route where a service's documents may be. */
export interface RouteMount extends Pick<Mount, 'prefix' | 'url'> {
  route: Route;
  /** Set if the route's pattern has variables, which have sample values in `prefix`: `/t/{tenant}` for `/t/1`. */
  template?: string;
}

/** One mount for each `/prefix/**` pattern, not counting those that carry only documents. */
export function prefixMounts(route: Route, basePath: string): RouteMount[] {
  return patternsOf(route)
    .filter(
      ({ source, isOpenEnded }) => isOpenEnded && route.paths.length > 0 && !source.includes('/api-docs/'),
    )
    .map(({ template, sample }) => ({ route, prefix: sample, ...(template !== sample && { template }) }))
    .filter(({ prefix }) => prefix !== basePath);
}

/** Whether a route takes every path of the gateway. */
export function takesEverything(route: Route, basePath: string): boolean {
  return patternsOf(route).some(
    ({ isOpenEnded, template }) => isOpenEnded && [basePath, ''].includes(template),
  );
}

const documentMountsOfGroups = new WeakMap<readonly Route[], RouteMount[]>();

/** Worked out once for a service's routes, as each of them asks, and there may be thousands. */
export function documentMountsAmong(routes: readonly Route[]): RouteMount[] {
  if (!documentMountsOfGroups.has(routes)) documentMountsOfGroups.set(routes, routes.flatMap(documentMounts));
  return documentMountsOfGroups.get(routes)!;
}

/** The mounts of patterns that lead straight to a document, such as `/orders/v3/api-docs/**`. */
export function documentMounts(route: Route): RouteMount[] {
  const arrivesAt = (url: string): string => dryRun(route, 'GET', url)?.exchange.path ?? '';
  return route.paths.flatMap((pattern) => {
    const url = literalPrefix(pattern);
    if (!usualDocsTail.test(arrivesAt(url)) && !arrivesAt(url).endsWith('/openapi.json')) return [];
    // A route that turns /v3/api-docs/x into /x/v3/api-docs has no document of its own.
    if (pattern.endsWith('/**') && !arrivesAt(`${url}/x`).endsWith('/x')) return [];
    const prefix = /^(.*)\/(?:v[23]\/api-docs|openapi\.json)$/.exec(url)?.[1];
    return [prefix === undefined ? { route, prefix: '', url } : { route, prefix }];
  });
}

/** The prefix that `metadata.route` names, on whichever route carries it. */
export function metadataMounts(route: Route, context: RouteContext): RouteMount[] {
  const named = route.definition.metadata.route;
  if (typeof named !== 'string') return [];
  const prefix = escapeUrl(asPrefix(context.settings.server.basePath, named.replace(/\*+$/, '')));
  const url = `${prefix}/v2/api-docs`;
  const carriers = dryRunTable(context.table, 'GET', url).map((run) => run.route);
  const carrier = dryRun(route, 'GET', url)
    ? route
    : carriers.find((other) => serviceKey(other) === serviceKey(route));
  return carrier ? [{ route: carrier, prefix }] : [];
}

/** For a route that is known to be wanted: every place worth a look, a catch-all's root included. */
export function allMounts(route: Route, context: RouteContext): RouteMount[] {
  const { basePath } = context.settings.server;
  const mounts = [
    ...metadataMounts(route, context),
    ...prefixMounts(route, basePath),
    ...documentMounts(route),
  ];
  return mounts.length > 0 ? mounts : [{ route, prefix: literalPrefix(route.paths[0] ?? basePath) }];
}

const maxHops = 5;

/** The route that takes a URL to a service, once any that lead back to the gateway have been followed. */
export function mountOfUrl(url: string, context: RouteContext, hops = 0): RouteMount | undefined {
  const runs = dryRunTable(context.table, 'GET', url);
  const run = runs.find(({ conditions }) => conditions.length === 0) ?? runs[0];
  if (!run || hops > maxHops) return undefined;
  const { route, exchange } = run;
  if (leadsBackToGateway(route, context.settings)) {
    return mountOfUrl(exchange.path + exchange.query, context, hops + 1);
  }
  const [path] = splitUrl(url);
  const prefix = route.paths.map(literalPrefix).find((literal) => path.startsWith(`${literal}/`)) ?? '';
  return { route, prefix, url };
}
