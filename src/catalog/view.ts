import pLimit from 'p-limit';
import { messageOf } from '../config/problem.js';
import { atMost } from './at-most.js';
import type { Catalog } from './catalog.js';
import { describeEntry } from './describe-entry.js';
import type { CatalogEntry, ListedEntry } from './entry.js';
import { ruleFor, ruleHash, type HidingRule } from './hiding.js';
import { splitUrl } from './prefix.js';
import type { Freshness } from './scheduler.js';
import type { Searchable } from './search/search.js';
import type { Source } from './selection/source.js';
import type { Packed } from './tasks/packing.js';
import { ViewDocument } from './view-document.js';

export type { Freshness };

export type NamedDocument = Pick<CatalogEntry, 'id' | 'name' | 'status' | 'error'> & Packed;

/** An entry that something made from all documents lacks. */
export interface MissingEntry extends Pick<CatalogEntry, 'id' | 'name' | 'loading'> {
  reason: string;
}

/** How long a reader is kept waiting for slow services. Their checks go on, for the next reader. */
const waits: Record<Freshness, number> = {
  loaded: 4000,
  polled: 0,
  listed: 1000,
  current: Infinity,
  forced: Infinity,
};

/** The catalog as a reader may see it. Everything that leaves the hub is made from one. */
export class View {
  readonly #documents = new Map<string, { rule: string; document: ViewDocument }>();

  constructor(private readonly catalog: Catalog) {}

  /** Says how fresh the reader needs one entry, or all, and waits for that. */
  async refresh(freshness: Freshness, id?: string): Promise<void> {
    const sources = id === undefined ? undefined : [this.#sourceOf(id) ?? []].flat();
    const isFirst = freshness === 'listed' && this.catalog.entries().some(({ loading }) => loading);
    await atMost(waits[isFirst ? 'loaded' : freshness], this.catalog.refresh(freshness, sources));
  }

  entries(): CatalogEntry[] {
    const listed = this.catalog.entries();
    const ids = new Set(listed.map(({ tracked }) => tracked.id));
    for (const [id, { document }] of this.#documents) {
      if (ids.has(id)) continue;
      document.discard();
      this.#documents.delete(id);
    }
    return listed.map((entry) => describeEntry(entry, this.#documentOf(entry)));
  }

  /** The entry that has an id, or had it. */
  entry(id: string): CatalogEntry | undefined {
    const listed = this.catalog.entry(id);
    return listed && describeEntry(listed, this.#documentOf(listed));
  }

  /** The id of the entry that is served at a path from the hub's root. */
  idAt(path: string, query: string): string | undefined {
    return this.catalog.idAt(path, query);
  }

  /** What is hidden of an entry, in any of its versions. */
  ruleOf(id: string): HidingRule | undefined {
    const listed = this.catalog.entry(id);
    return listed && ruleFor(listed.source, listed.tracked.document);
  }

  /** The current copy. Waits for the service only if it has never been asked, and no copy was stored. */
  async document(id: string): Promise<ViewDocument | undefined> {
    const source = this.#sourceOf(id);
    if (source === undefined) return undefined;
    await this.catalog.settled(source);
    if (!this.#current(id)) await this.catalog.refresh('loaded', [source]);
    return this.#current(id);
  }

  /** The documents that there are at this moment, of one entry or of all, and the entries that have none. */
  async documents(id?: string): Promise<{ documents: NamedDocument[]; missing: MissingEntry[] }> {
    const { made, missing } = await this.#fromEach(id, (document) => document.packed());
    return {
      documents: made.map(([{ id, name, status, error }, packed]) => ({
        id,
        name,
        status,
        error,
        ...packed,
      })),
      missing,
    };
  }

  /** Of the entries that have a document. */
  async searchIndexes(): Promise<Searchable[]> {
    const { made } = await this.#fromEach(undefined, (document) => document.searchIndex());
    return made.map(([{ id, name, group }, index]) => ({ service: id, serviceName: name, group, index }));
  }

  /**
   * How far a call is one to a documented service: `operation` if the reader can see it in a document, or
   * `service` if it only goes to a service that has one. It waits for that service's first check.
   *
   * @param path Counted from the hub's root.
   */
  async reach(
    method: string,
    path: string,
    routeId: string | undefined,
  ): Promise<'operation' | 'service' | undefined> {
    const sources = routeId === undefined ? [] : this.catalog.sourcesBehind(routeId);
    const documentsOf = ({ id }: Source): ViewDocument[] =>
      this.catalog.entries(id).flatMap((entry) => this.#documentOf(entry) ?? []);
    await Promise.all(
      sources.map(async ({ id }) => this.document(this.catalog.entries(id)[0]?.tracked.id ?? id)),
    );
    const fits = (operation: { method: string }): boolean =>
      operation.method === method || method === 'HEAD' || method === 'OPTIONS';
    const documents = sources.flatMap(documentsOf);
    const best = documents.flatMap((document) => document.operationsAt(path).find(fits) ?? []);
    if (best.length > 0) return best.every(({ isHidden }) => isHidden) ? undefined : 'operation';
    const authUrls = this.catalog.entries().flatMap((entry) => this.#documentOf(entry)?.authUrls ?? []);
    if (authUrls.some((url) => splitUrl(url)[0] === path)) return 'operation';
    const mounted = sources.filter(({ mounts }) => mounts.some(({ route }) => route.id === routeId));
    const isHidden = documents.some((document) => document.hidesPath(path));
    return !isHidden && mounted.flatMap(documentsOf).length > 0 ? 'service' : undefined;
  }

  /** Resolves once every entry's warnings include the validator's findings. */
  async validated(): Promise<void> {
    await Promise.all(this.catalog.entries().map(async (entry) => this.#documentOf(entry)?.validated()));
  }

  async #fromEach<Made>(
    id: string | undefined,
    make: (document: ViewDocument) => Promise<Made>,
  ): Promise<{ made: [CatalogEntry, Made][]; missing: MissingEntry[] }> {
    const limit = pLimit(8);
    const entries = id === undefined ? this.entries() : [this.entry(id) ?? []].flat();
    const results = await Promise.allSettled(
      entries.map((entry) => {
        const document = this.#current(entry.id);
        const reason = entry.loading ? 'Its document is still loading.' : entry.error;
        return document ? limit(make, document) : Promise.reject(new Error(reason));
      }),
    );
    const made: [CatalogEntry, Made][] = [];
    const missing: MissingEntry[] = [];
    for (const [index, result] of results.entries()) {
      const { id, name, loading } = entries[index]!;
      if (result.status === 'fulfilled') made.push([entries[index]!, result.value]);
      else missing.push({ id, name, loading, reason: messageOf(result.reason) });
    }
    return { made, missing };
  }

  #sourceOf(id: string): string | undefined {
    return this.catalog.entry(id)?.source.id ?? this.catalog.sourceOf(id);
  }

  #current(id: string): ViewDocument | undefined {
    const listed = this.catalog.entry(id);
    return listed && this.#documentOf(listed);
  }

  #documentOf({ tracked: { id, document: addressed }, source }: ListedEntry): ViewDocument | undefined {
    if (!addressed) return undefined;
    const rule = ruleFor(source, addressed);
    const hash = ruleHash(rule);
    const known = this.#documents.get(id);
    if (known?.rule === hash && known.document.isOf(addressed)) return known.document;
    const document = new ViewDocument(addressed, rule, this.catalog.workers, known?.document);
    this.#documents.set(id, { rule: hash, document });
    return document;
  }
}
