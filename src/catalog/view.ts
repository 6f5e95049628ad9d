import pLimit from 'p-limit';
import { hasEnvironment, isInternal, seesAll, type Audience } from '../config/settings/audiences.js';
import { messageOf } from '../core/errors.js';
import { atMost } from './at-most.js';
import type { Catalog, Departed } from './catalog.js';
import { describeEntry, labelsOf, withoutInternals } from './describe-entry.js';
import type { CatalogEntry, ListedEntry } from './entry.js';
import { hideableOf, ruleFor, ruleHash, type HidingRule } from './hiding.js';
import { ownershipOf } from './ownership.js';
import { reachOf, type Call, type Reach } from './reach.js';
import type { Freshness } from './scheduler.js';
import type { Service } from './service.js';
import type { Packed } from './tasks/packing.js';
import { ViewDocument, type Callable } from './view-document.js';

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

/** An entry that the reader may see. */
interface Shown {
  listed: ListedEntry;
  rule: HidingRule | undefined;
  document: ViewDocument | undefined;
}

/** The catalog as a reader may see it. Everything that leaves the hub is made from one. */
export class View {
  readonly #documents = new Map<string, { rule: string; document: ViewDocument }>();

  /** @param audiences Those that the reader belongs to. Without the list, audiences hide nothing. */
  constructor(
    private readonly catalog: Catalog,
    private readonly audiences?: readonly Audience[],
  ) {}

  /** The reader is of the team, and may learn its private addresses. */
  get isInternal(): boolean {
    return this.audiences?.some(isInternal) ?? true;
  }

  /** No audience hides anything from the reader. */
  get isWhole(): boolean {
    return this.audiences?.some((audience) => isInternal(audience) && seesAll(audience)) ?? true;
  }

  hasEnvironment(environment: string): boolean {
    return this.audiences?.some((audience) => hasEnvironment(audience, environment)) ?? true;
  }

