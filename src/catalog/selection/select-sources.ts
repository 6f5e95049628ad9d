import {
  defaultServiceDocs,
  type DocsSettings,
  type ServiceDocsSettings,
} from '../../config/settings/docs.js';
import type { ListedDocument } from '../../config/settings/foreign-docs.js';
import type { Route } from '../../routing/route.js';
import { escapeUrl } from '../prefix.js';
import { routesToOrigin, routesToService, type CatalogContext } from '../context.js';
import { allMounts, mountOfUrl } from './mounts.js';
import { routeJudge } from './rules.js';
import type { Mount, Selection, Source, Verdict } from './source.js';

/** A source before the team's overrides. */
interface Candidate extends Partial<Source> {
  id: string;
  mounts: Mount[];
}

/** Works out which services are documented. It contacts nothing. */
export function selectSources(context: CatalogContext): Selection {
  const { docs } = context.settings;
  if (!docs.enabled) return { sources: [], verdicts: [], unusedSettings: [] };
  const { candidates, reasons } = judgeRoutes(context);
  for (const listed of docs.listed) addListed(candidates, listed, context);
  const used = new Set(candidates.map((candidate) => settingsKey(candidate, docs.services)));
  const unusedSettings = [];
  for (const [id, settings] of Object.entries(docs.services).filter(([key]) => !used.has(key))) {
    const candidate = configuredCandidate(id, settings, context);
    if (candidate) candidates.push(candidate);
    else if (!settings.hidden) unusedSettings.push(id);
  }
  const sources = candidates.map((candidate) => withOverrides(candidate, context));
  return {
    sources: sources.filter(({ settings }) => !settings.hidden).sort((a, b) => a.order - b.order),
    verdicts: verdictsOf(sources, reasons),
    unusedSettings,
  };
}

type Reasons = Map<Route, { reason: string; id?: string }>;

function judgeRoutes(context: CatalogContext): { candidates: Candidate[]; reasons: Reasons } {
  const judge = routeJudge(context);
  const candidates = new Map<string, Candidate>();
  const reasons: Reasons = new Map();
  for (const route of context.table.routes) {
    const ruling = judge(route);
    reasons.set(route, ruling);
    if (ruling.id === undefined) continue;
    const mounts = [...(candidates.get(ruling.id)?.mounts ?? []), ...ruling.mounts];
    candidates.set(ruling.id, { id: ruling.id, mounts: mounts.sort((a, b) => rank(a) - rank(b)) });
  }
  return { candidates: [...candidates.values()], reasons };
}

const rank = ({ route }: Mount): number => (route.definition.located ? 1 : 0);

function addListed(candidates: Candidate[], listed: ListedDocument, context: CatalogContext): void {
  const { name, order, url } = listed;
  let id = name;
  for (let count = 2; candidates.some((other) => other.id === id); count++) id = `${name}-${count}`;
  if (/^https?:\/\//i.test(url) && URL.canParse(url)) {
    candidates.push({ id, name, order, mounts: [], settings: { ...defaultServiceDocs, url } });
    return;
  }
  const listedUrl = escapeUrl(url.replace(/^\.?\/*/, '/'));
  const mount = mountOfUrl(context.settings.server.basePath + listedUrl, context);
  candidates.push({ id, name, order, listedUrl, mounts: mount ? [mount] : [] });
}

function serviceNameOf({ mounts }: Candidate): string | undefined {
  const target = mounts[0]?.route.target;
  return target?.kind === 'service' ? target.name : undefined;
}

/** The key that names a candidate: its id, its route's id or its service's name, in any case. */
function settingsKey(candidate: Candidate, settings: object): string | undefined {
  const keys = Object.keys(settings);
  const names = [candidate.id, candidate.mounts[0]?.route.id, serviceNameOf(candidate)];
  const matches = names.map((name) => keys.find((key) => key.toLowerCase() === name?.toLowerCase()));
  return keys.includes(candidate.id) ? candidate.id : matches.find((key) => key !== undefined);
}

function routesNamed(name: string, { table }: CatalogContext): readonly Route[] {
  const route = table.routes.find(({ id }) => id === name);
  return route ? [route] : routesToService(table, `lb://${name.toLowerCase()}`);
}

/** Settings that say where a document is list it, whatever the rule. */
function configuredCandidate(
  id: string,
  settings: ServiceDocsSettings,
  context: CatalogContext,
): Candidate | undefined {
  const mounts = routesNamed(settings.route ?? id, context).flatMap((route) => allMounts(route, context));
  const isElsewhere = settings.file !== undefined || settings.url !== undefined;
  const isOnRoute = mounts.length > 0 && (settings.route ?? settings.docsPath) !== undefined;
  return isElsewhere || isOnRoute ? { id, mounts } : undefined;
}

function knife4jOverrides(candidate: Candidate, { discover }: DocsSettings): Partial<ServiceDocsSettings> {
  const configs = discover?.serviceConfig ?? {};
  const key = candidate.listedUrl === undefined ? settingsKey(candidate, configs) : undefined;
  const config = key === undefined ? undefined : configs[key];
  if (!config) return {};
  return {
    name: config.groupName,
    order: config.order,
    groups: config.groupNames,
    contextPath: config.contextPath,
  };
}

function withOverrides(candidate: Candidate, context: CatalogContext): Source {
  const { docs } = context.settings;
  const key = settingsKey(candidate, docs.services);
  const own = (key === undefined ? undefined : docs.services[key]) ?? defaultServiceDocs;
  const knife4j = knife4jOverrides(candidate, docs);
  const settings: ServiceDocsSettings = {
    ...own,
    url: own.url ?? candidate.settings?.url,
    contextPath: own.contextPath ?? knife4j.contextPath,
    groups: own.groups.length > 0 ? own.groups : (knife4j.groups ?? []),
    excludePaths: [...docs.excludePaths, ...own.excludePaths],
  };
  const mounts = mountsOf(candidate, settings, context);
  const title = mounts[0]?.route.definition.metadata.title;
  return {
    id: candidate.id,
    name: own.name ?? knife4j.name ?? candidate.name ?? (typeof title === 'string' ? title : candidate.id),
    order: own.order ?? knife4j.order ?? candidate.order ?? 0,
    listedUrl: candidate.listedUrl,
    mounts,
    settings,
  };
}

function mountsOf(
  { mounts, listedUrl }: Candidate,
  { route, url }: ServiceDocsSettings,
  context: CatalogContext,
): Mount[] {
  const mountsOn = (routes: readonly Route[]): Mount[] => routes.flatMap((each) => allMounts(each, context));
  if (route !== undefined && listedUrl === undefined) return mountsOn(routesNamed(route, context));
  return mounts.length === 0 && url !== undefined ? mountsOn(routesToOrigin(context, url)) : mounts;
}

function verdictsOf(sources: Source[], reasons: Reasons): Verdict[] {
  const byId = new Map(sources.map((source) => [source.id, source]));
  const byRoute = new Map(sources.map((source) => [source.mounts[0]?.route, source]));
  return Array.from(reasons, ([route, { id, reason }]) => {
    const source = id === undefined ? byRoute.get(route) : byId.get(id);
    if (!source) return { route: route.id, listed: false, reason };
    if (source.settings.hidden)
      return { route: route.id, listed: false, reason: 'gatefold.docs.services hides it' };
    return {
      route: route.id,
      listed: true,
      reason: id === undefined ? `it carries the entry "${source.id}"` : reason,
    };
  });
}
