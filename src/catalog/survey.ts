import type { RouteTable } from '../routing/route-table.js';
import { createCatalog } from './catalog.js';
import type { CatalogEntry } from './entry.js';
import type { Selection } from './selection/source.js';

export interface Survey {
  /** Which routes are listed, and why. */
  selection: Selection;
  /** With the validator's findings. */
  entries: CatalogEntry[];
}

/** A survey shows what the services answer now, and leaves a running gateway's data alone. */
const noStore = { get: () => Promise.resolve(undefined), set: () => Promise.resolve() };

/** Asks every service once, and tells what the portal would show. */
export async function surveyServices(
  parts: Omit<Parameters<typeof createCatalog>[0], 'store'>,
  table: RouteTable,
): Promise<Survey> {
  const catalog = createCatalog({ ...parts, store: noStore });
  try {
    catalog.update(table);
    await catalog.refresh();
    await catalog.validated();
    return { selection: catalog.selection, entries: catalog.entries() };
  } finally {
    await catalog.close();
  }
}
