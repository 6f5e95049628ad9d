import type { TrackedDocument } from './entry.js';
import type { FetchedDocument } from './fetched-document.js';
import type { Found } from './fetching/loading.js';

const separator = ':';

const groupOf = ({ group }: Pick<Found, 'group'>): string => group?.id ?? 'default';

const fullId = (service: string, found: Pick<Found, 'group'>): string => service + separator + groupOf(found);

/** The ids of the services that an entry's id may belong to, the longest first. A service's own id may have a colon. */
export function serviceIdsIn(id: string): string[] {
  const parts = id.split(separator, 16);
  return [id, ...parts.map((_, index) => parts.slice(0, parts.length - index).join(separator))];
}

/**
 * Gives each of a service's documents its id. A group keeps the id that it has, and with it its links and its
 * history. The id of a group that has gone passes to the new group that has most of its operations.
 */
export function assignIds(
  service: string,
  found: readonly Found[],
  known: readonly TrackedDocument[],
): string[] {
  const ids = found.map((each) => known.find((other) => groupOf(other) === groupOf(each))?.id);
  for (const { id, document } of known) {
    if (!document || ids.includes(id)) continue;
    const shared = found.map(({ copy }, index) =>
      ids[index] === undefined && copy ? sharedOperations(document.fetched, copy) : -1,
    );
    const most = Math.max(...shared);
    // The service's own id is the one that most links name, so it is passed on in any case.
    if (most > 0 || (most === 0 && id === service)) ids[shared.indexOf(most)] = id;
  }
  return found.map((each, index) => {
    if (ids[index] !== undefined) return ids[index];
    const wanted = found.length === 1 || groupOf(each) === 'default' ? service : fullId(service, each);
    let id = ids.includes(wanted) ? fullId(service, each) : wanted;
    for (let count = 2; ids.includes(id); count++) id = `${fullId(service, each)}-${count}`;
    return (ids[index] = id);
  });
}

/** The other ids by which an entry can be named: its service's for the first, and `SERVICE:GROUP` for a group. */
export function aliasesOf(
  service: string,
  entry: TrackedDocument,
  all: readonly TrackedDocument[],
): string[] {
  const ids = [...(entry === all[0] ? [service] : []), ...(entry.group ? [fullId(service, entry)] : [])];
  return ids.filter((id) => all.every((other) => other.id !== id));
}

function sharedOperations(one: FetchedDocument, other: FetchedDocument): number {
  const keysOf = ({ outline }: FetchedDocument): string[] =>
    outline.operations.map(({ method, path }) => `${method} ${path}`);
  const keys = new Set(keysOf(one));
  return keysOf(other).filter((key) => keys.has(key)).length;
}
