import pLimit from 'p-limit';
import { atMost } from '../../catalog/at-most.js';
import type { CatalogEntry } from '../../catalog/entry.js';
import type { ViewDocument } from '../../catalog/view-document.js';
import type { EnvironmentCell, EnvironmentTable } from '../../web/api/environments.js';
import type { ShownEnvironment } from '../../web/hub-parts.js';
import type { EnvironmentComparisons } from './environment-comparisons.js';

/** After this many milliseconds the reader gets the cells that there are. No further comparison begins. */
const longestWait = 4000;

interface Column {
  environment: ShownEnvironment;
  entries: Map<string, CatalogEntry>;
  documents: Map<string, ViewDocument | undefined>;
}

const columnOf = (environment: ShownEnvironment): Column => ({
  environment,
  entries: new Map(environment.view.entries().map((entry) => [entry.id, entry])),
  documents: new Map(environment.view.copies().map(({ id, document }) => [id, document])),
});

/** Why nothing can be said of an entry. A service that has no document of any group has one entry, under its own id. */
function gapIn({ environment, entries }: Column, { id, service }: CatalogEntry): EnvironmentCell['reason'] {
  const entry = entries.get(id);
  if (entry) return entry.status === 'up' ? undefined : entry.status === 'stale' ? 'stale' : 'no-document';
  if (!environment.isListed) return 'not-listed';
  return environment.view.lacksDocument(service) ? 'no-document' : undefined;
}

/** Every entry of any environment, as it compares with the same entry of `baseline`. */
export async function environmentTable(
  all: ShownEnvironment[],
  baseline: string,
  comparisons: EnvironmentComparisons,
): Promise<EnvironmentTable> {
  const columns = all.map(columnOf);
  const base = columns.find(({ environment }) => environment.settings.environment === baseline)!;
  const limit = pLimit(4);
  const comparing: Promise<unknown>[] = [];

  function cellOf(column: Column, row: CatalogEntry): EnvironmentCell {
    const { version, revision } = column.entries.get(row.id) ?? {};
    const [from, to] = [base.documents.get(row.id), column.documents.get(row.id)];
    const groups = from ? column.environment.view.entries(row.service) : [];
    const isThere = to !== undefined || groups.length > 0;
    const gaps = [row, ...(to ? [] : groups)].map((each) => gapIn(column, each));
    const reason = gaps.find(Boolean) ?? (isThere ? gapIn(base, row) : undefined);
    if (reason) return { state: 'unknown', reason, version, revision };
    if (!isThere) return { state: 'absent' };
    if (!from) return { state: 'differs', added: true, version, revision };
    const cell: EnvironmentCell = { state: 'unknown', reason: 'not-compared', version, revision };
    const compare = async (): Promise<void> => {
      const documents = groups.flatMap(
        ({ id, status }) => (status === 'up' && column.documents.get(id)) || [],
      );
      const { breaking, compatible } = await comparisons.amongGroups(from, to, documents);
      const state = breaking > 0 ? 'breaks' : compatible > 0 ? 'differs' : 'same';
      Object.assign(cell, { state, reason: undefined, breaking, compatible });
    };
    comparing.push(from.fingerprint === to?.fingerprint ? compare() : limit(compare));
    return cell;
  }

  const rows = new Map<string, CatalogEntry>();
  for (const { entries } of [base, ...columns])
    for (const [id, entry] of entries) if (!rows.has(id)) rows.set(id, entry);
  const services = Array.from(rows.values(), (row) => ({
    id: row.id,
    name: row.name,
    cells: columns.map((column) => cellOf(column, row)),
  }));
  await atMost(longestWait, Promise.allSettled(comparing));
  const incomplete = limit.activeCount + limit.pendingCount > 0 || undefined;
  limit.clearQueue();
  return { baseline, environments: all.map(({ settings }) => settings.environment), services, incomplete };
}
