import type { Problem } from '../../config/problem.js';
import type { RouteDefinition } from '../../config/route-definition.js';
import { withoutUserInfo } from '../../config/secrets.js';
import type { Settings } from '../../config/settings.js';
import { defaultServiceDocs, type DocsSettings } from '../../config/settings/docs.js';
import type { ListedDocument } from '../../config/settings/foreign-docs.js';
import type { HubSettings } from '../../config/settings/hub.js';
import { pathOnGateway } from './document-list.js';
import { prefixRoute } from './prefix-routes.js';
import type { GatewayRoutes } from './route-sources.js';

const prefixesKey = 'gatefold.hub.prefixes';

export interface GatewayModel {
  settings: Settings;
  /** Routes besides the configuration's. No edit to a file can mend them, so they hold up nothing. */
  routes: RouteDefinition[];
}

/** Joins all that is known of the team's gateway: its configuration, what it says itself, and named prefixes. */
export function gatewayModel(
  settings: Settings,
  found: GatewayRoutes | undefined,
  problems: Problem[],
): GatewayModel {
  const { hub, docs } = settings;
  if (!hub) return { settings, routes: [] };
  const named = Object.entries(hub.prefixes).map(([id, prefix]) => prefixRoute(id, prefix, prefixesKey));
  const isKept = (route: RouteDefinition): boolean =>
    !named.some((own) => own.id === route.id || conditionsOf(own) === conditionsOf(route));
  const routes = (found?.routes ?? []).filter(isKept);
  const listed = onGateway(docs.listed.length > 0 ? docs.listed : (found?.listed ?? []), hub, problems);
  const services = { ...docs.services };
  // Naming the route lists the service, whichever rule selects the others.
  for (const { id } of named) services[id] = { ...(services[id] ?? defaultServiceDocs), route: id };
  return {
    routes: [...named, ...routes],
    settings: {
      ...settings,
      routes: settings.routes.filter(isKept),
      routeSources: [
        ...settings.routeSources,
        found?.source ?? [],
        named.length > 0 ? prefixesKey : [],
      ].flat(),
      docs: { ...docs, listed, services, select: selectionRule({ ...docs, listed }, routes) },
    },
  };
}

const conditionsOf = ({ predicates }: RouteDefinition): string =>
  JSON.stringify(predicates.map(({ name, args }) => [name, Object.values(args)]));

/** The rule that `auto` would choose if it had the gateway's configuration, and saw the locator in it. */
function selectionRule({ select, listed }: DocsSettings, routes: RouteDefinition[]): DocsSettings['select'] {
  const isOpen = select === 'auto' && listed.length === 0 && !routes.some(({ id }) => id.endsWith('Swagger'));
  return isOpen && routes.some(({ located }) => located) ? 'services' : select;
}

function onGateway(listed: ListedDocument[], hub: HubSettings, problems: Problem[]): ListedDocument[] {
  return listed.flatMap((document) => {
    const url = pathOnGateway(document.url, hub);
    if (url !== undefined) return { ...document, url };
    const message =
      `the document "${document.name}" is left out, because ${withoutUserInfo(document.url)} is not on the gateway. ` +
      'To fetch it from there, set gatefold.docs.services.NAME.url.';
    problems.push({ severity: 'warning', code: 'document-elsewhere', message });
    return [];
  });
}
