import type { Logger } from 'pino';
import type { RouteDefinition } from '../../config/route-definition.js';
import { pause, repeat } from '../../net/repeat.js';
import { HeldEntry, type EntryKind } from '../../store/held-entry.js';
import type { Store } from '../../store/store.js';

/** As in Spring, an edit is saved at once but carries traffic only after a refresh. */
interface StoredRoutes {
  version: typeof formatVersion;
  saved: RouteDefinition[];
  live: RouteDefinition[];
  /** Counts the edits, so that an entry which has gone back to an earlier state is known. */
  revision: number;
  /** When the entry was first written, in milliseconds since 1970. A later time means that it was begun anew. */
  begunAt: number;
}

const formatVersion = 1;
/** How soon other workers and replicas follow a refresh. */
const pollInterval = 500;

/** Never rejects: while the store is down, the last known routes stay and it is asked again. */
export async function openApiRoutes({ store, logger }: { store: Store; logger: Logger }): Promise<ApiRoutes> {
  const routes = new ApiRoutes(store, logger);
  await routes.start();
  return routes;
}

/** The routes that were added through `/actuator/gateway`. */
export class ApiRoutes {
  live: RouteDefinition[] = [];
  readonly #listeners: (() => void)[] = [];
  #lastRead: Promise<unknown> = Promise.resolve();
  readonly #closer = new AbortController();
  readonly #stored: HeldEntry<StoredRoutes>;

  constructor(
    store: Store,
    private readonly logger: Logger,
  ) {
    this.#stored = new HeldEntry(store, 'api-routes', storedRoutes);
  }

  /** A start counts as a refresh, as it does in Spring. */
  async start(): Promise<void> {
    // A store that fails is logged by the first poll.
    await this.publish().catch(() => {});
    const { signal } = this.#closer;
    void repeat({
      activity: 'Reading the routes that were added through the API',
      run: () => this.#follow(),
      wait: () => pause(pollInterval, signal),
      maxBackoff: pollInterval,
      logger: this.logger,
      signal,
    });
  }

  onChange(listener: () => void): void {
    this.#listeners.push(listener);
  }

  async saved(): Promise<RouteDefinition[]> {
    return (await this.#stored.get()).saved;
  }

  /** Adds routes, or replaces those of the same id in their place. */
  async save(routes: RouteDefinition[]): Promise<void> {
    await this.#update((stored) => ({ ...stored, saved: joined(stored.saved, routes) }));
  }

  /** Says whether there was such a route. */
  async delete(id: string): Promise<boolean> {
    let wasThere = false;
    await this.#update((stored) => {
      const saved = stored.saved.filter((route) => route.id !== id);
      wasThere = saved.length < stored.saved.length;
      return wasThere ? { ...stored, saved } : undefined;
    });
    return wasThere;
  }

  /** Makes the saved routes the live ones: here at once, elsewhere at the next poll. */
  async publish(): Promise<void> {
    const { saved, live } = await this.#stored.get();
    if (!isSame(saved, live)) await this.#update((stored) => ({ ...stored, live: stored.saved }));
    await this.#follow();
  }

  async close(): Promise<void> {
    this.#closer.abort();
    // A last read writes back what the store has lost since the last poll. A store that fails says so itself.
    if (this.#stored.held.revision > 0 || this.live.length > 0) await this.#stored.get().catch(() => {});
  }

  async #update(change: (stored: StoredRoutes) => StoredRoutes | undefined): Promise<void> {
    await this.#stored.update((stored) => {
      const changed = change(stored);
      const begunAt = stored === storedRoutes.empty ? Date.now() : stored.begunAt;
      return changed && { ...changed, begunAt, revision: stored.revision + 1 };
    });
  }

  /** Reads take turns, so that a slow poll cannot put old routes back. */
  #follow(): Promise<void> {
    const read = this.#lastRead.then(async () => {
      const { live } = await this.#stored.get();
      if (this.#closer.signal.aborted || isSame(live, this.live)) return;
      this.live = live;
      for (const listener of this.#listeners) listener();
    });
    this.#lastRead = read.catch(() => undefined);
    return read;
  }
}

const isSame = (a: RouteDefinition[], b: RouteDefinition[]): boolean =>
  JSON.stringify(a) === JSON.stringify(b);

/** Of two routes with one id, the later one counts, in the earlier one's place. */
const joined = (earlier: RouteDefinition[], later: RouteDefinition[]): RouteDefinition[] => [
  ...new Map([...earlier, ...later].map((route) => [route.id, route])).values(),
];

const isRouteList = (routes: unknown): boolean =>
  Array.isArray(routes) &&
  routes.every(
    (route: Partial<RouteDefinition> | null) =>
      typeof route?.id === 'string' && Array.isArray(route.predicates) && Array.isArray(route.filters),
  );

const storedRoutes: EntryKind<StoredRoutes> = {
  empty: { version: formatVersion, saved: [], live: [], revision: 0, begunAt: 0 },
  read(json) {
    const stored = json as StoredRoutes;
    if (stored.version > formatVersion) return 'newer';
    return stored.version === formatVersion && isRouteList(stored.saved) && isRouteList(stored.live)
      ? stored
      : 'damaged';
  },
  mend(stored, held) {
    if (stored.begunAt === held.begunAt) return stored.revision < held.revision ? held : undefined;
    if (stored.begunAt < held.begunAt) return undefined;
    // A replica that started on the emptied store has saved routes of its own since.
    const [saved, live] = [joined(held.saved, stored.saved), joined(held.live, stored.live)];
    return { ...held, saved, live, revision: held.revision + 1 };
  },
};
