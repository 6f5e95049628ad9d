import { usualDocsTail } from '../../../catalog/fetching/places.js';
import type { Service } from '../../../catalog/service.js';
import type { DocsSettings, ServiceDocsSettings } from '../../../config/settings/docs.js';
import { escapeUrl, splitUrl } from '../../../core/paths.js';
import { dryRun } from '../../../gateway/routing/dry-run.js';
import type { Route } from '../../../gateway/routing/route.js';
import { keyFor, settingsFor } from '../../service-settings.js';
import { placeOnGateway, type GatewayDocument } from '../remote/document-list.js';
import { routesToOrigin, routesToService, serviceKey, type RouteContext } from '../route-context.js';
import { allMounts, mountOfUrl, type RouteMount } from './mounts.js';
import { routeJudge } from './rules.js';

/** A service that the gateway's routes or its list of documents give. */
export interface Selected extends Pick<Service, 'id' | 'name' | 'order' | 'aliases' | 'settings'> {
  /** In order of preference. A file or a fixed URL may have none. */
  mounts: RouteMount[];
  /** Set if a list names it. Its `url` is counted from the hub's root. */
  listed?: GatewayDocument;
}

/** Why a route is or is not listed. */
export interface Verdict {
  route: string;
  listed: boolean;
  reason: string;
}

/** A service before the team's settings for it. */
interface Candidate extends Partial<Pick<Selected, 'name' | 'order' | 'listed'>> {
  id: string;
  mounts: RouteMount[];
  /** Its document is at this whole URL. */
  url?: string;
}

type Reasons = Map<Route, { reason: string; id?: string }>;

/** Works out which services are documented, the hidden ones too. It contacts nothing. */
export function selectServices(context: RouteContext): { selected: Selected[]; verdicts(): Verdict[] } {
  const { docs, hub, mockedFiles } = context.settings;
  if (!docs.enabled) return { selected: [], verdicts: () => [] };
  const reasons: Reasons = new Map();
  const candidates = joinList(judgeRoutes(context, reasons), context, reasons);
  // The configuration's own services take their settings, and so do further entries on their prefixes.
  const named = [...Object.keys({ ...hub?.prefixes, ...hub?.services }), ...mockedFiles.keys()];
  const used = new Set(
    [...candidates.map(namesOf), ...named.map((id): [string] => [id])].map((names) =>
      keyFor(names, docs.services),
    ),
  );
  for (const [id, settings] of Object.entries(docs.services)) {
    if (!used.has(id) && !named.includes(settings.route ?? ''))
      candidates.push(...configuredCandidate(id, settings, context));
  }
  const selected = candidates.map((candidate) => withSettings(candidate, context));
  return { selected, verdicts: () => verdictsOf(selected, reasons) };
}

function judgeRoutes(context: RouteContext, reasons: Reasons): Candidate[] {
  const judge = routeJudge(context);
  const { hub, server } = context.settings;
  const named = new Set(Object.values(hub?.prefixes ?? {}).map((path) => `${server.basePath}${path}/**`));
  const candidates = new Map<string, Candidate>();
  for (const route of context.table.routes) {
    const isNamed = route.predicates.length === 1 && route.paths.length === 1 && named.has(route.paths[0]!);
    const ruling = isNamed ? { reason: 'gatefold.hub.prefixes names its prefix' } : judge(route);
    reasons.set(route, ruling);
    if (ruling.id === undefined) continue;
    const mounts = [...(candidates.get(ruling.id)?.mounts ?? []), ...ruling.mounts];
    candidates.set(ruling.id, { id: ruling.id, mounts: mounts.sort((a, b) => rank(a) - rank(b)) });
  }
  return [...candidates.values()];
}

const rank = ({ route }: RouteMount): number => (route.definition.located ? 1 : 0);

/**
 * A listed document is a service. If a route has given that service already, it keeps the route's id. The list also
 * says which of the routes to one server are services: `/admin-api/order` and `/app-api/order` may be one.
 */
