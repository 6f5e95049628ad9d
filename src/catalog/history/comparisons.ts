import { LRUCache } from 'lru-cache';
import type { Comparison } from '../../openapi/diff/change.js';
import type { WorkerPool } from '../worker-pool.js';
import type { Archive, Version } from './archive.js';
import type { compare, Examination, examine } from './tasks.js';

const TASKS = 'catalog/history/tasks.js';
const MAX_CACHED_CHANGES = 20_000;

/** Compares stored versions, in worker threads. */
export class Comparisons {
  /** Every returning reader asks what changed since their last visit, and many ask the same. */
  private readonly cache = new LRUCache<string, Comparison, [Version, Version]>({
    maxSize: MAX_CACHED_CHANGES,
    sizeCalculation: ({ changes, added, changed }) => 1 + changes.length + added.length + changed.length,
    ignoreFetchAbort: true,
    fetchMethod: async (_key, _stale, { context: [from, to] }) => {
      const [before, after] = await this.documentsOf([from, to]);
      return this.workers.run<typeof compare>(TASKS, 'compare', { before, after });
    },
  });

  constructor(
    private readonly archive: Archive,
    private readonly workers: WorkerPool,
  ) {}

  between(from: Version, to: Version): Promise<Comparison> {
    return this.cache.forceFetch(`${from.id} ${to.id}`, { context: [from, to] });
  }

  async examine(document: Buffer, versions: Version[], signal: AbortSignal): Promise<Examination> {
    if (versions.length === 0) return { breaking: 0, compatible: 0 };
    const input = { document, recent: await this.documentsOf(versions) };
    return this.workers.run<typeof examine>(TASKS, 'examine', input, { background: true, signal });
  }

  private documentsOf(versions: Version[]): Promise<(Buffer | undefined)[]> {
    return Promise.all(versions.map((version) => this.archive.document(version)));
  }
}
