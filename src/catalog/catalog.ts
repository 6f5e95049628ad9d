import pLimit from 'p-limit';
import type { Logger } from 'pino';
import type { Settings } from '../config/settings.js';
import type { Route } from '../routing/route.js';
import type { RouteTable } from '../routing/route-table.js';
import { KeyedMutex } from '../store/keyed-mutex.js';
import { CallWatcher } from './addressing/call-watcher.js';
import { serviceKey, type CatalogContext } from './context.js';
import { DocumentPlaces } from './document-places.js';
import { DocumentUrls, wantedUrl } from './document-urls.js';
import type { ListedEntry, TrackedEntry } from './entry.js';
import { HttpClient } from './fetching/http-client.js';
import { formerIdsOf, sourceIdsIn } from './identity.js';
import { SavedCopies, type CopyStore } from './saved-copies.js';
import { Scheduler, type Freshness } from './scheduler.js';
import { selectSources } from './selection/select-sources.js';
import type { Selection, Source } from './selection/source.js';
import { Tracker, type TrackerParts } from './tracker.js';
import { Variants } from './variants.js';
import { WorkerPool } from './worker-pool.js';

export interface CatalogParts {
  settings(this: void): Settings;
  discovery: CatalogContext['discovery'];
  /** Keeps the last good copies. */
  store: CopyStore;
  logger: Logger;
}

/** What is worked out from all documents, when it is first needed after a change. */
interface Indexes {
  urls?: DocumentUrls;
  places?: DocumentPlaces;
  apiKeyHeaders?: string[];
}

/**
 * Every documented service, kept in step with the routes and with the services themselves. It hides nothing:
 * whatever leaves the gateway is made from a `View` of it.
 */
export class Catalog {
  readonly workers: WorkerPool;
  /** Lets real calls confirm the addresses that are only inferred. */
  readonly calls: CallWatcher;
  /** Which routes are listed, and why. */
  selection: Selection = { sources: [], verdicts: [], unusedSettings: [] };
  readonly #scheduler: Scheduler;
  readonly #trackerParts: TrackerParts;
  readonly #listeners: ((entry: TrackedEntry, source: Source) => void)[] = [];
  readonly #signatures = new WeakMap<Tracker, string>();
  #trackers = new Map<string, Tracker>();
  #context: CatalogContext | undefined;
  #routes = '';
  #indexes: Indexes = {};
  #isStarted = false;

