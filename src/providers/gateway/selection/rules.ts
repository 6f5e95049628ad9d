import { javaRegex } from '../../../config/java-regex.js';
import type { Route } from '../../../gateway/routing/route.js';
import type { RouteTable } from '../../../gateway/routing/route-table.js';
import { leadsBackToGateway, routesToService, serviceKey, type RouteContext } from '../route-context.js';
import {
  allMounts,
  documentMounts,
  documentMountsAmong,
  metadataMounts,
  prefixMounts,
  takesEverything,
  type RouteMount,
} from './mounts.js';

/** Routes that give the same `id` are one service. Without an `id` the route is left out. */
export type Ruling = { reason: string } & ({ id: string; mounts: RouteMount[] } | { id?: undefined });

type Rule = (route: Route, context: RouteContext) => Ruling;

const hasSuffix = (route: Route): boolean => route.id.endsWith('Swagger');

const bySuffix: Rule = (route, context) =>
  hasSuffix(route)
    ? { id: route.id, mounts: allMounts(route, context), reason: 'its id ends in "Swagger"' }
    : { reason: 'its id does not end in "Swagger"' };

const byMetadata: Rule = (route, context) =>
  typeof route.definition.metadata.route === 'string'
    ? { id: route.id, mounts: allMounts(route, context), reason: 'it has metadata.route' }
    : { reason: 'it has no metadata.route' };

const byRoute: Rule = (route, context) => {
  const { basePath } = context.settings.server;
  const siblings = routesToService(context.table, serviceKey(route));
  const own = [...metadataMounts(route, context), ...prefixMounts(route, basePath)];
  if (own.length > 0) {
    const reason = `it has the prefix ${own[0]?.prefix}`;
    return { id: route.id, mounts: [...own, ...documentMountsAmong(siblings)], reason };
  }
  const mounts = documentMounts(route);
  if (mounts.length === 0) return asCatchAll(route, context);
  const main = siblings.find((sibling) => prefixMounts(sibling, basePath).length > 0);
  return main
    ? { reason: `it carries only the document of route "${main.id}"` }
    : { id: route.id, mounts, reason: 'it leads to a document' };
};

const tablesWithPrefixes = new WeakMap<RouteTable, boolean>();

/** Beside routes with prefixes, a route for all other paths leads to a front end or a fallback as a rule. */
const asCatchAll: Rule = (route, context) => {
  const { table, settings } = context;
  const { basePath } = settings.server;
  const isListed = (other: Route): boolean =>
    objection(other, context) === undefined &&
    prefixMounts(other, basePath).length + documentMounts(other).length > 0;
  if (!takesEverything(route, basePath)) return { reason: 'it has no Path of the form /prefix/**' };
  if (!tablesWithPrefixes.has(table)) tablesWithPrefixes.set(table, table.routes.some(isListed));
  return tablesWithPrefixes.get(table)
    ? { reason: `it takes what other routes leave; to list it, set gatefold.docs.services.${route.id}.route` }
    : { id: route.id, mounts: [{ route, prefix: basePath }], reason: 'it takes every path' };
};

const byService: Rule = (route, context) => {
  const { target } = route;
  if (target.kind !== 'service') {
    if (context.settings.docs.discover) return { reason: 'Knife4j discovers only lb:// routes' };
    const siblings = routesToService(context.table, serviceKey(route));
    const ruling = byRoute(route, context);
    const first = siblings.find((sibling) => sibling === route || byRoute(sibling, context).id !== undefined);
    return ruling.id === undefined ? ruling : { ...ruling, id: (first ?? route).id };
  }
  const id = target.name.toLowerCase();
  // Beside another gateway, only that gateway may know the instances.
  if (!context.settings.hub && context.discovery.instances(id).length === 0)
    return { reason: `service "${id}" has no instance` };
  return { id, mounts: allMounts(route, context), reason: `it leads to service "${id}"` };
};

const byList: Rule = () => ({
  reason: 'the documents are listed by URL, and none of the URLs is on this route',
});

const rules = { suffix: bySuffix, metadata: byMetadata, routes: byRoute, services: byService };

function chooseRule({ settings: { docs, discovery }, table }: RouteContext): Rule {
  if (docs.select !== 'auto') return rules[docs.select];
  if (docs.discover) return byService;
  if (docs.listed.length > 0) return byList;
  if (table.routes.some(hasSuffix)) return bySuffix;
  return discovery.locator || table.routes.some(({ definition }) => definition.located) ? byService : byRoute;
}

function isExcluded(name: string, exclusions: readonly string[]): boolean {
  return exclusions.some((exclusion) => {
    if (exclusion.toLowerCase() === name.toLowerCase()) return true;
    try {
      return javaRegex(`(?i)${exclusion}`, { whole: true }).test(name);
    } catch {
      // Knife4j takes each item as a name first, so one that is no valid expression is only a name.
      return false;
    }
  });
}

function objection(route: Route, { settings }: RouteContext): string | undefined {
  const { target, definition } = route;
  if (settings.hub && !settings.hub.gateway) return 'the hub has no gateway';
  if (serviceKey(route) === undefined) return 'the gateway answers it by itself';
  if (leadsBackToGateway(route, settings)) return 'it leads back to the gateway';
  if (/^(\w+:)?wss?:/i.test(definition.uri)) return 'it carries only WebSockets';
  if (target.kind === 'service' && isExcluded(target.name, settings.docs.discover?.excludedServices ?? [])) {
    return 'knife4j.gateway.discover.excluded-services names its service';
  }
  return undefined;
}

/** Decides, by the rule in force, whether a route is listed. */
export function routeJudge(context: RouteContext): (route: Route) => Ruling {
  const rule = chooseRule(context);
  return (route) => {
    const reason = objection(route, context);
    return reason === undefined ? rule(route, context) : { reason };
  };
}
