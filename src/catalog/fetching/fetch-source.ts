import { originOf } from '../../discovery/instance.js';
import type { Source } from '../selection/source.js';
import type { CatalogContext } from '../context.js';
import type { inspectDocument } from '../tasks/inspect.js';
import type { WorkerPool } from '../worker-pool.js';
import type { HttpClient } from './http-client.js';
import { locate, type Found } from './locate.js';
import { readCopy, type Reader } from './read-copy.js';
import { ServiceClient } from './service-client.js';

interface Fetching {
  source: Source;
  context: CatalogContext;
  previous: readonly Found[];
  http: HttpClient;
  workers: WorkerPool;
}

/** Fetches and reads every document of a source. Throws a FetchError if there is none. */
export function fetchSource({ source, context, previous, http, workers }: Fetching): Promise<Found[]> {
  const known = previous.flatMap(({ copy }) => copy ?? []);
  const reader: Reader = {
    known,
    maxSize: context.settings.docs.maxSize,
    inspect: (input) =>
      workers.run<typeof inspectDocument>('catalog/tasks/inspect.js', 'inspectDocument', input),
  };
  return locate({
    source,
    context,
    previous,
    client: new ServiceClient(http, source, context, known[0]?.place.origin),
    read: (retrieved, place) => readCopy(retrieved, place, reader),
  });
}

/** Text that changes whenever a fetch might go elsewhere or carry something else. */
export function fetchTerms({ mounts, settings }: Source, { discovery }: CatalogContext): string {
  const ways = mounts.map(({ route: { definition, filters, target }, prefix, url }) => [
    [prefix, url, definition.uri],
    filters.map(({ description }) => description),
    target.kind === 'service' && discovery.instances(target.name).map(originOf),
  ]);
  return JSON.stringify([ways, settings]);
}
