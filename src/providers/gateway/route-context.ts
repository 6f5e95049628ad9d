import { originKey } from '../../catalog/addressing/origins.js';
import type { DocumentPlan } from '../../catalog/fetching/document-source.js';
import type { Settings } from '../../config/settings.js';
import type { Discovery } from '../../gateway/discovery/discovery.js';
import { originOf } from '../../gateway/discovery/instance.js';
import type { Route } from '../../gateway/routing/route.js';
import type { RouteTable } from '../../gateway/routing/route-table.js';
import type { GatewayDocument } from './remote/document-list.js';

/** The gateway at one moment: Gatefold's own or, in hub mode, what is known of the team's. */
export interface RouteContext {
  settings: Settings;
  table: RouteTable;
  discovery: Pick<Discovery, 'instances'>;
  /** The documents that the team's gateway lists, or else those that the configuration does. */
  listed: readonly GatewayDocument[];
  /** Compared by identity. It changes with the settings, the routes and the list, but not with the instances. */
  revision: object;
}

export function originsOf(target: Route['target'], { discovery }: RouteContext): string[] {
  if (target.kind === 'fixed') return [target.origin];
  if (target.kind !== 'service') return [];
  return discovery
    .instances(target.name)
    .map((instance) => originOf({ ...instance, secure: target.secure ?? instance.secure }));
}

/** What the search for every service's documents has in common. */
export function commonPlan(
  context: RouteContext,
): Pick<DocumentPlan, 'basePath' | 'expectsOpenApi3' | 'instancesOf'> {
  const { server, docs } = context.settings;
  return {
    basePath: server.basePath,
    expectsOpenApi3: docs.discover && docs.discover.version !== 'swagger2',
    instancesOf: (name) => originsOf({ kind: 'service', name }, context),
  };
}

/** The servers behind a route. One may be reached by its name on one route, and by its address on another. */
export function serversOf(route: Route, discovery: RouteContext['discovery']): string[] {
  const instances = route.target.kind === 'service' ? discovery.instances(route.target.name) : [];
  return [serviceKey(route) ?? [], instances.map(originOf).map(originKey)].flat();
}

/** The same text for all routes to one service; nothing for a route that the gateway answers itself. */
export function serviceKey({ target }: Route): string | undefined {
  if (target.kind === 'service') return `lb://${target.name.toLowerCase()}`;
  return target.kind === 'fixed' ? originKey(target.origin) : undefined;
}

const routeIndexes = new WeakMap<RouteTable, Map<string | undefined, Route[]>>();

/** In matching order, except that the locator's routes come after the ones that the team wrote. */
export function routesToService(table: RouteTable, key: string | undefined): readonly Route[] {
  let index = routeIndexes.get(table);
  if (!index) {
    index = new Map();
    const isLocated = (route: Route): number => Number(route.definition.located === true);
    for (const route of table.routes.toSorted((a, b) => isLocated(a) - isLocated(b))) {
      const service = serviceKey(route);
      if (service === undefined) continue;
      if (!index.has(service)) index.set(service, []);
      index.get(service)!.push(route);
    }
    routeIndexes.set(table, index);
  }
  return index.get(key) ?? [];
}

/** The routes to whatever answers at an origin: a fixed address, an instance, or a service's name. */
export function routesToOrigin({ table, discovery }: RouteContext, origin: string): Route[] {
  if (!URL.canParse(origin)) return [];
  const key = originKey(origin);
  const name = new URL(origin).hostname.toLowerCase();
  return table.routes.filter(({ target }) => {
    if (target.kind === 'fixed') return originKey(target.origin) === key;
    if (target.kind !== 'service') return false;
    if (target.name.toLowerCase() === name) return true;
    return discovery.instances(target.name).some((instance) => originKey(originOf(instance)) === key);
  });
}

/** Teams route `/v3/api-docs/{service}` back to the gateway, only to rewrite it. */
export function leadsBackToGateway(route: Route, { applicationName, server, hub }: Settings): boolean {
  const key = serviceKey(route);
  const origins = hub?.gateway
    ? [hub.gateway.origin, `http://localhost:${hub.gateway.serverPort}`]
    : [`${server.ssl ? 'https' : 'http'}://localhost:${server.port}`];
  return (
    key === `lb://${applicationName?.toLowerCase()}` || origins.some((origin) => key === originKey(origin))
  );
}
