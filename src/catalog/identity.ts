import type { TrackedDocument } from './entry.js';
import type { FetchedDocument } from './fetched-document.js';
import type { Found } from './fetching/locate.js';

const separator = ':';

const groupOf = ({ group }: Pick<Found, 'group'>): string => group?.id ?? 'default';

const fullId = (source: string, found: Pick<Found, 'group'>): string => source + separator + groupOf(found);

/** The ids of the sources that an entry's id may belong to, the longest first. A source's own id may have a colon. */
export function sourceIdsIn(id: string): string[] {
  const parts = id.split(separator, 16);
  return [id, ...parts.map((_, index) => parts.slice(0, parts.length - index).join(separator))];
}

/**
 * Gives each of a source's documents its id. A group keeps the id that it has, and with it its links and its
 * history. The id of a group that has gone passes to the new group that has most of its operations.
 */
export function assignIds(
  source: string,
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
    if (most > 0 || (most === 0 && id === source)) ids[shared.indexOf(most)] = id;
  }
  return found.map((each, index) => {
    if (ids[index] !== undefined) return ids[index];
    const wanted = found.length === 1 || groupOf(each) === 'default' ? source : fullId(source, each);
    let id = ids.includes(wanted) ? fullId(source, each) : wanted;
    for (let count = 2; ids.includes(id); count++) id = `${fullId(source, each)}-${count}`;
    return (ids[index] = id);
  });
}

/** The other ids that lead to an entry: those that a gateway which began with today's groups would give it. */
export function formerIdsOf(
  source: string,
  entry: TrackedDocument,
  all: readonly TrackedDocument[],
): string[] {
  const ids = [...(entry === all[0] ? [source] : []), ...(entry.group ? [fullId(source, entry)] : [])];
  return ids.filter((id) => all.every((other) => other.id !== id));
}

function sharedOperations(one: FetchedDocument, other: FetchedDocument): number {
  const keysOf = ({ outline }: FetchedDocument): string[] =>
    outline.operations.map(({ method, path }) => `${method} ${path}`);
  const keys = new Set(keysOf(one));
  return keysOf(other).filter((key) => keys.has(key)).length;
}
