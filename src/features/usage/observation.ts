import type { Logger } from 'pino';
import { atMost } from '../../catalog/at-most.js';
import type { Catalog } from '../../catalog/catalog.js';
import type { Settings } from '../../config/settings.js';
import { messageOf } from '../../core/errors.js';
import type { GlobalFilter } from '../../gateway/routing/filter.js';
import type { Change } from '../../openapi/diff/change.js';
import type { Store } from '../../store/store.js';
import type { OperationUse } from '../../web/api/traffic.js';
import { changeUsageOf, type ChangeUsage } from './change-usage.js';
import type { currentBases } from './check-samples.js';
import { lengthOf } from './coverage.js';
import { useOf } from './evidence.js';
import type { Finding } from './findings.js';
import { finderOf, withoutSuffix } from './known-operations.js';
import { isTemplateFor } from './path-template.js';
import { PrometheusSource } from './prometheus/source.js';
import { Releases } from './releases.js';
import { Sampler } from './sampler.js';
import { Traces } from './traces/traces.js';
import { Usage, type EntryUsage } from './usage.js';
import { Watcher } from './watcher.js';

interface ObservationParts {
  settings(this: void): Settings;
  catalog: Catalog;
  store: Store;
  logger: Logger;
}

export interface Observed extends EntryUsage {
  findings: Finding[];
  isCut: boolean;
}

const checkEvery = 1000;
/** How long a reader, or the end of the process, waits for the latest samples to be checked. */
const checkWait = 2000;

/** Watches the calls that the gateway carries, and saves those of every source. Readers see the result through `showTraffic`. */
export class Observation {
  readonly usage: Usage;
  readonly traces: Traces;
  readonly #prometheus: PrometheusSource;
  readonly #releases: Releases;
  readonly #sampler: Sampler;
  readonly #watcher: Watcher;
  readonly #failing = new Set<string>();
  #timer: NodeJS.Timeout | undefined;
  #checking: Promise<void> | undefined;
  #saving: Promise<void> | undefined;
  #savedAt = 0;
  #isUncounted = false;
  #noting: Promise<unknown> | undefined;
  #followed: { documented: unknown; isProxy: boolean } | undefined;
  #isStarted = false;

