import { messageOf } from '../../core/errors.js';
import { Exchange } from '../proxy/exchange.js';
import type { Route, RoutePredicate } from './route.js';
import { accepts, type RouteTable } from './route-table.js';

/** What a route would do with a request, worked out without sending it. */
export interface DryRun {
  route: Route;
  /** The predicates other than `Path` and `Method`, which are assumed to hold. */
  conditions: string[];
  /** After every filter's `request` hook: its path, query and headers are what the service gets. */
  exchange: Exchange;
  /** The filter that keeps the request from the service, such as `RedirectTo`. */
  answeredBy?: string;
}

const isAboutAddress = (predicate: RoutePredicate): boolean =>
  Boolean(predicate.patterns ?? predicate.methods);

/** Runs a request through one route, if its `Path` and `Method` accept it. */
export function dryRun(route: Route, method: string, url: string): DryRun | undefined {
  const exchange = new Exchange({ method, url });
  if (!accepts({ predicates: route.predicates.filter(isAboutAddress) }, exchange)) return undefined;
  exchange.routeId = route.id;
  const conditions = route.predicates.filter((each) => !isAboutAddress(each)).map((each) => each.description);

  for (const filter of route.filters) {
    if (filter.answers) return { route, conditions, exchange, answeredBy: filter.description };
    try {
      filter.request?.(exchange);
    } catch (error) {
      // A filter that fails on a bare request, for want of a header say, leaves the path as it is.
      if (filter.path)
        return { route, conditions, exchange, answeredBy: `${filter.name}: ${messageOf(error)}` };
    }
  }
  return { route, conditions, exchange };
}

/** Each route that may take the request, in order, up to the first that is sure to. */
export function dryRunTable(table: RouteTable, method: string, url: string): DryRun[] {
  const found: DryRun[] = [];
  for (const route of table.candidates(url.split('?', 1)[0]!)) {
    const run = dryRun(route, method, url);
    if (!run) continue;
    found.push(run);
    if (run.conditions.length === 0) break;
  }
  return found;
}
