import type { Catalog } from '../../catalog/catalog.js';
import type { Service } from '../../catalog/service.js';
import type { Settings } from '../../config/settings.js';
import { basePathOf } from '../../config/settings/hub.js';
import { KeyedMutex } from '../../store/keyed-mutex.js';
import type { Store } from '../../store/store.js';
import type { OperationUse, UsageSource } from '../../web/api/traffic.js';
import { CallMatcher, type Match } from './call-matcher.js';
import { callerName, type Calls } from './calls.js';
import { Coverage, longestPause, withLostDays, type Covered, type Period } from './coverage.js';
import { countedEvidence, useOf, type Evidence } from './evidence.js';
import { addEarlierCalls, byOperation } from './daily-tallies.js';
import { KnownOperations, type KnownOperation } from './known-operations.js';
import { Ledger, splitTallyKey, tallyKey, type CountedSource } from './ledger.js';
import { callsIn, countCalls, dayMillis, keptDays, sumOf, type Tally } from './tally.js';

interface Parts {
  settings(this: void): Settings;
  catalog: Catalog;
  store: Store;
}

/** A source that keeps its own history, and is asked when a reader wants to know. */
export interface QueriedSource {
  /** One for each of `operations`, in their order. It does not reject: a failure is the gap `unavailable`. */
  evidence(entry: string, operations: readonly KnownOperation[], period: Period): Promise<Evidence[]>;
}

export interface OperationRecord extends OperationUse {
  operation: KnownOperation;
  /** Each day's calls as the source that saw the most has counted them, today last. Empty if it counts no days. */
  days: Tally[];
  /** What the gateway itself has counted in the period, with its latency and its samples. */
  proxied: Tally;
}

/** All that is known of the use of an entry's operations, with nothing hidden. */
export interface EntryUsage {
  period: Period;
  operations: OperationRecord[];
  /** The gateway's samples of calls that have no operation. */
  unlisted: Tally;
  /** When the gateway counted this entry's calls. */
  watched: Period[];
}

type CoverageOf = Record<'proxy' | 'logs', (entry: string) => Covered>;

interface ReadOptions {
  /** Leaves out the source that would have to be asked, and that names no caller. */
  isCountedOnly?: boolean;
  /** From `readCoverage`, for one who reads many entries. */
  coverage?: CoverageOf;
}

/** A clock may be this far ahead. */
export const mostSkew = 600_000;

export function sourcesIn({ observation, docs }: Settings): UsageSource[] {
  const { enabled, token, prometheus } = observation;
  const all = { proxy: enabled, logs: token, traces: token, prometheus };
  return docs.enabled ? (Object.keys(all) as UsageSource[]).filter((source) => all[source]) : [];
}

/** One environment's ledger of calls: every source counts here, and every reader asks here. */
export class Usage {
  readonly ledger: Ledger;
  readonly known: KnownOperations;
  readonly coverage: Record<'proxy' | 'logs', Coverage>;
  queried: QueriedSource | undefined;
  readonly #keys = new WeakMap<KnownOperation, Partial<Record<CountedSource, string>>>();
  readonly #mutex = new KeyedMutex();
  #matcher: { of: unknown; made: Promise<CallMatcher> } | undefined;

  constructor(private readonly parts: Parts) {
    const { store } = parts;
    this.coverage = {
      proxy: new Coverage(store, 'traffic/watched'),
      logs: new Coverage(store, 'traffic/imported', longestPause),
    };
    this.ledger = new Ledger(store, {
      onLoss: () => Object.values(this.coverage).forEach((each) => each.noteLoss()),
      onSaved: (entry, saved) => {
        for (const source of new Set(Array.from(saved.tallies.keys(), (key) => splitTallyKey(key)[0])))
          if (source !== 'traces') this.coverage[source].noteSaved(entry, saved);
      },
    });
    this.known = new KnownOperations(store, parts.catalog);
  }

  /** Those that are set up. */
  get sources(): UsageSource[] {
    return sourcesIn(this.parts.settings());
  }