  constructor(private readonly parts: ObservationParts) {
    const { settings, catalog } = parts;
    const usage = (this.usage = new Usage(parts));
    this.traces = new Traces(parts, usage);
    this.#prometheus = new PrometheusSource({ ...parts, operationsOf: (id) => usage.operationsOf(id) });
    usage.queried = this.#prometheus;
    this.#releases = new Releases(settings, catalog);
    catalog.onChecked(
      ({ tracked }) => settings().observation.enabled && this.#releases.notice(tracked.id, tracked.document),
    );
    this.#sampler = new Sampler(settings, catalog.workers, usage.ledger, this.#releases, (error) =>
      this.#warnOnce('Samples of traffic could not be checked', error),
    );
    this.#watcher = new Watcher(settings, catalog, usage, this.#sampler);
    // An operation must be known before it is removed, whether or not anyone has called it.
    catalog.onChecked(
      ({ tracked }) => this.isEnabled && this.#isStarted && void usage.operationsOf(tracked.id),
    );
  }

  get isEnabled(): boolean {
    return this.usage.sources.length > 0;
  }

  /** None while it is off, so that it costs nothing then. */
  filters(): GlobalFilter[] {
    return this.usage.sources.includes('proxy') ? [this.#watcher.filter] : [];
  }

  start(): void {
    this.#isStarted = true;
    this.update();
  }

  /** To be called after the catalog's own `update`. */
  update(): void {
    this.#watcher.reset();
    const isUncounted =
      this.#isStarted && !this.parts.settings().hub && !this.usage.sources.includes('proxy');
    // A store that fails says so itself.
    if (isUncounted && !this.#isUncounted)
      this.#noting = this.usage.coverage.proxy.noteUncounted().catch(() => {});
    this.#isUncounted = isUncounted;
    if (!this.#isStarted || !this.isEnabled) return void this.#stop();
    this.#followCatalog();
    this.#timer ??= setInterval(
      () => this.#tick(),
      Math.min(checkEvery, this.parts.settings().observation.saveInterval),
    ).unref();
  }

  /** To be awaited before the catalog is closed. */
  async close(): Promise<void> {
    this.#isStarted = false;
    this.#prometheus.close();
    await Promise.all([this.#noting, this.#stop()]);
  }

  delete(service: string): Promise<void> {
    return this.usage.delete(service);
  }

  async read(service: string, days?: number): Promise<Observed> {
    await this.#catchUp();
    const usage = await this.usage.read(service, days);
    // They are read last, so that those of every call which counts as checked are there.
    const { findings, cutAt } = await this.usage.ledger.findings(service);
    return { ...usage, findings: await this.#standing(service, findings), isCut: cutAt > 0 };
  }

  /** Adds to each breaking change how much its operation is used. Never rejects: a change matters more than that. */
  async withUsage(service: string, changes: Change[]): Promise<(Change & { usage?: ChangeUsage })[]> {
    if (!this.isEnabled || !changes.some(({ verdict }) => verdict === 'breaking')) return changes;
    try {
      await atMost(checkWait, this.#watcher.settled());
      const [month, week] = [await this.usage.read(service), await this.usage.read(service, 7)];
      const [inMonth, inWeek] = [month, week].map(({ operations }) =>
        finderOf(operations.map((record) => ({ ...record.operation, record }))),
      );
      const useIn = (find: typeof inMonth, key: string): OperationUse => {
        const { use, source, gaps, calls, lastSeen, callers } = find!(key)?.record ?? useOf([]);
        return { use, source, gaps, calls, lastSeen, callers };
      };
      return changes.map((change) =>
        change.verdict === 'breaking' && change.operation !== undefined
          ? {
              ...change,
              usage: changeUsageOf(
                useIn(inMonth, change.operation),
                useIn(inWeek, change.operation),
                lengthOf(month.watched),
              ),
            }
          : change,
      );
    } catch (error) {
      this.parts.logger.warn(
        { service },
        `The use of changed operations cannot be read: ${messageOf(error)}`,
      );
      return changes;
    }
  }

  /** Those that the document has not been corrected for. The others are taken out of the store. */
  async #standing(service: string, findings: Finding[]): Promise<Finding[]> {
    const { catalog } = this.parts;
    const entry = catalog.entry(service);
    const document = entry?.tracked.document;
    if (!entry || !document || findings.length === 0) return findings;
    const input = { document: { gzip: document.gzip, etag: document.etag }, findings };
    const bases = await catalog.workers.run<typeof currentBases>(
      'features/usage/check-samples.js',
      'currentBases',
      input,
    );
    const plans = catalog.entries(entry.service.id).flatMap(({ tracked }) => tracked.document?.plan ?? []);
    const isListed = ({ method, path, servicePath }: Finding): boolean =>
      plans.some(({ base, operations }) =>
        operations.some(
          (operation) =>
            operation.method === method &&
            (isTemplateFor(base + withoutSuffix(operation.path), document.plan.base + path) ||
              (servicePath !== undefined && isTemplateFor(operation.address.servicePath, servicePath))),
        ),
      );
    const ended = findings.filter((finding, index) =>
      finding.code === 'undocumented-operation'
        ? isListed(finding) || bases[index] === undefined
        : finding.basis !== bases[index],
    );
    // A store that cannot be written says so itself, and they are left out again the next time.
    if (ended.length > 0) await this.usage.ledger.end(service, ended).catch(() => {});
    return findings.filter((finding) => !ended.includes(finding));
  }

  #catchUp(): Promise<void> {
    if (this.#timer) this.#followCatalog();
    return atMost(
      checkWait,
      this.#watcher.settled().then(() => this.#sampler.check()),
    );
  }

  #tick(): void {
    this.#followCatalog();
    void this.traces.expire();
    if (!this.#checking) this.#checking = this.#sampler.check().finally(() => (this.#checking = undefined));
    if (performance.now() - this.#savedAt < this.parts.settings().observation.saveInterval) return;
    this.#savedAt = performance.now();
    this.#saving ??= this.#save().finally(() => (this.#saving = undefined));
  }

  /** A service's calls are counted while it has a document, or wait for its first. */
  #followCatalog(): void {
    const { documented } = this.parts.catalog;
    const isProxy = this.usage.sources.includes('proxy');
    if (this.#followed?.documented === documented && this.#followed.isProxy === isProxy) return;
    this.#followed = { documented, isProxy };
    const all = this.parts.catalog.entries();
    const counted = isProxy ? all.filter(({ tracked, loading }) => tracked.document ?? loading) : [];
    this.usage.coverage.proxy.watch(counted.map(({ tracked }) => tracked.id));
    for (const { id, settings } of this.parts.catalog.services)
      if (isProxy && settings.hidden) void this.usage.noteMissed(id, 'proxy');
    const ids = new Set(all.map(({ tracked }) => tracked.id));
    this.usage.known.forgetGone();
    this.#releases.keepOnly(ids);
  }

  async #stop(): Promise<void> {
    if (!this.#timer) return;
    clearInterval(this.#timer);
    this.#timer = this.#followed = undefined;
    this.usage.coverage.proxy.watch([]);
    await Promise.all([this.#catchUp(), this.#saving, this.traces.expire(true)]);
    await this.#save();
  }

  async #save(): Promise<void> {
    const what = 'Counts of traffic cannot be saved, and are kept in memory';
    try {
      await this.usage.save();
      await this.traces.save();
      this.#failing.delete(what);
    } catch (error) {
      this.#warnOnce(what, error);
    }
  }

  #warnOnce(what: string, error: unknown): void {
    if (!this.#failing.has(what)) this.parts.logger.warn(`${what}: ${messageOf(error)}`);
    this.#failing.add(what);
  }
}
