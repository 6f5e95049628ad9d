import type { RouteDefinition } from '../config/route-definition.js';
import type { Settings } from '../config/settings.js';
import { describeDocsSwitch } from '../config/settings/docs-switches.js';
import { mockedFile } from '../config/settings/short-routes.js';
import { printable } from '../config/printable.js';
import { count, routeLines } from './route-list.js';

const mostRoutesShown = 40;

/** What start-up prints: where the gateway and its portal are, and the routes in matching order. */
export function banner(url: string, settings: Settings, routes: readonly RouteDefinition[]): string {
  const { docs, server, hub, routeSources, workers } = settings;
  const sources = routeSources.length > 0 ? `, from ${routeSources.join(' and ')}` : '';
  const targetOf = (route: RouteDefinition): string =>
    hub?.origin ?? (mockedFile(route) ? `a mock of ${mockedFile(route)}` : route.uri);
  const howToOpen = hub
    ? 'To open it to others, set a login (gatefold.docs.basic or gatefold.docs.oidc), or --server.address=0.0.0.0.'
    : 'To open it to others, add --server.address=0.0.0.0.';
  const hidden = routes.length - mostRoutesShown;
  return [
    `Gatefold is listening on ${url}${workers > 1 ? ` with ${workers} workers` : ''}`,
    ...(docs.enabled ? [`Documentation: ${url}${server.basePath}/doc.html`] : []),
    ...[describeDocsSwitch(docs) ?? []].flat(),
    ...(hub ? [`It is a hub: documents and calls go through ${hub.gateway}`] : []),
    ...(server.isLoopbackByDefault ? [`Only this machine can reach it. ${howToOpen}`] : []),
    '',
    hub && routes.length === 0
      ? 'No routes yet. The hub keeps looking.'
      : printable(`${count(routes.length, 'route')}${sources}`),
    ...routeLines(routes.slice(0, mostRoutesShown).map((route) => ({ ...route, uri: targetOf(route) }))),
    ...(hidden > 0 ? [`  and ${hidden} more, which "gatefold check${hub ? ' --live' : ''}" lists`] : []),
    '\n',
  ].join('\n');
}
