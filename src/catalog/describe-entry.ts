import { isUnder } from '../proxy/request-path.js';
import type { CatalogEntry } from './entry.js';
import { likeliestUrl, type Found } from './fetching/locate.js';
import { below, splitUrl } from './prefix.js';
import type { Publication } from './publication.js';
import type { Source } from './selection/source.js';
import type { CatalogContext } from './context.js';

/** What is known of one document. With both `error` and `publication`, the copy is the last good one. */
export interface Held extends Found {
  publication?: Publication;
}

interface EntryState {
  source: Source;
  context: CatalogContext;
  /** The source has no other document. */
  isAlone: boolean;
  loading: boolean;
}

export const groupSeparator = ':';

export function describeEntry(held: Held, state: EntryState): CatalogEntry {
  const { source, isAlone, loading } = state;
  const { copy, error, publication } = held;
  const group = isAlone ? undefined : held.group;
  const doubt = source.settings.basePath === undefined && copy?.pathRule.doubt;
  const advice = `Set gatefold.docs.services.${source.id}.base-path to settle it.`;
  return {
    // The default group keeps the service's id, and so its links and history, when other groups join it.
    id: group && group.id !== 'default' ? source.id + groupSeparator + group.id : source.id,
    name: group ? `${source.name} (${group.name})` : source.name,
    service: source.id,
    group: group?.name,
    url: urlOf(held, state),
    route: copy?.place.route ?? source.mounts[0]?.route.id,
    status: !publication ? 'down' : error !== undefined || loading ? 'stale' : 'up',
    loading,
    error,
    title: source.settings.title ?? copy?.outline.title,
    version: source.settings.version ?? copy?.outline.version,
    specVersion: copy?.outline.specVersion,
    base: publication?.base,
    operations: publication?.operations ?? 0,
    unreachable: publication?.unreachable ?? [],
    warnings: [
      ...(copy?.warnings ?? []),
      ...(doubt ? [`${doubt} ${advice}`] : []),
      ...(publication?.validation.findings ?? []),
    ],
    fetchedAt: copy?.fetchedAt,
    etag: publication?.document.etag,
  };
}

/** Empty for a document that is not on a route. A stale copy may have been found on one that has since moved. */
function urlOf({ url }: Held, { source, context }: EntryState): string {
  if (source.listedUrl !== undefined) return source.listedUrl;
  if ((source.settings.file ?? source.settings.url) !== undefined) return '';
  const isCurrent =
    url !== undefined && source.mounts.some(({ prefix }) => isUnder(splitUrl(url)[0], prefix));
  return below(isCurrent ? url : (likeliestUrl(source, context) ?? ''), context.settings.server.basePath);
}
