import type { Service } from '../../catalog/service.js';
import type { Settings } from '../../config/settings.js';
import { canonicalPath, encodePath, hasDotSegment, isUnder, spellingsOf } from '../../core/paths.js';
import type { Exchange } from '../../gateway/proxy/exchange.js';
import { GatewayError } from '../../gateway/proxy/gateway-error.js';
import { dryRun } from '../../gateway/routing/dry-run.js';
import type { Route } from '../../gateway/routing/route.js';
import { accepts, type RouteTable } from '../../gateway/routing/route-table.js';
import { checkPath } from '../../gateway/routing/traffic.js';
import { literalPrefix } from '../../providers/gateway/addressing/route-pattern.js';
import { leadsBackToGateway, serviceKey } from '../../providers/gateway/route-context.js';

export const notListed = (path: string, status = 403): GatewayError =>
  new GatewayError(
    status,
    `The hub forwards only to documented services, and ${path} is not a path of one, or the call lacks a header or parameter that its route requires`,
  );

/** How another gateway will take a call, as far as the hub can tell. */
export interface Forwarding {
  /** The id of a route, or the name of a prefix. */
  route: string;
  servicePath: string;
  /** Whether the route's prefix says nothing of where the call ends, so that it must be a documented operation. */
  needsOperation: boolean;
}

interface Known {
  table: RouteTable;
  services: readonly Service[];
  settings: Settings;
}

const ambiguous = (): GatewayError =>
  new GatewayError(400, 'The path belongs to another route when it is spelled plainly');

/** Throws for a path that the hub forwards for no reader. */
export function checkForwardable(path: string, settings: Settings): void {
  checkPath(path);
  if (spellingsOf(path).some(hasDotSegment)) throw new GatewayError(400, 'The path has a dot segment');
  refuseActuator(path, settings);
}

/**
 * The ways in which the other gateway may take a call, the likeliest first. Throws for a call that no reader may make.
 * That gateway may be any server, so every way of understanding the path must give the same answer.
 */
export function planForwarding(exchange: Exchange, known: Known): Forwarding[] {
  const { path, headers } = exchange;
  const { basePath } = known.settings.server;
  checkForwardable(path, known.settings);
  if (!isUnder(path, basePath)) throw notListed(path);

  const prefixes = known.services
    .flatMap(({ exposure: { route, prefix } }) =>
      prefix ? { ...prefix, route: route!, path: basePath + prefix.path } : [],
    )
    .filter(({ header }) => !header || headers.getAll(header[0]).join() === header[1])
    .sort((a, b) => b.path.length - a.path.length);
  const owning = prefixes.filter((prefix) => prefix.path !== basePath);
  const owner = owning.find((prefix) => isUnder(path, prefix.path));
  const routed = onRoute(exchange, known);
  const isSpelledLike = (prefix: string): boolean =>
    spellingsOf(path).some((spelling) => isUnder(spelling, spellingsOf(prefix).at(-1)!));
  if (owning.some((other) => other.path.length > (owner?.path.length ?? 0) && isSpelledLike(other.path)))
    throw ambiguous();
  // The longer prefix wins, as in nginx.
  if (owner && !(routed && routed.depth > owner.path.length))
    return [{ route: owner.route, servicePath: path.slice(owner.path.length), needsOperation: false }];
  // A service that is known only by its prefix may have operations outside it.
  const outside = prefixes.map(({ route }) => ({ route, servicePath: path, needsOperation: true }));
  return routed && !routed.needsOperation ? [routed] : [...(routed ? [routed] : []), ...outside];
}

/** Whether the route takes paths under any first segment. */
const isCatchAll = ({ paths }: Route, { server }: Settings): boolean =>
  paths.length === 0 || paths.some((pattern) => /^\/[^/]*[*?{]/.test(pattern.slice(server.basePath.length)));

function onRoute(
  exchange: Exchange,
  { table, settings }: Known,
): (Forwarding & { depth: number }) | undefined {
  const { method, path } = exchange;
  const { gateway, prefixes = {}, services = {} } = settings.hub ?? {};
  const routeAt = (spelling: string): Route | undefined => {
    const copy = Object.assign(exchange.fork(), { path: spelling });
    if (gateway && !exchange.preserveHost)
      copy.headers.set('Host', new URL(gateway.publicUrl ?? gateway.url).host);
    const takers = table.candidates(spelling).filter((each) => accepts(each, copy));
    // A predicate in Java counts as true, so a route with nothing else would seem to take every call.
    return takers.find(({ paths }) => paths.length > 0) ?? takers[0];
  };
  const route = routeAt(path);
  // A service of the configuration replaces the route of its name.
  if (!route || Object.hasOwn(prefixes, route.id) || Object.hasOwn(services, route.id)) return undefined;
  const servicePath = dryRun(route, method, path)?.exchange.path ?? path;
  refuseActuator(servicePath, settings);
  if (leadsBackToGateway(route, settings)) throw notListed(path);

  const decoded = canonicalPath(path);
  const rivals = [decoded, canonicalPath(decoded), decoded.toLowerCase()]
    .map(encodePath)
    .flatMap((spelling) => (spelling === path ? [] : (routeAt(spelling) ?? [])));
  // Routes with the same paths differ by something else, such as a random choice by weight.
  const comesFirst = (rival: Route): boolean =>
    rival.paths.join() !== route.paths.join() && table.routes.indexOf(rival) < table.routes.indexOf(route);
  if (rivals.some(comesFirst)) throw ambiguous();

  // A locator also makes a route to the gateway itself, by which a call would go on to any other service.
  const onward = route.definition.located ? routeAt(servicePath) : undefined;
  const mayLeadOn = onward && !isCatchAll(onward, settings) && serviceKey(onward) !== serviceKey(route);
  const depth = Math.max(
    0,
    ...route.paths
      .map(literalPrefix)
      .filter((prefix) => isUnder(path, prefix))
      .map(({ length }) => length),
  );
  // Java routes and the gateway's own endpoints may lie behind a route that takes every path.
  return { route: route.id, servicePath, needsOperation: mayLeadOn || isCatchAll(route, settings), depth };
}

/** A service's actuator counts too, at any depth. */
function refuseActuator(path: string, { hub, management, server }: Settings): void {
  const root = hub?.gateway ? new URL(hub.gateway.actuator).pathname : server.basePath + management.basePath;
  // Spring can serve the endpoints at the root, where no prefix tells them from a service's paths.
  const hasOwnRoot = root.length > server.basePath.length + 1;
  const isActuator = (spelling: string): boolean =>
    /\/actuator(?![\w-])/.test(spelling) || (hasOwnRoot && isUnder(spelling, root.toLowerCase()));
  if (spellingsOf(path).some(isActuator))
    throw new GatewayError(403, 'The hub never forwards to an actuator');
}
