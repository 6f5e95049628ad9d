import type { RouteTable } from '../routing/route-table.js';
import { Catalog, type CatalogParts } from './catalog.js';
import type { CatalogEntry } from './entry.js';
import type { Selection } from './selection/source.js';
import { View } from './view.js';

export interface Survey {
  /** Which routes are listed, and why. */
  selection: Selection;
  /** With the validator's findings. */
  entries: CatalogEntry[];
}

/** A survey shows what the services answer now, and leaves a running gateway's data alone. */
const noStore = { get: () => Promise.resolve(undefined), set: () => Promise.resolve() };

/** Asks every service once, and tells what the portal would show. */
export async function surveyServices(parts: Omit<CatalogParts, 'store'>, table: RouteTable): Promise<Survey> {
  const catalog = new Catalog({ ...parts, store: noStore });
  try {
    catalog.update(table);
    const view = new View(catalog);
    await view.refresh('forced');
    await view.validated();
    return { selection: catalog.selection, entries: view.entries() };
  } finally {
    await catalog.close();
  }
}
