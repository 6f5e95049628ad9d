import { leadsBackToGateway, serviceKey } from '../../catalog/context.js';
import { readingsOf } from '../../catalog/document-places.js';
import type { Settings } from '../../config/settings.js';
import type { Exchange } from '../../proxy/exchange.js';
import { GatewayError } from '../../proxy/gateway-error.js';
import { canonicalPath, encodePath, hasDotSegment, isUnder } from '../../proxy/request-path.js';
import { dryRun } from '../../routing/dry-run.js';
import { accepts, type RouteTable } from '../../routing/route-table.js';
import type { Route } from '../../routing/route.js';
import { checkPath } from '../../routing/traffic.js';

export const notListed = (path: string, status = 403): GatewayError =>
  new GatewayError(status, `The hub forwards only to documented services, and ${path} is not a path of one`);

/** How another gateway will take a call, as far as the table tells. */
export interface Forwarding {
  route?: Route;
  servicePath: string;
  /** Whether the route's prefix says nothing of where the call ends, so that it must be a documented operation. */
  needsOperation: boolean;
}

/** Whether the route takes paths under any first segment. */
const isCatchAll = ({ paths }: Route, { server }: Settings): boolean =>
  paths.length === 0 || paths.some((pattern) => /^\/[^/]*[*?{]/.test(pattern.slice(server.basePath.length)));

/**
 * Throws for a call that no reader may make. The other gateway may be any server, so every way of reading the path
 * must give the same answer.
 */
export function planForwarding(exchange: Exchange, table: RouteTable, settings: Settings): Forwarding {
  const { method, path } = exchange;
  checkPath(path);
  if (!isUnder(path, settings.server.basePath)) throw notListed(path);
  if (readingsOf(path).some(hasDotSegment)) throw new GatewayError(400, 'The path has a dot segment');

  const routeAt = (spelling: string): Route | undefined => {
    const copy = Object.assign(exchange.fork(), { path: spelling });
    if (settings.hub) copy.headers.set('Host', new URL(settings.hub.origin).host);
    const takers = table.candidates(spelling).filter((each) => accepts(each, copy));
    // A predicate in Java counts as true, so a route with nothing else would seem to take every call.
    return takers.find(({ paths }) => paths.length > 0) ?? takers[0];
  };
  const route = routeAt(path);
  const servicePath = (route && dryRun(route, method, path)?.exchange.path) ?? path;
  if ([path, servicePath].flatMap(readingsOf).some((reading) => isActuator(reading, settings))) {
    throw new GatewayError(403, 'The hub never forwards to an actuator');
  }
  if (route && leadsBackToGateway(route, settings)) throw notListed(path);

  const decoded = canonicalPath(path);
  const rivals = [decoded, canonicalPath(decoded), decoded.toLowerCase()]
    .map(encodePath)
    .flatMap((spelling) => (spelling === path ? [] : (routeAt(spelling) ?? [])));
  // Routes with the same paths differ by something else, such as a random choice by weight.
  const comesFirst = (rival: Route, own: Route): boolean =>
    rival.paths.join() !== own.paths.join() && table.routes.indexOf(rival) < table.routes.indexOf(own);
  if (route && rivals.some((rival) => comesFirst(rival, route))) {
    throw new GatewayError(400, 'The path belongs to another route when it is spelled plainly');
  }
  if (!route) return { servicePath, needsOperation: true };

  // A locator also makes a route to the gateway itself, by which a call would go on to any other service.
  const onward = route.definition.located ? routeAt(servicePath) : undefined;
  const mayLeadOn = onward && !isCatchAll(onward, settings) && serviceKey(onward) !== serviceKey(route);
  // Java routes and the gateway's own endpoints may lie behind a route that takes every path.
  return { route, servicePath, needsOperation: mayLeadOn || isCatchAll(route, settings) };
}

/** A service's actuator counts too, at any depth. `reading` is in lower case. */
function isActuator(reading: string, { hub, management, server }: Settings): boolean {
  if (/\/actuator(?![\w-])/.test(reading)) return true;
  const root = hub ? new URL(hub.actuator).pathname : server.basePath + management.basePath;
  // Spring can serve the endpoints at the root, where no prefix tells them from a service's paths.
  return root.length > server.basePath.length + 1 && isUnder(reading, root.toLowerCase());
}
