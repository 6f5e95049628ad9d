import type { AddressedDocument } from '../../catalog/addressed-document.js';
import { cleanBase } from '../../catalog/addressing/service-paths.js';
import type { Catalog } from '../../catalog/catalog.js';
import { mapInSlices } from '../../catalog/time-slices.js';
import { cleanPathKey, withoutPatterns } from '../../openapi/path-key.js';
import { KeyedMutex } from '../../store/keyed-mutex.js';
import { serviceKey } from '../../store/keys.js';
import type { Store } from '../../store/store.js';
import { decode, encode } from './ledger.js';
import { dayMillis, keptDays } from './tally.js';

/** An operation whose calls are counted: one of the document's, or one that it had within 30 days. */
export interface KnownOperation {
  /** Such as `GET /orders/{id}`, with the path below the document's base. */
  key: string;
  method: string;
  /** The path that the service receives. */
  servicePath: string;
  /** The path as the service's own document has it, which is likely to be its framework's template too. */
  ownPath: string;
  /** `ownPath` after a context path that only the document or the service's URL has. The Java agent reports that. */
  declaredPath?: string;
  /** Where clients call it, and then where they did: a template, after its origin if it has one. */
  urls: string[];
  /** `confirmed`, or `inferred` with no rival reading. Unset if no address of it can be relied on. */
  evidence?: 'confirmed' | 'inferred';
  /** When the hub first knew it at this path of the service. */
  since: number;
  /** When the hub last learnt of another public address. Until then, a log's calls to that one matched nothing. */
  movedAt?: number;
  removedAt?: number;
  /** The other groups of its service that had it before this one. Its earlier calls were counted there. */
  formerEntries?: string[];
}

/** Each of a service's other groups, those that have gone too. */
type Siblings = [id: string, find: ReturnType<typeof finderOf<KnownOperation>>][];

/** Each path that the service's own telemetry may have for an operation. */
export const pathsAtService = ({ servicePath, ownPath, declaredPath }: KnownOperation): string[] => [
  ...new Set([servicePath, ownPath, declaredPath ?? ownPath]),
];