  /** Of the documents that there are now. It is made again only after one has changed. */
  matcher(): Promise<CallMatcher> {
    const { documented } = this.parts.catalog;
    if (this.#matcher?.of !== documented) this.#matcher = { of: documented, made: this.#makeMatcher() };
    return this.#matcher.made;
  }

  /** Counts calls that another part has seen. False if they are of no operation, or not of the last 30 days. */
  count(source: CountedSource, calls: Calls, matcher: CallMatcher): boolean {
    const { service, method, path, host, at } = calls;
    const age = Date.now() - at;
    if (!(age < keptDays * dayMillis && age > -mostSkew)) return false;
    const match =
      service === undefined
        ? matcher.atGateway(method, path, host)
        : matcher.atService(service, method, path);
    this.add(source, match, { ...calls, at: at + Math.min(age, 0), caller: callerName(calls.caller) });
    return match.targets.length > 0 && !match.isNear;
  }

  add(
    source: CountedSource,
    { targets, isNear }: Match,
    { status = 0, count, at, caller }: Omit<Calls, 'method' | 'path'>,
    into: Pick<Ledger, 'tally'> = this.ledger,
  ): void {
    const isUnserved = isNear && (status === 404 || status === 405);
    for (const { entry, operation } of targets) {
      // That is the answer which the callers of a removed operation get.
      if (isUnserved && operation.removedAt === undefined) continue;
      const tally = into.tally(entry, this.#keyOf(source, operation), at);
      tally.servicePath = operation.servicePath;
      if (isNear) tally.nearAt = Math.max(tally.nearAt ?? 0, at);
      else countCalls(tally, status >= 100 && status < 600 ? status : 0, count, at, caller);
    }
  }

  /** A key that is made anew for each call must also be hashed anew. */
  #keyOf(source: CountedSource, operation: KnownOperation): string {
    const keys = this.#keys.get(operation) ?? this.#keys.set(operation, {}).get(operation)!;
    return (keys[source] ??= tallyKey(source, operation.key));
  }

  /** Some calls of an entry could not be counted, so any of its operations may have had one. */
  async noteMissed(entry: string, source: CountedSource): Promise<void> {
    const targets = (await this.operationsOf(entry)).map((operation) => ({ entry, operation }));
    this.add(source, { targets, isNear: true }, { count: 0, at: Date.now() });
  }

  /** Rejects if the store fails. What could not be saved is kept for the next time. */
  save(): Promise<void> {
    return this.#mutex.run('', async () => {
      const coverages = Object.values(this.coverage).map((each) => each.takeDue());
      await this.ledger.save();
      for (const save of coverages) await save();
    });
  }

  /** The operations of an entry, or of one that has left. */
  operationsOf(entry: string): Promise<KnownOperation[]> {
    return this.known.of(entry, this.parts.catalog.entry(entry)?.tracked.document);
  }

  async readCoverage(): Promise<CoverageOf> {
    const [proxy, logs] = await Promise.all([this.coverage.proxy.read(), this.coverage.logs.read()]);
    return { proxy, logs };
  }

  async read(
    entry: string,
    days = keptDays,
    { isCountedOnly, coverage }: ReadOptions = {},
  ): Promise<EntryUsage> {
    const operations = await this.operationsOf(entry);
    const { proxy, logs } = coverage ?? (await this.readCoverage());
    const ledgerDays = await this.ledger.days(entry);
    const stored = ledgerDays.map(({ tallies }) => tallies);
    const period: Period = [Date.now() - days * dayMillis, Date.now()];
    const { sources } = this;
    const queried =
      sources.includes('prometheus') && !isCountedOnly
        ? await this.queried?.evidence(entry, operations, period)
        : undefined;
    const [covered, isGatewayOnly] = [
      {
        proxy: withLostDays(proxy(entry), ledgerDays),
        logs: withLostDays(logs(entry), ledgerDays),
        traces: logs(''),
      },
      this.parts.settings().observation.gatewayOnly,
    ];
    const counted = byOperation(operations, stored);
    for (const former of new Set(operations.flatMap(({ formerEntries = [] }) => formerEntries))) {
      if (former !== entry) addEarlierCalls(counted, former, await this.ledger.days(former));
    }
    const inPeriod = (tallies: Tally[] = []): Tally => ({
      ...sumOf(
        tallies.filter(({ lastSeen }) => lastSeen >= period[0]),
        Infinity,
      ),
      nearAt: Math.max(0, ...tallies.map(({ nearAt = 0 }) => nearAt)),
    });
    const seen = new Set(
      [...counted.values()].flatMap((bySource) =>
        [...bySource].flatMap(([source, tallies]) => (callsIn(inPeriod(tallies)) > 0 ? source : [])),
      ),
    );
    // What a source has counted stands after it has been turned off.
    const countedSources = (['proxy', 'logs', 'traces'] as const).filter(
      (source) => sources.includes(source) || seen.has(source),
    );

    const records = Array.from(counted, ([operation, bySource], index): OperationRecord => {
      const evidence = countedSources.map((source) =>
        countedEvidence({
          source,
          operation,
          period,
          isGatewayOnly,
          tally: inPeriod(bySource.get(source)),
          covered: covered[source],
          hasSeenEntry: seen.has(source),
        }),
      );
      const use = useOf([...evidence, ...[queried?.[index] ?? []].flat()]);
      const daily =
        use.source === 'prometheus'
          ? []
          : (bySource.get(use.source ?? 'proxy') ?? stored.map(() => sumOf([])));
      return { ...use, operation, days: daily, proxied: inPeriod(bySource.get('proxy')) };
    });
    const watched = covered.proxy.periods.flatMap(([from, to]): Period[] =>
      to >= period[0] ? [[Math.max(from, period[0]), to]] : [],
    );
    return {
      period,
      watched,
      operations: records,
      unlisted: sumOf(stored.slice(-days).flatMap((day) => day.get('') ?? [])),
    };
  }

  async delete(entry: string): Promise<void> {
    await Promise.all([this.ledger.delete(entry), this.known.delete(entry)]);
  }

  async #makeMatcher(): Promise<CallMatcher> {
    const { hub, server } = this.parts.settings();
    const matcher = new CallMatcher(hub?.gateway ? basePathOf(hub.gateway) : server.basePath);
    const byService = new Map<Service, string[]>();
    for (const { service, tracked } of this.parts.catalog.entries())
      byService.set(service, [...(byService.get(service) ?? []), tracked.id]);
    for (const [service, entries] of byService) {
      const targets = [];
      for (const entry of entries)
        targets.push((await this.operationsOf(entry)).map((operation) => ({ entry, operation })));
      matcher.add(service, targets.flat());
    }
    return matcher;
  }
}