  constructor(private readonly parts: CatalogParts) {
    const { settings, store, logger } = parts;
    this.workers = new WorkerPool(() => settings().docs.taskTimeout);
    this.calls = new CallWatcher(settings);
    this.#scheduler = new Scheduler(() => settings().docs);
    this.#trackerParts = {
      logger,
      workers: this.workers,
      http: new HttpClient(settings),
      variants: new Variants(this.workers),
      saved: new SavedCopies(store, logger),
      mutex: new KeyedMutex(),
      limit: pLimit(8),
      onChange: (tracker, isComplete) => this.#changed(tracker, isComplete),
    };
  }

  update(table: RouteTable): void {
    const context = { settings: this.parts.settings(), discovery: this.parts.discovery, table };
    const routes = JSON.stringify(table.routes.map(({ definition }) => definition));
    const haveRoutesChanged = routes !== this.#routes || context.settings !== this.#context?.settings;
    const previous = this.#trackers;
    this.selection = selectSources(context);
    this.#context = context;
    this.#routes = routes;
    this.#trackers = new Map();
    this.#indexes = {};
    for (const source of this.selection.sources) {
      const known = previous.get(source.id);
      const tracker = known ?? new Tracker(source, context, this.#trackerParts);
      this.#trackers.set(source.id, tracker);
      if (!known) this.#scheduler.add(tracker);
      else if (known.follow(source, context, { haveRoutesChanged })) this.#scheduler.invalidate(tracker);
    }
    for (const [id, tracker] of previous) {
      if (this.#trackers.has(id)) continue;
      tracker.drop();
      for (const entry of tracker.entries) this.calls.unwatch(entry.id);
      this.#scheduler.remove(tracker);
    }
    this.#scheduler.every(this.#isStarted ? context.settings.docs.refreshInterval : 0);
  }

  /** Begins to check in the background, unless `gatefold.docs.refresh-interval` is zero. */
  start(): void {
    this.#isStarted = true;
    this.#scheduler.every(this.parts.settings().docs.refreshInterval);
  }

  /** Resolves when the entries of the given sources, or of all, are that fresh. A failure shows on its entry. */
  refresh(freshness: Freshness, sources?: readonly string[]): Promise<void> {
    const trackers = sources?.flatMap((id) => this.#trackers.get(id) ?? []) ?? this.#all;
    return this.#scheduler.request(trackers, freshness);
  }

  /** Resolves once a source's stored copies have been read, and the latest routes show in its documents. */
  async settled(source: string): Promise<void> {
    await this.#trackers.get(source)?.settled();
  }

  /** The source that has, or may come to have, an entry. A link may name a group before the first check. */
  sourceOf(id: string): string | undefined {
    return sourceIdsIn(id).find((source) => this.#trackers.has(source));
  }

  /** The sources whose service a route leads to. */
  sourcesBehind(routeId: string): Source[] {
    const route = this.#context?.table.routes.find(({ id }) => id === routeId);
    const key = route && serviceKey(route);
    return this.selection.sources.filter(({ mounts }) =>
      mounts.some(
        (mount) => mount.route.id === routeId || (key !== undefined && serviceKey(mount.route) === key),
      ),
    );
  }

  /** Whether a route leads to an entry's service, or takes turns by weight with one that does. */
  isBehind(id: string, routeId: string): boolean {
    const routes = this.#context?.table.routes ?? [];
    const groupOf = (route?: Route): string | undefined =>
      route?.predicates.find(({ weightGroup }) => weightGroup)?.weightGroup;
    const group = groupOf(routes.find((route) => route.id === routeId));
    const peers = group === undefined ? [] : routes.filter((route) => groupOf(route) === group);
    const entry = this.entry(id);
    if (entry?.tracked.document?.plan.operations.some(({ address }) => address.route === routeId))
      return true;
    return [routeId, ...peers.map((route) => route.id)].some((each) =>
      this.sourcesBehind(each).some((behind) => behind.id === entry?.source.id),
    );
  }

  /** Those of one source, or all. */
  entries(source?: string): ListedEntry[] {
    const trackers = source === undefined ? this.#all : [this.#trackers.get(source) ?? []].flat();
    return trackers.flatMap((tracker) =>
      tracker.entries.map((tracked) => ({
        tracked,
        source: tracker.source,
        url: this.#urls.of(tracked.id),
        isAlone: tracker.entries.length === 1,
        formerIds: formerIdsOf(tracker.source.id, tracked, tracker.entries),
        loading: tracker.isLoading,
        ...this.#scheduler.progress(tracker),
        ...(tracker.hasAnswer && { waited: 0 }),
      })),
    );
  }

  /** The entry that has an id, or had it. */
  entry(id: string): ListedEntry | undefined {
    const candidates = sourceIdsIn(id).flatMap((source) => this.entries(source));
    return (
      candidates.find(({ tracked }) => tracked.id === id) ??
      candidates.find(({ formerIds }) => formerIds.includes(id))
    );
  }

  /** The id of the entry that is served at a path from the hub's root. Cheap enough for every request. */
  idAt(path: string, query: string): string | undefined {
    return this.#urls.idAt(path, query);
  }

  /** Where the services themselves give their documents. */
  get places(): DocumentPlaces {
    return (this.#indexes.places ??= new DocumentPlaces(this.#all, this.#context));
  }

  /** The headers in which any document takes an API key. */
  get apiKeyHeaders(): readonly string[] {
    return (this.#indexes.apiKeyHeaders ??= [
      ...new Set(
        this.#all
          .flatMap(({ documents }) => documents)
          .flatMap(({ document }) => document?.fetched.outline.apiKeyHeaders ?? []),
      ),
    ].sort());
  }

  /** Tells of each entry after each check, and after a change of routes. */
  onChecked(listener: (entry: TrackedEntry, source: Source) => void): void {
    this.#listeners.push(listener);
  }

  async close(): Promise<void> {
    this.#isStarted = false;
    this.#scheduler.close();
    for (const tracker of this.#all) tracker.drop();
    this.#trackerParts.http.close();
    await this.workers.close();
    await this.#trackerParts.saved.finished();
  }

  get #all(): Tracker[] {
    return [...this.#trackers.values()];
  }

  get #urls(): DocumentUrls {
    return (this.#indexes.urls ??= new DocumentUrls(
      this.#all.flatMap(({ source, entries }) =>
        entries.map(({ id, url }) => ({ id, url: wantedUrl(url, source, this.#context!) })),
      ),
    ));
  }

  #changed(tracker: Tracker, isComplete: boolean): void {
    const signature = JSON.stringify(
      tracker.documents.map(({ id, url, document }) => [id, url, document?.etag, document?.fetched.urls]),
    );
    if (signature !== this.#signatures.get(tracker)) this.#indexes = {};
    this.#signatures.set(tracker, signature);
    for (const { id, document } of tracker.entries) {
      if (!document) continue;
      this.calls.watch(id, document.plan, document.confirmation, (confirmed) =>
        tracker.confirm(id, confirmed),
      );
    }
    if (!isComplete) return;
    for (const entry of tracker.entries)
      this.#listeners.forEach((listener) => listener(entry, tracker.source));
  }
}