  /** Says how fresh the reader needs one entry, or all, and waits for that. */
  async refresh(freshness: Freshness, id?: string): Promise<void> {
    const service = id === undefined ? undefined : this.#serviceOf(id);
    if (id !== undefined && service === undefined) return;
    // Until a service has been asked, nobody can tell which of its groups the reader may see.
    const wanted = this.catalog
      .entries(service)
      .filter((listed) => listed.loading || this.#ruleFor(listed)?.grants?.length !== 0);
    const isFirst = freshness === 'listed' && wanted.some(({ loading }) => loading);
    const services = [...new Set(wanted.map((listed) => listed.service.id))];
    await atMost(waits[isFirst ? 'loaded' : freshness], this.catalog.refresh(freshness, services));
  }

  /** Of all services, or the groups of one. */
  entries(service?: string): CatalogEntry[] {
    return this.#shown(service).map(describe);
  }

  /** The entry that has an id, or had it. */
  entry(id: string): CatalogEntry | undefined {
    const shown = this.#find(id);
    return shown && describe(shown);
  }

  /** The id of the entry, or else of the service, that a pipeline means by a name. The reader may not see it. */
  idNamed(name: string): string | undefined {
    return this.catalog.entry(name)?.tracked.id ?? this.catalog.serviceNamed(name)?.id;
  }

  /** Whether an entry's instances serve documents that differ in meaning. */
  isRollingOut(id: string): boolean {
    return (this.#find(id)?.listed.tracked.variants.length ?? 0) > 1;
  }

  /** When an entry's service last gave another document than before, in milliseconds since 1970. */
  changedAt(id: string): number | undefined {
    return this.#find(id)?.listed.tracked.changedAt;
  }

  /** Whether the service is there with no document. It may then have no entry, since nothing shows what the reader may see. */
  lacksDocument(service: string): boolean {
    return this.catalog
      .entries(service)
      .some((listed) => !listed.tracked.document && this.#ruleFor(listed)?.grants?.length !== 0);
  }

  /** Those of services that have left, if the reader could see them. */
  departed(): (Departed & { rule: HidingRule | undefined })[] {
    return this.catalog.departed.flatMap((entry) => {
      const rule = ruleFor(entry, this.audiences);
      return rule?.grants?.length === 0 ? [] : { ...entry, rule };
    });
  }

  /** Frees what was made of entries that are no longer listed. */
  forgetGone(listed = this.catalog.entries()): void {
    const ids = new Set(listed.map(({ tracked }) => tracked.id));
    for (const [id, { document }] of this.#documents) {
      if (ids.has(id)) continue;
      document.discard();
      this.#documents.delete(id);
    }
  }

  /** The id of the entry that is served at a path from the hub's root. */
  idAt(path: string, query: string): string | undefined {
    return this.catalog.idAt(path, query);
  }

  /** What is hidden of an entry, in any of its versions. */
  ruleOf(id: string): HidingRule | undefined {
    const shown = this.#find(id);
    if (!shown) throw new Error('The service is no longer listed');
    return shown.document?.historyRule ?? shown.rule;
  }

  /** The current copy. Waits for the service only if it has never been asked, and no copy was stored. */
  async document(id: string): Promise<ViewDocument | undefined> {
    const service = this.#serviceOf(id);
    if (service === undefined) return undefined;
    await this.catalog.settled(service);
    if (!this.#find(id)?.document) await this.catalog.refresh('loaded', [service]);
    return this.#find(id)?.document;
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

  /** Every entry with its copy of the moment. Each search asks for this, so it describes no entry. */
  copies(): { id: string; name: string; group?: string; owner?: string; document?: ViewDocument }[] {
    return this.#shown().map(({ listed, rule, document }) => ({
      ...labelsOf(listed),
      id: listed.tracked.id,
      owner: ownershipOf(listed, rule?.isExternal).owner,
      document,
    }));
  }

  /** How far a call is one to the given services, which its route leads to. Waits for their first check. */
  async reach(call: Call, services: readonly Service[], route: string): Promise<Reach> {
    await Promise.all(services.map(({ id }) => this.document(id)));
    const documentsOf = (service?: string): ViewDocument[] =>
      this.#shown(service).flatMap(({ document }) => document ?? []);
    const listed = services.filter(({ exposure }) => exposure.relationTo(route) === 'listed');
    const hasHiddenEntry = services.some(
      ({ id }) => this.#shown(id).length < this.catalog.entries(id).length,
    );
    return reachOf(call, {
      behind: services.flatMap(({ id }) => documentsOf(id)),
      isMount: !hasHiddenEntry && listed.some(({ id }) => documentsOf(id).length > 0),
      all: documentsOf,
    });
  }

  /** The operation of an entry's service that a call is, if the reader may see it. */
  async operationAt(id: string, call: Call): Promise<Callable | undefined> {
    const listed = this.#find(id)?.listed;
    const reach = listed && (await this.reach(call, [listed.service], ''));
    return typeof reach === 'object' ? reach : undefined;
  }

  /** Resolves once every entry's warnings include the validator's findings. */
  async validated(): Promise<void> {
    await Promise.all(this.#shown().map(async ({ document }) => document?.validated()));
  }

  async #fromEach<Made>(
    id: string | undefined,
    make: (document: ViewDocument) => Promise<Made>,
  ): Promise<{ made: [CatalogEntry, Made][]; missing: MissingEntry[] }> {
    const limit = pLimit(8);
    const all = id === undefined ? this.#shown() : [this.#find(id) ?? []].flat();
    const entries = all.map(describe);
    const results = await Promise.allSettled(
      all.map(async ({ document }, index) => {
        if (document) return limit(make, document);
        throw new Error(entries[index]!.error ?? 'Its document is still loading.');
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

  #serviceOf(id: string): string | undefined {
    return this.catalog.entry(id)?.service.id ?? this.catalog.serviceOf(id);
  }

  #find(id: string): Shown | undefined {
    const listed = this.catalog.entry(id);
    return listed && this.#show(listed);
  }

  /** Of one service, or of all. */
  #shown(service?: string): Shown[] {
    const listed = this.catalog.entries(service);
    if (service === undefined) this.forgetGone(listed);
    return listed.flatMap((entry) => this.#show(entry) ?? []);
  }

  /** An audience that is granted some operations sees an entry only if it has any of them. */
  #show(listed: ListedEntry): Shown | undefined {
    const rule = this.#ruleFor(listed);
    if (rule?.grants?.length === 0) return undefined;
    const document = this.#documentOf(listed, rule);
    const isEmptied = rule?.isExternal && listed.tracked.document?.plan.operations.length;
    return (rule?.grants || isEmptied) && !document?.operations.length
      ? undefined
      : { listed, rule, document };
  }

  #ruleFor(listed: ListedEntry): HidingRule | undefined {
    const rule = ruleFor(hideableOf(listed), this.audiences);
    return rule?.isExternal && listed.service.exposure.isInternal ? { ...rule, grants: [] } : rule;
  }

  #documentOf({ tracked }: ListedEntry, rule: HidingRule | undefined): ViewDocument | undefined {
    if (!tracked.document) return undefined;
    const hash = ruleHash(rule);
    const known = this.#documents.get(tracked.id);
    if (known?.rule === hash && known.document.isOf(tracked.document)) return known.document;
    const document = new ViewDocument(tracked.document, rule, this.catalog.workers, known?.document);
    this.#documents.set(tracked.id, { rule: hash, document });
    return document;
  }
}

function describe({ listed, rule, document }: Shown): CatalogEntry {
  const entry = { ...describeEntry(listed, document), ...ownershipOf(listed, rule?.isExternal) };
  return rule?.isExternal ? withoutInternals(entry) : entry;
}