function joinList(routed: Candidate[], context: RouteContext, reasons: Reasons): Candidate[] {
  const { docs, server } = context.settings;
  const added: Candidate[] = [];
  const [confirmed, covered] = [new Map<Candidate, string[]>(), new Set<string>()];
  for (const listed of context.listed) {
    const { name, order } = listed;
    const isWhole = /^https?:\/\//i.test(listed.url) && URL.canParse(listed.url);
    const url = escapeUrl(listed.url.replace(/^\.?\/*/, '/'));
    const mount = isWhole ? undefined : mountOfUrl(server.basePath + url, context);
    const isFromGateway = mount !== undefined && docs.listed.length === 0;
    const findsIt = ({ route, prefix }: RouteMount): boolean =>
      route === mount?.route && splitUrl(server.basePath + url)[0].replace(usualDocsTail, '') === prefix;
    const known = isFromGateway ? routed.find(({ mounts }) => mounts.some(findsIt)) : undefined;
    if (isFromGateway) covered.add(rootAt(mount));
    if (known) {
      confirmed.set(known, [...(confirmed.get(known) ?? []), name]);
      continue;
    }
    const wanted = listed.id ?? name;
    let id = wanted;
    for (let count = 2; [...routed, ...added].some((other) => other.id === id); count++)
      id = `${wanted}-${count}`;
    added.push({
      id,
      name,
      order,
      mounts: mount ? [mount] : [],
      ...(isWhole ? { url: listed.url } : { listed: { ...listed, url } }),
    });
  }
  const kept = routed.flatMap((candidate) => {
    const [names, route] = [confirmed.get(candidate), candidate.mounts[0]!.route];
    // With several names, they are the service's groups.
    if (names) return names.length === 1 ? { ...candidate, name: names[0] } : candidate;
    if (!covered.has(rootAt(candidate.mounts[0]!))) return candidate;
    reasons.set(route, { reason: "the gateway's list has its service under another route" });
    return [];
  });
  return [...kept, ...added];
}

/** The server and the path there at which a mount's usual document is. Two mounts with the same are one service. */
const rootAt = ({ route, prefix }: RouteMount): string =>
  `${serviceKey(route)} ${dryRun(route, 'GET', `${prefix}/v3/api-docs`)?.exchange.path}`;

/** Its id, its route's id and its service's name. */
function namesOf({ id, mounts: [mount], listed }: Candidate): [string, ...string[]] {
  if (!mount) return listed ? [id, ...placeOnGateway(listed).names] : [id];
  const { route } = mount;
  return route.target.kind === 'service' ? [id, route.id, route.target.name] : [id, route.id];
}

function mountsOn(name: string, context: RouteContext): RouteMount[] {
  const route = context.table.routes.find(({ id }) => id === name);
  const routes = route ? [route] : routesToService(context.table, `lb://${name.toLowerCase()}`);
  return routes.flatMap((each) => allMounts(each, context));
}

/** Settings that say where a document is list it, whatever the rule. */
function configuredCandidate(id: string, settings: ServiceDocsSettings, context: RouteContext): Candidate[] {
  const mounts = mountsOn(settings.route ?? id, context);
  const isElsewhere = settings.file !== undefined || settings.url !== undefined;
  const isOnRoute = mounts.length > 0 && (settings.route ?? settings.docsPath) !== undefined;
  return isElsewhere || isOnRoute ? [{ id, mounts }] : [];
}

function knife4jSettings(candidate: Candidate, { discover }: DocsSettings): Partial<ServiceDocsSettings> {
  const configs = discover?.serviceConfig ?? {};
  const key = candidate.listed ? undefined : keyFor(namesOf(candidate), configs);
  if (key === undefined) return {};
  const { groupName: name, order, groupNames: groups, contextPath } = configs[key]!;
  return { name, order, groups, contextPath };
}

function withSettings(candidate: Candidate, context: RouteContext): Selected {
  const { id, listed } = candidate;
  const { docs } = context.settings;
  const own = settingsFor(namesOf(candidate), docs);
  const knife4j = knife4jSettings(candidate, docs);
  const settings: ServiceDocsSettings = {
    ...own,
    url: own.url ?? candidate.url,
    contextPath: own.contextPath ?? knife4j.contextPath,
    groups: own.groups.length > 0 ? own.groups : (knife4j.groups ?? []),
  };
  const mounts = mountsOf(candidate, settings, context);
  const title = mounts[0]?.route.definition.metadata.title;
  return {
    id,
    name: own.name ?? knife4j.name ?? candidate.name ?? (typeof title === 'string' ? title : id),
    order: own.order ?? knife4j.order ?? candidate.order ?? 0,
    aliases: namesOf({ id, mounts, listed }).slice(1),
    listed,
    mounts,
    settings,
  };
}

function mountsOf(
  { mounts, listed }: Candidate,
  { route, url }: ServiceDocsSettings,
  context: RouteContext,
): RouteMount[] {
  if (route !== undefined && !listed) return mountsOn(route, context);
  if (mounts.length > 0 || url === undefined) return mounts;
  return routesToOrigin(context, url).flatMap((each) => allMounts(each, context));
}

function verdictsOf(selected: Selected[], reasons: Reasons): Verdict[] {
  const byId = new Map(selected.map((service) => [service.id, service]));
  const byRoute = new Map(selected.map((service) => [service.mounts[0]?.route, service]));
  return Array.from(reasons, ([route, { id, reason }]) => {
    const service = id === undefined ? byRoute.get(route) : byId.get(id);
    if (!service) return { route: route.id, listed: false, reason };
    if (service.settings.hidden)
      return { route: route.id, listed: false, reason: 'gatefold.docs.services hides it' };
    return {
      route: route.id,
      listed: true,
      reason: id === undefined ? `it carries the entry "${service.id}"` : reason,
    };
  });
}
