import type { Logger } from 'pino';
import type { Settings } from '../config/settings.js';
import type { RouteTable } from '../routing/route-table.js';
import type { Store } from '../store/store.js';
import { DocumentUrls } from './document-urls.js';
import type { CatalogEntry, ServedDocument } from './entry.js';
import { HttpClient } from './fetching/http-client.js';
import { SavedCopies } from './saved-copies.js';
import type { Searchable } from './search.js';
import { selectSources } from './selection/select-sources.js';
import type { Selection } from './selection/source.js';
import type { CatalogContext } from './context.js';
import { Sweeps } from './sweeps.js';
import { Tracker, type TrackerParts } from './tracker.js';
import { WorkerPool } from './worker-pool.js';

export type { CatalogEntry, ServedDocument };

interface CatalogParts {
  settings(this: void): Settings;
  discovery: CatalogContext['discovery'];
  /** Keeps the last good copies. */
  store: Pick<Store, 'get' | 'set'>;
  logger: Logger;
}

export interface RefreshOptions {
  /** One entry; all of them unless given. */
  id?: string;
  /** Leaves alone what was fetched within so many milliseconds. */
  maxAge?: number;
  /** Does not make do with a fetch that had already begun. */
  force?: boolean;
}

type DocumentListener = (entry: CatalogEntry, document: ServedDocument) => void;

export const createCatalog = (parts: CatalogParts): Catalog => new Catalog(parts);

/** Every documented service, kept in step with the routes and with the services themselves. */
export class Catalog {
  readonly workers = new WorkerPool();
  /** Which routes are listed, and why. */
  selection: Selection = { sources: [], verdicts: [], unusedSettings: [] };
  readonly #settings: () => Settings;
  readonly #discovery: CatalogContext['discovery'];
  readonly #trackerParts: TrackerParts;
  readonly #listeners: DocumentListener[] = [];
  readonly #closer = new AbortController();
  readonly #sweeps = new Sweeps(() => this.#all);
  #trackers = new Map<string, Tracker>();
  #knownUrls: DocumentUrls | undefined;
  #isStarted = false;

  constructor({ settings, discovery, store, logger }: CatalogParts) {
    this.#settings = settings;
    this.#discovery = discovery;
    this.#trackerParts = {
      logger,
      workers: this.workers,
      http: new HttpClient(settings),
      saved: new SavedCopies(store, logger),
      closing: this.#closer.signal,
      onMoved: () => (this.#knownUrls = undefined),
      onDocument: (entry, document) => this.#listeners.forEach((listener) => listener(entry, document)),
    };
  }

  update(table: RouteTable): void {
    const context = { settings: this.#settings(), discovery: this.#discovery, table };
    this.selection = selectSources(context);
    const previous = this.#trackers;
    this.#trackers = new Map();
    this.#knownUrls = undefined;
    this.#reschedule();
    for (const source of this.selection.sources) {
      const known = previous.get(source.id);
      const tracker = known ?? new Tracker(source, context, this.#trackerParts);
      this.#trackers.set(source.id, tracker);
      const needsFetch = known?.follow(source, context) ?? true;
      if (needsFetch && this.#sweeps.isOn) void tracker.fetchAnew();
    }
    for (const [id, tracker] of previous) if (!this.#trackers.has(id)) tracker.drop();
  }

  /** Begins to fetch in the background, unless `gatefold.docs.refresh-interval` is zero. */
  start(): void {
    this.#isStarted = true;
    this.#reschedule();
    if (this.#sweeps.isOn) void this.refresh();
  }

  /** The id of the entry that is served at a path from the hub's root. Cheap enough for every request. */
  idAt(path: string, query: string): string | undefined {
    return this.#urls.idAt(path, query);
  }

  isDocumentUrl(path: string, query: string): boolean {
    return this.idAt(path, query) !== undefined;
  }

  entries(): CatalogEntry[] {
    const urls = this.#urls;
    return this.#all.flatMap(({ entries }) => entries.map((entry) => ({ ...entry, url: urls.of(entry.id) })));
  }

  /** Fetches again, and waits for the result. Never rejects: a failure shows on its entry. */
  async refresh({ id, maxAge = 0, force = false }: RefreshOptions = {}): Promise<void> {
    const trackers = id === undefined ? this.#all : [this.#trackerOf(id)];
    await Promise.all(trackers.map(async (each) => (force ? each?.fetchAnew() : each?.fetch(maxAge))));
  }

  /** The current copy. Waits for the service only if its first fetch has not ended and no copy was stored. */
  async document(id: string): Promise<ServedDocument | undefined> {
    return this.#trackerOf(id)?.document(id);
  }

  searchables(): Searchable[] {
    return this.#all.flatMap((tracker) => tracker.searchables());
  }

  /** Resolves once every entry's warnings include the validator's findings. */
  async validated(): Promise<void> {
    await Promise.all(this.#all.map((tracker) => tracker.validated()));
  }

  /** Tells of each document that differs from the one before it, while its service is up. */
  onDocument(listener: DocumentListener): void {
    this.#listeners.push(listener);
  }

  async close(): Promise<void> {
    this.#closer.abort();
    this.#isStarted = false;
    this.#reschedule();
    this.#trackerParts.http.close();
    await this.workers.close();
    await this.#trackerParts.saved.finished();
  }

  get #all(): Tracker[] {
    return [...this.#trackers.values()];
  }

  get #urls(): DocumentUrls {
    return (this.#knownUrls ??= new DocumentUrls(this.#all.flatMap(({ entries }) => entries)));
  }

  /** A group's id is not known before the first fetch, yet a link may already name it. */
  #trackerOf(id: string): Tracker | undefined {
    return this.#trackers.get(id) ?? this.#all.find((tracker) => tracker.mayHold(id));
  }

  #reschedule(): void {
    this.#sweeps.every(this.#isStarted ? this.#settings().docs.refreshInterval : 0);
  }
}
