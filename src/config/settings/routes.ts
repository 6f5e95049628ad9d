import { createHash } from 'node:crypto';
import { z } from 'zod';
import { prefixed, reportTo, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { readTree, readValue } from '../read-value.js';
import { defineRoute, type RouteDefinition } from '../route-definition.js';
import { jsonRoutesKey } from '../sources/json-reader.js';
import { warnOfUnknownKeys } from '../unknown-keys.js';
import { parseShortcut, readComponents, splitShortcuts } from './components.js';

const mvcPrefixes = ['spring.cloud.gateway.mvc', 'spring.cloud.gateway.server.webmvc'];

/** WebFlux and MVC before Spring Cloud Gateway 4.3, then MVC and WebFlux since. */
export const gatewayPrefixes = [
  'spring.cloud.gateway',
  ...mvcPrefixes,
  'spring.cloud.gateway.server.webflux',
];

const routeKeys = ['id', 'uri', 'predicates', 'filters', 'metadata', 'order', 'enabled'];

/** The gateway's properties, whichever of the four prefixes they have. */
export const gatewayProperties = (properties: Properties): Properties => properties.atAny(gatewayPrefixes);

/** Each flavour has a switch of its own, and a project that has both on its class path turns one off. */
function gatewaySwitch(properties: Properties): Properties {
  const mvc = properties.atAny(mvcPrefixes);
  const hasRoutes = mvc.has('routes') || mvc.has('routes-map');
  const prefixes = gatewayPrefixes.filter((prefix) => mvcPrefixes.includes(prefix) === hasRoutes);
  return properties.atAny(prefixes).at('enabled');
}

/** A gateway that is off has no routes from any source. */
export const isGatewayEnabled = (properties: Properties, problems: Problem[] = []): boolean =>
  gatewaySwitch(properties).bind('', z.boolean().default(true), problems) ?? true;

/** Every configured route, and the keys or JSON documents that they were read from. */
export function readAllRoutes(
  properties: Properties,
  problems: Problem[],
): { routes: RouteDefinition[]; routeSources: string[] } {
  const list = pickRouteList(properties, problems);
  const maps = gatewayPrefixes.map((prefix) => properties.at(`${prefix}.routes-map`));
  const documents = properties.at(jsonRoutesKey).children();
  const found = [
    { source: list.name, routes: readRoutes(list, problems) },
    ...maps.map((map) => ({
      source: map.name,
      routes: map.children().map((route) => readRoute(route, problems, route.key)),
    })),
    ...documents.map((document) => ({
      source: document.originOf('')?.file ?? document.key,
      routes: readRoutes(document, problems),
    })),
  ].filter(({ routes }) => routes.length > 0);
  const routes = found.flatMap(({ routes }) => routes);
  const routeSources = found.map(({ source }) => source);
  if (isGatewayEnabled(properties, problems)) return { routes, routeSources };

  const { name, origin } = gatewaySwitch(properties).property!;
  const message = `${name} is false, so no route is served.`;
  reportTo(problems, origin).warn('gateway-disabled', message);
  return { routes: routes.map((route) => ({ ...route, enabled: false })), routeSources };
}

/** Reads a list of routes. A faulty route is reported, and still listed. */
export function readRoutes(list: Properties, problems: Problem[]): RouteDefinition[] {
  const items = list.items();
  if (items.length > 0) return items.map((item) => readRoute(item, problems));
  if (list.text('')) return [readRoute(list, problems)];
  if (list.children().length > 0) {
    const message = `${list.name} must be a list. Start each route with a dash, as in "- id: orders".`;
    reportTo(problems, list.originOf('')).error('invalid-route', message);
  }
  return [];
}

/** Lists under two prefixes are one list in two spellings, so one replaces the other. */
function pickRouteList(properties: Properties, problems: Problem[]): Properties {
  const winner = gatewayProperties(properties).at('routes');
  const lists = gatewayPrefixes
    .map((prefix) => properties.at(`${prefix}.routes`))
    .filter((list) => list.has(''));
  const picked = lists.find((list) => list.written[0] === winner.written[0]) ?? winner;
  for (const list of lists.filter((other) => other !== picked)) {
    const message = `the routes under ${list.name} are replaced by those under ${picked.name}. Keep them in one list.`;
    reportTo(problems, list.originOf('')).warn('replaced-routes', message);
  }
  return picked;
}

function readRoute(view: Properties, problems: Problem[], key?: string): RouteDefinition {
  const found: Problem[] = [];
  const route = view.property ? readOneLine(view, found) : readFields(view, found);
  route.id ||= key ?? derivedId(route);

  if (route.uri === '') {
    const message = view.isFromEnvironment
      ? 'it has no uri. Environment variables replace the whole list of routes, so they must give every field.'
      : 'it has no uri. Add one, such as "uri: http://localhost:8081" or "uri: lb://orders".';
    reportTo(found, route.origin).error('missing-uri', message);
  } else if (route.predicates.length === 0 && found.length === 0) {
    const message = 'it has no predicates, so it takes every request. Say so with "Path=/**", or narrow it.';
    reportTo(found, route.origin).warn('no-predicates', message);
  }
  problems.push(...prefixed(`route "${route.id}"`, found));
  return route;
}

function readFields(view: Properties, problems: Problem[]): RouteDefinition {
  warnOfUnknownKeys(view, routeKeys, problems);
  const metadata = view.at('metadata').children();
  return {
    id: readValue(view.at('id'), problems)?.trim() ?? '',
    uri: readValue(view.at('uri'), problems)?.trim() ?? '',
    order: view.bind('order', z.int().default(0), problems) ?? 0,
    predicates: readComponents(view.at('predicates'), 'predicate', problems),
    filters: readComponents(view.at('filters'), 'filter', problems),
    metadata: Object.fromEntries(metadata.map((entry) => [entry.key, readTree(entry)])),
    enabled: view.bind('enabled', z.boolean().default(true), problems) ?? true,
    origin: view.originOf(''),
  };
}

/** `id=uri,Predicate=a,Other=b` */
function readOneLine(view: Properties, problems: Problem[]): RouteDefinition {
  const origin = view.originOf('');
  const [, id = '', uri = '', rest = ''] = /^([^=]*)(?:=([^,]*),?(.*))?$/s.exec(readValue(view, problems)!)!;
  const predicates = splitShortcuts(rest).map((text) => ({ ...parseShortcut(text), origin }));
  return defineRoute({ id: id.trim(), uri: uri.trim(), predicates, origin });
}

/** Spring draws a random id. This one stays the same across reloads and replicas. */
function derivedId({ uri, predicates }: RouteDefinition): string {
  const content = JSON.stringify([uri, predicates.map(({ name, args }) => [name, args])]);
  return `route-${createHash('sha256').update(content).digest('hex').slice(0, 8)}`;
}
