import type { Logger } from 'pino';
import { messageOf } from '../config/problem.js';
import { describeEntry, groupSeparator, type Held } from './describe-entry.js';
import type { CatalogEntry, ServedDocument } from './entry.js';
import { FetchError } from './fetching/fetch-error.js';
import { fetchSource, fetchTerms } from './fetching/fetch-source.js';
import type { HttpClient } from './fetching/http-client.js';
import type { Found } from './fetching/locate.js';
import { publish } from './publication.js';
import type { SavedCopies } from './saved-copies.js';
import type { Searchable } from './search.js';
import type { Source } from './selection/source.js';
import type { CatalogContext } from './context.js';
import type { WorkerPool } from './worker-pool.js';

export interface TrackerParts {
  http: HttpClient;
  workers: WorkerPool;
  saved: SavedCopies;
  logger: Logger;
  closing: AbortSignal;
  /** An entry has come, gone or got another URL. */
  onMoved(): void;
  onDocument(entry: CatalogEntry, document: ServedDocument): void;
}

/** Keeps the documents of one source: fetched, addressed, stored, and still there while the service is not. */
export class Tracker {
  /** Never empty: a source that has given no document still has an entry, which says why. */
  #held: Held[] = [{}];
  #terms: string;
  #fetchedAt: number | undefined;
  #fetching: Promise<void> | undefined;
  #restored: Promise<void> | undefined;
  #lastTurn: Promise<void> = Promise.resolve();
  #isDropped = false;
  #foundNothing = false;
  readonly #announced = new Map<string, string>();

  constructor(
    private source: Source,
    private context: CatalogContext,
    private readonly parts: TrackerParts,
  ) {
    this.#terms = fetchTerms(source, context);
  }

  get entries(): CatalogEntry[] {
    const { source, context } = this;
    const loading = this.#fetchedAt === undefined;
    const state = { source, context, loading, isAlone: this.#held.length === 1 };
    return this.#held.map((held) => describeEntry(held, state));
  }

  /** The service answers 404 wherever a document might be, and has never given one. */
  get isUndocumented(): boolean {
    return this.#foundNothing && this.#held.every(({ copy }) => !copy);
  }

  mayHold(id: string): boolean {
    return id.startsWith(this.source.id + groupSeparator);
  }

  /** Addresses the documents by new routes or settings. True if those call for another fetch. */
  follow(source: Source, context: CatalogContext): boolean {
    const previousTerms = this.#terms;
    this.source = source;
    this.context = context;
    this.#terms = fetchTerms(source, context);
    // One that a later change has overtaken has nothing left to do.
    void this.#inTurn(async () => {
      if (this.context === context) this.#hold(await this.#published(this.#held));
    });
    return this.#terms !== previousTerms;
  }

  drop(): void {
    this.#isDropped = true;
    for (const { publication } of this.#held) publication?.validation.cancel();
  }

  /** Simultaneous callers share one fetch. */
  async fetch(maxAge: number): Promise<void> {
    if (this.#fetchedAt !== undefined && performance.now() - this.#fetchedAt < maxAge) return;
    await (this.#fetching ??= this.#fetch().finally(() => (this.#fetching = undefined)));
  }

  async fetchAnew(): Promise<void> {
    await this.#fetching;
    await this.fetch(0);
  }

  async document(id: string): Promise<ServedDocument | undefined> {
    const current = (): ServedDocument | undefined =>
      this.#held[this.entries.findIndex((entry) => entry.id === id)]?.publication?.document;
    await this.#restore();
    await this.#lastTurn;
    if (!current()) await this.fetch(Infinity);
    return current();
  }

  searchables(): Searchable[] {
    return this.entries.map(({ id, name }, index) => ({
      service: id,
      serviceName: name,
      rows: this.#held[index]?.publication?.searchRows ?? [],
    }));
  }

  async validated(): Promise<void> {
    await Promise.all(this.#held.map(async ({ publication }) => publication?.validation.finished));
  }

  get #isOver(): boolean {
    return this.#isDropped || this.parts.closing.aborted;
  }

  #restore(): Promise<void> {
    return (this.#restored ??= this.#inTurn(async () => {
      const saved = await this.parts.saved.load(this.source.id);
      if (saved.length > 0) this.#hold(await this.#published(saved));
    }));
  }

  async #fetch(): Promise<void> {
    await this.#restore();
    if (this.#isOver) return;
    const { source, context, parts } = this;
    let cause: unknown;
    let foundNothing = false;
    const found = await fetchSource({ ...parts, source, context, previous: this.#held }).catch(
      (failure: unknown) => {
        cause = failure instanceof FetchError ? failure.cause : failure;
        foundNothing = failure instanceof FetchError && failure.failure === 'absent';
        const error =
          failure instanceof FetchError ? failure.message : "The fetch failed; the gateway's log says why.";
        return this.#held.map((held) => ({ ...held, error }));
      },
    );
    await this.#inTurn(async () => {
      const held = await this.#published(found);
      if (this.#isOver) return;
      this.#logNewErrors(held, cause);
      this.#fetchedAt = performance.now();
      this.#foundNothing = foundNothing;
      this.#hold(held);
      if (held.some(({ error }) => error === undefined)) parts.saved.save(source.id, held);
    });
  }

  /** A document that failed, in the fetch or here, keeps its last good copy. */
  #published(found: readonly Found[]): Promise<Held[]> {
    const { source, context, parts } = this;
    return Promise.all(
      found.map(async ({ group, url, error, ...fresh }): Promise<Held> => {
        const known = this.#held.find((held) => (held.group?.id ?? 'default') === (group?.id ?? 'default'));
        const copy = fresh.copy ?? known?.copy;
        if (!copy) return { group, url, error };
        try {
          const publication = await publish(copy, {
            ...parts,
            source,
            context,
            previous: known?.publication,
          });
          return { group, url, error, copy, publication };
        } catch (failure) {
          return { ...known, group, url, error: `The document cannot be addressed: ${messageOf(failure)}` };
        }
      }),
    );
  }

  #hold(held: Held[]): void {
    if (this.#isOver) return;
    const places = (): string => JSON.stringify(this.entries.map(({ id, url }) => [id, url]));
    const before = places();
    this.#held = held;
    if (places() !== before) this.parts.onMoved();
    for (const [index, entry] of this.entries.entries()) {
      const document = held[index]?.publication?.document;
      if (!document || entry.status !== 'up' || this.#announced.get(entry.id) === document.etag) continue;
      this.#announced.set(entry.id, document.etag);
      this.parts.onDocument(entry, document);
    }
  }

  #logNewErrors(held: Held[], cause: unknown): void {
    const known = new Set(this.#held.map(({ error }) => error));
    const details = { service: this.source.id, cause: cause === undefined ? undefined : messageOf(cause) };
    for (const error of new Set(held.map((each) => each.error))) {
      if (error !== undefined && !known.has(error)) this.parts.logger.warn(details, `No document: ${error}`);
    }
  }

  /** Changes to what is held take turns, so that a slow one cannot undo a later one. */
  #inTurn(change: () => Promise<void>): Promise<void> {
    return (this.#lastTurn = this.#lastTurn.then(change).catch((error: unknown) => {
      this.parts.logger.error({ err: error, service: this.source.id }, 'The catalog failed');
    }));
  }
}
