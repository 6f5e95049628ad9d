import { ruleHash, type HidingRule } from '../../catalog/hiding.js';
import { ResultCache } from '../../catalog/result-cache.js';
import type {
  compareVersions,
  Counts,
  countVersion,
  Examination,
  examineVersion,
  withoutOperations,
} from '../../catalog/tasks/compare.js';
import type { Packed } from '../../catalog/tasks/packing.js';
import { BudgetError, type WorkerPool } from '../../catalog/worker-pool.js';
import type { Comparison } from '../../openapi/diff/change.js';
import type { Archive, Version } from './archive.js';

const TASKS = 'catalog/tasks/compare.js';
const MAX_CACHED_CHANGES = 20_000;
/** The bound on a version's stored counts. */
const MAX_RULES = 8;

/** For a comparison that ran past its deadline, and would again. */
export function unlessTooSlow(error: unknown): undefined {
  if (error instanceof BudgetError && error.limit !== 'queue') return undefined;
  throw error;
}

/** A version is compared with later ones as it was corrected, and with earlier ones as it was recorded. */
const asEarlier = (version: Version): Pick<Version, 'id'> => version.correction ?? version;

/** Compares stored versions, in worker threads. */
export class Comparisons {
  /** Every returning reader asks what changed since their last visit, and many ask the same. */
  readonly #comparisons = new ResultCache<Comparison>(
    MAX_CACHED_CHANGES,
    ({ changes, added, changed }) => 1 + changes.length + added.length + changed.length,
  );
  readonly #counts = new ResultCache<{ counts?: Counts }>(2 ** 20, () => 1);

  constructor(
    private readonly archive: Archive,
    private readonly workers: WorkerPool,
  ) {}

  between(from: Version, to: Version, rule: HidingRule | undefined, left?: AbortSignal): Promise<Comparison> {
    const pair =
      from.number < to.number ? [asEarlier(from), to] : [from, from.number > to.number ? asEarlier(to) : to];
    const compare = async (signal: AbortSignal): Promise<Comparison> => {
      const [before, after] = await this.#documentsOf(pair);
      const options = { signal, maxWaiting: 256 };
      return this.workers.run<typeof compareVersions>(
        TASKS,
        'compareVersions',
        { before, after, rule },
        options,
      );
    };
    return this.#comparisons.get(`${pair.map(({ id }) => id).join()} ${ruleHash(rule)}`, compare, left);
  }

  /** A version's counts under a rule; undefined if they cannot be had. They are stored with it for next time. */
  async counts(
    service: string,
    version: Version,
    previous: Version | undefined,
    rule: HidingRule,
  ): Promise<Counts | undefined> {
    const hash = ruleHash(rule);
    const count = async (): Promise<{ counts?: Counts }> => {
      const [after, before] = await this.#documentsOf(previous ? [version, asEarlier(previous)] : [version]);
      if (!after || (previous && !before)) return {};
      const counts = await this.workers
        .run<typeof countVersion>(TASKS, 'countVersion', { before, after, rule })
        .catch((error: unknown) => (error instanceof BudgetError ? unlessTooSlow(error) : undefined));
      // A store that fails has told the log and health, and costs only a second count.
      if (counts) await this.#store(service, version, hash, counts).catch(() => {});
      return { counts };
    };
    return version.counts?.[hash] ?? (await this.#counts.get(`${version.id} ${hash}`, count)).counts;
  }

  async examine(document: Uint8Array, versions: Version[], signal: AbortSignal): Promise<Examination> {
    if (versions.length === 0) return { breaking: 0, compatible: 0 };
    const input = { document, recent: await this.#documentsOf(versions.map(asEarlier)) };
    const examination = await this.workers
      .run<typeof examineVersion>(TASKS, 'examineVersion', input, { signal })
      .catch(unlessTooSlow);
    return examination ?? { breaking: 0, compatible: 0, isUncompared: true };
  }

  /** A version's document without its operations. If it is lost, an empty one. */
  async emptied(version: Version): Promise<Packed> {
    const gzip = await this.archive.document(asEarlier(version));
    return this.workers.run<typeof withoutOperations>(TASKS, 'withoutOperations', gzip);
  }

  #store(service: string, { id }: Version, hash: string, counts: Counts): Promise<void> {
    return this.archive.update(service, (versions) =>
      versions.map((version) => {
        if (version.id !== id) return version;
        const others = Object.entries(version.counts ?? {}).slice(1 - MAX_RULES);
        return { ...version, counts: Object.fromEntries([...others, [hash, counts]]) };
      }),
    );
  }

  #documentsOf(versions: Pick<Version, 'id'>[]): Promise<(Buffer | undefined)[]> {
    return Promise.all(versions.map((version) => this.archive.document(version)));
  }
}
