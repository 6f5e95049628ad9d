import type { Settings } from '../config/settings.js';
import type { Discovery } from '../discovery/discovery.js';
import { originOf } from '../discovery/instance.js';
import type { RouteTable } from '../routing/route-table.js';
import type { Route } from '../routing/route.js';

/** The gateway as the catalog sees it at one moment. */
export interface CatalogContext {
  settings: Settings;
  table: RouteTable;
  discovery: Pick<Discovery, 'instances'>;
}

const loopback = /^(localhost|127\.0\.0\.1|\[::1\])$/;

/** The same text for every spelling of an origin. */
export function originKey(origin: string): string {
  if (!URL.canParse(origin)) return origin;
  const { protocol, hostname, port } = new URL(origin);
  return `${protocol}//${loopback.test(hostname) ? 'localhost' : hostname}${port && `:${port}`}`;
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
export function routesToOrigin({ table, discovery }: CatalogContext, origin: string): Route[] {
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
  const origins = hub
    ? [hub.origin, `http://localhost:${hub.serverPort}`]
    : [`${server.ssl ? 'https' : 'http'}://localhost:${server.port}`];
  return (
    key === `lb://${applicationName?.toLowerCase()}` || origins.some((origin) => key === originKey(origin))
  );
}
