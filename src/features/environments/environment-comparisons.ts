import { ResultCache } from '../../catalog/result-cache.js';
import type { compareEnvironments } from '../../catalog/tasks/compare.js';
import type { ViewDocument } from '../../catalog/view-document.js';
import type { WorkerPool } from '../../catalog/worker-pool.js';
import type { Comparison } from '../../openapi/diff/change.js';
import { removedIn, withFoundIn } from '../../openapi/diff/groups.js';

export const noChanges: Comparison = { breaking: 0, compatible: 0, changes: [], added: [], changed: [] };

/** Environments seldom run the same build, and the table shows each one's `info.version` anyway. */
function withoutVersion(comparison: Comparison): Comparison {
  const changes = comparison.changes.filter(({ code }) => code !== 'version-changed');
  const dropped = comparison.changes.length - changes.length;
  return { ...comparison, changes, compatible: comparison.compatible - dropped };
}

/** Compares a service's documents in two environments, in worker threads. */
export class EnvironmentComparisons {
  readonly #results = new ResultCache<Comparison>(
    4 * 2 ** 20,
    ({ changes, added, changed }) => 200 * (changes.length + added.length + changed.length),
  );

  constructor(private readonly workers: WorkerPool) {}

  /** As `between`, but an operation that has only gone to another of its service's `groups` is not removed. */
  async amongGroups(
    from: ViewDocument,
    to: ViewDocument | undefined,
    groups: ViewDocument[],
    left?: AbortSignal,
  ): Promise<Comparison> {
    if (!to && groups.length === 1) return this.between(from, groups[0], left);
    let comparison = await this.between(from, to, left);
    for (const group of groups) {
      if (group !== to && removedIn(comparison).length > 0)
        comparison = withFoundIn(await this.between(from, group, left), comparison);
    }
    return comparison;
  }

  /** Without `to`, all operations are removed. */
  async between(from: ViewDocument, to: ViewDocument | undefined, left?: AbortSignal): Promise<Comparison> {
    if (from.fingerprint === to?.fingerprint) return noChanges;
    const pair = { before: from.comparable, after: to?.comparable };
    const task = ['catalog/tasks/compare.js', 'compareEnvironments'] as const;
    const compare = (signal: AbortSignal): Promise<Comparison> =>
      this.workers
        .run<typeof compareEnvironments>(...task, pair, { signal, maxWaiting: 256 })
        .then(withoutVersion);
    return this.#results.get(`${from.etag} ${to?.etag}`, compare, left);
  }
}
