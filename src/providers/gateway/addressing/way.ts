import type { Way } from '../../../catalog/addressing/addresser.js';
import type { Settings } from '../../../config/settings.js';
import { below } from '../../../core/paths.js';
import type { Route } from '../../../gateway/routing/route.js';
import {
  authRequirements,
  type RequirementsOf,
} from '../../../gateway/routing/security/auth-requirements.js';
import type { Passage } from './prove.js';
import { requiredParameters, shownConditions, valuesOf } from './requirements.js';
import { constraintsOn } from './route-pattern.js';

const demandsBySettings = new WeakMap<Settings, RequirementsOf>();

/** What Gatefold checks before a service sees a call. In hub mode, the team's own gateway decides that. */
function demandsOf(method: string, { publicPath, route }: Passage, settings: Settings): Way['demands'] {
  if (settings.hub) return undefined;
  if (!demandsBySettings.has(settings))
    demandsBySettings.set(settings, authRequirements(settings, settings.server.basePath));
  return demandsBySettings.get(settings)!(
    method,
    publicPath,
    route.filters.map(({ name }) => name),
  );
}

/** The origin that a route's `Host` names, unless the gateway's own address is among those that it takes. */
function originOf({ predicates }: Route, { hub, publicUrl, server }: Settings): string | undefined {
  const hosts = predicates.find((predicate) => predicate.hosts)?.hosts;
  if (!hosts) return undefined;
  const own = URL.parse((hub ? (hub.gateway?.publicUrl ?? hub.gateway?.url) : publicUrl) ?? '');
  const host = hosts.find((each) => /^[\w.-]+(:\d+)?$/.test(each));
  if (host === undefined || (own && hosts.includes(own.host))) return undefined;
  return `${own?.protocol ?? (server.ssl ? 'https:' : 'http:')}//${host}`;
}

/** How a client calls an operation that has been shown to pass the route table. */
export function wayOf(method: string, passage: Passage, scope: string, settings: Settings): Way {
  const { route, publicPath, conditions } = passage;
  const origin = originOf(route, settings);
  return {
    origin,
    path: origin ? publicPath : below(publicPath, settings.server.basePath) || '/',
    route: route.id,
    scope,
    conditions: conditions.length > 0 ? shownConditions(route, conditions) : undefined,
    demands: demandsOf(method, passage, settings),
    parameters: requiredParameters(route),
    valuesOf: (variable) => valuesOf(constraintsOn(route, publicPath).get(variable)),
  };
}