export const withoutSuffix = (path: string): string => path.replace(/[?#].*/s, '');

/** As the model has it. */
export const plainPathOf = ({ path }: { path: string }): string => withoutPatterns(withoutSuffix(path));

/** The names of variables are not sent, so a renamed one makes no other operation. */
export const shapeOf = (template: string): string => withoutSuffix(template).replace(/\{[^{}]*\}/g, '{}');

/** Finds an operation by either of two things that outlast a change: the shape of its key, or of its service's path. */
export function finderOf<Item extends Pick<KnownOperation, 'key' | 'servicePath'>>(
  all: readonly Item[],
): (key: string, servicePath?: string) => Item | undefined {
  const atService = (key: string, path: string): string => `${key.split(' ', 1)[0]} ${shapeOf(path)}`;
  const byKey = new Map(all.toReversed().map((each) => [shapeOf(each.key), each]));
  const byService = new Map(all.toReversed().map((each) => [atService(each.key, each.servicePath), each]));
  return (key, servicePath) =>
    (servicePath === undefined ? undefined : byService.get(atService(key, servicePath))) ??
    byKey.get(shapeOf(key));
}

const keyOf = (entry: string): string => serviceKey('traffic/operations', entry);
const mostUrls = 4;
const mostRemoved = 2000;

async function operationsIn({ plan, fetched }: AddressedDocument): Promise<KnownOperation[]> {
  const since = Date.now();
  const ownUrlPath = plan.origin ? fetched.place.sentPrefix : '';
  const ownShapes = new Set(fetched.outline.operations.map(({ path }) => shapeOf(path)));
  const all = await mapInSlices(
    [...plan.operations.entries()],
    ([index, { method, path, address }]): KnownOperation => {
      const { servicePath, origin = '', unreachable, doubt, evidence } = address;
      const { path: key, server = fetched.outline.server } = fetched.outline.operations[index]!;
      const ownPath = cleanPathKey(key).template;
      const declaredPath = (cleanBase(server.basePath) || ownUrlPath) + ownPath;
      const isFurther = declaredPath !== servicePath && !ownShapes.has(shapeOf(declaredPath));
      return {
        method,
        since,
        key: `${method} ${plainPathOf({ path })}`,
        servicePath: withoutSuffix(servicePath),
        ownPath,
        ...(isFurther && { declaredPath }),
        urls: unreachable === undefined ? [origin + plan.base + withoutSuffix(path)] : [],
        evidence: doubt ? undefined : evidence,
      };
    },
  );
  // Those that differ only in a query or a pattern are counted together.
  const byKey = new Map<string, KnownOperation>();
  for (const each of all) {
    const known = byKey.get(each.key);
    byKey.set(each.key, known ? { ...known, urls: [...new Set([...known.urls, ...each.urls])] } : each);
  }
  return [...byKey.values()];
}

function merged(
  known: readonly KnownOperation[],
  current: readonly KnownOperation[],
  siblings: Siblings,
): KnownOperation[] {
  const [find, kept, now] = [finderOf(known), new Set<KnownOperation>(), Date.now()];
  function formerEntriesOf({ key, servicePath }: KnownOperation): string[] | undefined {
    const ids = siblings.flatMap(([id, findThere]) => {
      const there = findThere(key, servicePath);
      return there && shapeOf(there.servicePath) === shapeOf(servicePath)
        ? [id, ...(there.formerEntries ?? [])]
        : [];
    });
    return ids.length > 0 ? [...new Set(ids)] : undefined;
  }
  const listed = current.map((operation) => {
    const last = find(operation.key, operation.servicePath);
    if (!last) return { ...operation, formerEntries: formerEntriesOf(operation) };
    kept.add(last);
    const shapes = new Set(operation.urls.map(shapeOf));
    const former = last.urls.filter((url) => !shapes.has(shapeOf(url))).slice(0, mostUrls - 1);
    const hasMoved = [...shapes].some((shape) => !last.urls.some((url) => shapeOf(url) === shape));
    const isSame = shapeOf(last.servicePath) === shapeOf(operation.servicePath);
    return {
      ...operation,
      urls: [...operation.urls, ...former],
      since: isSame ? last.since : operation.since,
      movedAt: hasMoved ? now : last.movedAt,
      formerEntries: last.removedAt === undefined ? last.formerEntries : formerEntriesOf(operation),
    };
  });
  const isListed = finderOf(current);
  const removed = known
    .filter(
      (each) =>
        !kept.has(each) &&
        !isListed(each.key, each.servicePath) &&
        now - (each.removedAt ?? now) < keptDays * dayMillis,
    )
    .map((each) => ({ ...each, removedAt: each.removedAt ?? now }));
  return [...listed, ...removed.slice(0, mostRemoved)];
}

/** The operations of each entry whose calls are counted. They are stored, so a removed one is still known after a restart. */
export class KnownOperations {
  readonly #held = new Map<string, { etag?: string; operations: KnownOperation[]; isStored: boolean }>();
  readonly #mutex = new KeyedMutex();

  constructor(
    private readonly store: Store,
    private readonly catalog: Pick<Catalog, 'serviceOf' | 'entries'>,
  ) {
    store.integrity.onEmptied(() => this.#held.forEach((held) => (held.isStored = false)));
  }

  /** The same list until it changes. Never rejects: without the store, they are those that this process has seen. */
  of(entry: string, document: AddressedDocument | undefined): Promise<KnownOperation[]> {
    return this.#mutex.run(entry, async () => {
      const held = this.#held.get(entry);
      const isSame = held !== undefined && (!document || held.etag === document.etag);
      if (isSame && held.isStored) return held.operations;
      const current = document && (await operationsIn(document));
      const siblings = current ? await this.#siblingsOf(entry) : [];
      const withCurrent = (known: KnownOperation[]): KnownOperation[] =>
        current ? merged(known, current, siblings) : known;
      let operations = isSame ? held.operations : withCurrent(held?.operations ?? []);
      const change = (bytes: Buffer | undefined): Buffer | undefined => {
        const stored = this.#decoded(entry, bytes);
        operations = stored ? withCurrent(stored) : operations;
        const next = encode({ operations });
        return operations.length === 0 || bytes?.equals(next) ? undefined : next;
      };
      const isStored = await this.store.update(keyOf(entry), change).then(
        () => true,
        () => false,
      );
      this.#held.set(entry, { etag: document?.etag ?? held?.etag, operations, isStored });
      return operations;
    });
  }

  /** Frees those of services that are no longer listed. */
  forgetGone(): void {
    for (const id of this.#held.keys()) if (this.catalog.serviceOf(id) === undefined) this.#held.delete(id);
  }

  delete(entry: string): Promise<void> {
    this.#held.delete(entry);
    return this.store.delete(keyOf(entry));
  }

  async #siblingsOf(entry: string): Promise<Siblings> {
    const service = this.catalog.serviceOf(entry) ?? entry;
    const held = [...this.#held.keys()].filter(
      (id) => id.startsWith(service) && this.catalog.serviceOf(id) === service,
    );
    const siblings: Siblings = [];
    for (const id of new Set([...held, ...this.catalog.entries(service).map(({ tracked }) => tracked.id)])) {
      if (id === entry) continue;
      const stored = async () => this.#decoded(id, await this.store.get(keyOf(id)).catch(() => undefined));
      siblings.push([id, finderOf(this.#held.get(id)?.operations ?? (await stored()) ?? [])]);
    }
    return siblings;
  }

  #decoded(entry: string, bytes: Buffer | undefined): KnownOperation[] | undefined {
    return decode<{ operations: KnownOperation[] }>(this.store, keyOf(entry), bytes, (value) =>
      value.operations.every(({ urls }) => Array.isArray(urls)),
    ).operations;
  }
}
