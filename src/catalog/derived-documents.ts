import { LRUCache } from 'lru-cache';
import type { mergeServed } from './tasks/merge.js';
import type { Packed } from './tasks/packing.js';
import type { rebaseDocument } from './tasks/publish.js';
import type { WorkerPool } from './worker-pool.js';

const maxBytes = 32 * 2 ** 20;

/** Documents made from the served ones. Each is made once, however many ask for it at a time. */
export class DerivedDocuments {
  readonly #cache = new LRUCache<string, Packed, () => Promise<Packed>>({
    maxSize: maxBytes,
    sizeCalculation: ({ gzip }, key) => gzip.length + key.length,
    ignoreFetchAbort: true,
    fetchMethod: (_key, _stale, { context: make }) => make(),
  });

  constructor(private readonly workers: WorkerPool) {}

  /** With `root`, an outer prefix or a public URL, in front of every address. */
  async rebased(document: Packed, root: string): Promise<Packed> {
    if (root === '') return document;
    const input = { gzip: document.gzip, root };
    return this.#made(['rebased', document.etag, root], () =>
      this.workers.run<typeof rebaseDocument>('catalog/tasks/publish.js', 'rebaseDocument', input),
    );
  }

  merged(services: ({ id: string; name: string } & Packed)[], title: string): Promise<Packed> {
    return this.#made(['merged', title, services.map(({ id, name, etag }) => [id, name, etag])], () =>
      this.workers.run<typeof mergeServed>('catalog/tasks/merge.js', 'mergeServed', { services, title }),
    );
  }

  #made(key: unknown[], make: () => Promise<Packed>): Promise<Packed> {
    return this.#cache.forceFetch(JSON.stringify(key), { context: make });
  }
}
