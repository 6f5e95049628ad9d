import type { ComponentDefinition, RouteDefinition } from '../../config/route-definition.js';
import { GatewayError } from '../proxy/gateway-error.js';
import { reply } from '../proxy/reply.js';
import { builtInFilters } from '../routing/filters/registry.js';
import { builtInPredicates } from '../routing/predicates/registry.js';
import type { Route } from '../routing/route.js';
import { RouteSecrets } from '../routing/route-secrets.js';
import { inStore } from './in-store.js';
import type { ActuatorParts, Operation } from './parts.js';

interface ShownFilter {
  text: string;
  order: number;
  isGlobal: boolean;
}

/** The reading half of `/actuator/gateway`, in Spring's shapes. */
export function routeViews({ traffic, config, apiRoutes, settings }: ActuatorParts): Operation[] {
  const findSecrets = (): RouteSecrets => new RouteSecrets(config.current.properties);
  const configuredFilters = (route: Route): ComponentDefinition[] => [
    ...settings().defaultFilters,
    ...route.definition.filters,
  ];

  function findRoute(id: string | undefined): Route {
    const route = traffic.table.routes.find((candidate) => candidate.id === id);
    if (!route) throw new GatewayError(404, `No live route has the id "${id}"`);
    return route;
  }

  function filtersOf(route: Route, secrets: RouteSecrets): ShownFilter[] {
    return route.filters.map(({ name, description, order, isGlobal }) => {
      const definitions = configuredFilters(route).filter((filter) => filter.name === name);
      return { text: secrets.inDescription(description, definitions), order, isGlobal };
    });
  }

  function describe(route: Route, secrets: RouteSecrets): object {
    const { uri, order, predicates, metadata } = route.definition;
    return {
      route_id: route.id,
      uri: secrets.inText(uri),
      order,
      predicate: route.predicates
        .map(({ description }) => secrets.inDescription(description, predicates))
        .join(' && '),
      filters: filtersOf(route, secrets)
        .filter(({ isGlobal }) => !isGlobal)
        .map(({ text, order }) => `[[${text}], order = ${order}]`),
      metadata: Object.keys(metadata).length > 0 ? secrets.inMetadata(metadata) : undefined,
    };
  }

  /** With the edits that wait for a refresh. */
  async function definitions(): Promise<RouteDefinition[]> {
    const fromApi = new Set(apiRoutes.live.map(({ id }) => id));
    const others = traffic.table.routes.map((route) => route.definition).filter(({ id }) => !fromApi.has(id));
    return [...others, ...(await inStore(apiRoutes.saved()))];
  }

  const orders = (filters: ShownFilter[]): object =>
    Object.fromEntries(filters.map(({ text, order }) => [text, order]));
  const names = (factories: readonly { name: string }[]): object =>
    Object.fromEntries(factories.map(({ name }) => [name, null]));

  const views: Record<string, (secrets: RouteSecrets, id?: string) => unknown> = {
    '/routes': (secrets) => traffic.table.routes.map((route) => describe(route, secrets)),
    '/routes/{id}': (secrets, id) => describe(findRoute(id), secrets),
    '/routes/{id}/combinedfilters': (secrets, id) => orders(filtersOf(findRoute(id), secrets)),
    '/routedefinitions': async (secrets) =>
      (await definitions()).map((route) => showDefinition(route, secrets)),
    '/globalfilters': (secrets) =>
      orders(
        traffic.table.routes.flatMap((route) => filtersOf(route, secrets)).filter(({ isGlobal }) => isGlobal),
      ),
    '/routefilters': () => names(builtInFilters),
    '/routepredicates': () => names(builtInPredicates),
  };
  return Object.entries(views).map(([path, view]) => ({
    method: 'GET',
    path: `/gateway${path}`,
    answer: async ({ id }) => reply(200, await view(findSecrets(), id)),
  }));
}

function showDefinition(route: RouteDefinition, secrets: RouteSecrets): object {
  const show = ({ name, args }: ComponentDefinition): object => ({ name, args: secrets.inArgs(args) });
  return {
    id: route.id,
    predicates: route.predicates.map(show),
    filters: route.filters.map(show),
    uri: secrets.inText(route.uri),
    metadata: secrets.inMetadata(route.metadata),
    order: route.order,
    enabled: route.enabled,
  };
}
