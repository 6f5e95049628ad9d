import type { Catalog, CatalogEntry, ServedDocument } from '../catalog/catalog.js';

/** How long a reader is kept waiting for slow services. Their fetches go on, for the next reader. */
const timeout = { firstList: 4000, list: 1000, document: 2000 };

/** A list asks every service, so a burst of readers must not multiply that. */
const listMaxAge = 1000;

async function atMost(millis: number, work: Promise<void>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([work, new Promise((resolve) => (timer = setTimeout(resolve, millis)))]);
  clearTimeout(timer);
}

export async function freshEntries(catalog: Catalog): Promise<CatalogEntry[]> {
  const isFirst = catalog.entries().some(({ loading }) => loading);
  await atMost(isFirst ? timeout.firstList : timeout.list, catalog.refresh({ maxAge: listMaxAge }));
  return catalog.entries();
}

/** Asks the service every time, so that a reload after a deployment shows the new version. */
export async function freshDocument(catalog: Catalog, id: string): Promise<ServedDocument | undefined> {
  const fetching = catalog.refresh({ id });
  await atMost(timeout.document, fetching);
  return (await catalog.document(id)) ?? fetching.then(() => catalog.document(id));
}

/** For what is made from all documents: waits only for services that have not been asked yet. */
export async function loadedEntries(catalog: Catalog): Promise<CatalogEntry[]> {
  await atMost(timeout.firstList, catalog.refresh({ maxAge: Infinity }));
  return catalog.entries();
}
