import { createHash } from 'node:crypto';
import { ResultCache } from './result-cache.js';
import type { MergeInput, mergeServed } from './tasks/merge.js';
import type { Packed } from './tasks/packing.js';
import type { rebaseDocument } from './tasks/write-addresses.js';
import type { NamedDocument } from './view.js';
import { bytesIn } from './worker-heap.js';
import { deadlineFor, type WorkerPool } from './worker-pool.js';

const maxBytes = 32 * 2 ** 20;

/** Documents made from those of a view. `left` aborts when the reader no longer waits for one. */
export class DerivedDocuments {
  readonly #cache = new ResultCache<Packed>(maxBytes, ({ gzip }) => gzip.length);

  constructor(private readonly workers: WorkerPool) {}

  /** With `root`, an outer prefix or a public URL, in front of every address. */
  async rebased({ gzip, etag }: Packed, root: string, left: AbortSignal): Promise<Packed> {
    if (root === '') return { gzip, etag };
    const rebase = (signal: AbortSignal): Promise<Packed> =>
      this.workers.run<typeof rebaseDocument>(
        'catalog/tasks/write-addresses.js',
        'rebaseDocument',
        { gzip, root },
        { signal, maxWaiting: 64 },
      );
    return this.#cache.get(`${etag} ${root}`, rebase, left);
  }

  merged(
    input: Omit<MergeInput, 'services'> & { services: NamedDocument[] },
    left: AbortSignal,
  ): Promise<Packed> {
    const services = input.services.map(({ id, name, etag }) => [id, name, etag]);
    const key = createHash('sha1')
      .update(JSON.stringify({ ...input, services }))
      .digest('base64url');
    // It holds one document at a time, and the names in all of them.
    const sizes = input.services.map(({ gzip }) => bytesIn(gzip));
    const bytes = Math.max(...sizes, sizes.reduce((sum, size) => sum + size, 0) / 100);
    const merge = (signal: AbortSignal): Promise<Packed> =>
      this.workers.run<typeof mergeServed>('catalog/tasks/merge.js', 'mergeServed', input, {
        signal,
        maxWaiting: 8,
        bytes,
        deadline: deadlineFor(services.length),
      });
    return this.#cache.get(key, merge, left);
  }
}
