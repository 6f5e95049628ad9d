import type { Logger } from 'pino';
import { atMost } from '../../catalog/at-most.js';
import type { Catalog } from '../../catalog/catalog.js';
import type { Settings } from '../../config/settings.js';
import { messageOf } from '../../core/errors.js';
import type { GlobalFilter } from '../../gateway/routing/filter.js';
import type { Change } from '../../openapi/diff/change.js';
import type { Store } from '../../store/store.js';
import type { currentBases } from './check-samples.js';
import type { Finding } from './findings.js';
import { Ledger, type Tallies } from './ledger.js';
import { isTemplateFor } from './path-template.js';
import { withoutSuffix } from './route-operations.js';
import { Sampler } from './sampler.js';
import { usageOf, type ChangeUsage } from './usage.js';
import { WatchLog } from './watch-log.js';
import { Watcher } from './watcher.js';

interface ObservationParts {
  settings(this: void): Settings;
  catalog: Catalog;
  store: Store;
  logger: Logger;
}

/** All that is known of a service's traffic, with nothing hidden. */
export interface Observed {
  /** The last 30 days, today last. */
  days: Tallies[];
  findings: Finding[];
  isCut: boolean;
  since: number;
  watchedMillis: number;
}

const checkEvery = 1000;
/** How long a reader, or the end of the process, waits for the latest samples to be checked. */
const checkWait = 2000;

/** Watches the calls that the gateway carries. Readers see the result through `showTraffic`. */
export class Observation {
  readonly #ledger: Ledger;
  readonly #watchLog: WatchLog;
  readonly #sampler: Sampler;
  readonly #watcher: Watcher;
  readonly #failing = new Set<string>();
  #timer: NodeJS.Timeout | undefined;
  #checking: Promise<void> | undefined;
  #saving: Promise<void> | undefined;
  #savedAt = 0;
  #isStarted = false;

  constructor(private readonly parts: ObservationParts) {
    const { settings, catalog, store } = parts;
    this.#ledger = new Ledger(store);
    this.#watchLog = new WatchLog(store);
    this.#sampler = new Sampler(settings, catalog.workers, this.#ledger, (error) =>
      this.#warnOnce('Samples of traffic could not be checked', error),
    );
    this.#watcher = new Watcher(settings, catalog, this.#ledger, this.#sampler);
  }

  get isEnabled(): boolean {
    const { observation, docs } = this.parts.settings();
    return observation.enabled && docs.enabled;
  }

  /** None while it is off, so that it costs nothing then. */
  filters(): GlobalFilter[] {
    return this.isEnabled ? [this.#watcher.filter] : [];
  }

  start(): void {
    this.#isStarted = true;
    this.update();
  }

  /** To be called after the catalog's own `update`. */
  update(): void {
    this.#watcher.reset();
    if (!this.#isStarted || !this.isEnabled) return void this.#stop();
    this.#watchLog.begin();
    this.#timer ??= setInterval(
      () => this.#tick(),
      Math.min(checkEvery, this.parts.settings().observation.saveInterval),
    ).unref();
  }

  /** To be awaited before the catalog is closed. */
  async close(): Promise<void> {
    this.#isStarted = false;
    await this.#stop();
  }

  delete(service: string): Promise<void> {
    return this.#ledger.delete(service);
  }

  async read(service: string): Promise<Observed> {
    await this.#catchUp();
    const [days, { findings, cutAt }, { since, millis }] = await Promise.all([
      this.#ledger.days(service),
      this.#ledger.findings(service),
      this.#watchLog.read(),
    ]);
    return {
      days,
      findings: await this.#standing(service, findings),
      isCut: cutAt > 0,
      since,
      watchedMillis: millis,
    };
  }

  /** Adds to each breaking change how much its operation is used. Never rejects: a change matters more than that. */
  async withUsage(service: string, changes: Change[]): Promise<(Change & { usage?: ChangeUsage })[]> {
    if (!this.isEnabled || !changes.some(({ verdict }) => verdict === 'breaking')) return changes;
    try {
      await atMost(checkWait, this.#watcher.settled());
      const [days, { millis }] = await Promise.all([this.#ledger.days(service), this.#watchLog.read()]);
      return changes.map((change) =>
        change.verdict === 'breaking' && change.operation !== undefined
          ? { ...change, usage: usageOf(change.operation, days, millis) }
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
      finding.code === 'undocumented-operation' ? isListed(finding) : finding.basis !== bases[index],
    );
    // A store that cannot be written says so itself, and they are left out again the next time.
    if (ended.length > 0) await this.#ledger.end(service, ended).catch(() => {});
    return findings.filter((finding) => !ended.includes(finding));
  }

  #catchUp(): Promise<void> {
    return atMost(
      checkWait,
      this.#watcher.settled().then(() => this.#sampler.check()),
    );
  }

  #tick(): void {
    if (!this.#checking) this.#checking = this.#sampler.check().finally(() => (this.#checking = undefined));
    if (performance.now() - this.#savedAt < this.parts.settings().observation.saveInterval) return;
    this.#savedAt = performance.now();
    this.#saving ??= this.#save(() => this.#watchLog.saveIfDue()).finally(() => (this.#saving = undefined));
  }

  async #stop(): Promise<void> {
    if (!this.#timer) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
    const ended = this.#watchLog.end();
    ended.catch(() => {});
    await Promise.all([this.#catchUp(), this.#saving]);
    await this.#save(() => ended);
  }

  async #save(saveWatchLog: () => Promise<void>): Promise<void> {
    const what = 'Counts of traffic cannot be saved, and are kept in memory';
    try {
      await this.#ledger.save();
      await saveWatchLog();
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
