import type { Logger } from 'pino';
import { messageOf } from '../config/problem.js';
import type { RouteDefinition } from '../config/route-definition.js';
import type { Store } from '../store/store.js';

/** As in Spring, an edit is saved at once but carries traffic only after a refresh. */
interface StoredRoutes {
  version: typeof formatVersion;
  saved: RouteDefinition[];
  live: RouteDefinition[];
}

const formatVersion = 1;
const storeKey = 'api-routes';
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
  #lastFault: string | undefined;
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(
    private readonly store: Store,
    private readonly logger: Logger,
  ) {}

  /** A start counts as a refresh, as it does in Spring. */
  async start(): Promise<void> {
    await this.publish().catch((error) => this.#report(error));
    this.#pollLater();
  }

  onChange(listener: () => void): void {
    this.#listeners.push(listener);
  }

  async saved(): Promise<RouteDefinition[]> {
    return parse(await this.store.get(storeKey)).saved;
  }

  /** Adds routes, or replaces those of the same id in their place. */
  async save(routes: RouteDefinition[]): Promise<void> {
    await this.#update((stored) => {
      const byId = new Map([...stored.saved, ...routes].map((route) => [route.id, route]));
      return { ...stored, saved: [...byId.values()] };
    });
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
    const { saved, live } = parse(await this.store.get(storeKey));
    if (!isSame(saved, live)) await this.#update((stored) => ({ ...stored, live: stored.saved }));
    await this.#follow();
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
  }

  #update(change: (stored: StoredRoutes) => StoredRoutes | undefined): Promise<void> {
    return this.store.update(storeKey, (bytes) => {
      const changed = change(parse(bytes));
      return changed && Buffer.from(JSON.stringify(changed));
    });
  }

  /** Reads take turns, so that a slow poll cannot put old routes back. */
  #follow(): Promise<void> {
    const read = this.#lastRead.then(async () => {
      const { live } = parse(await this.store.get(storeKey));
      this.#lastFault = undefined;
      if (this.#isClosed || isSame(live, this.live)) return;
      this.live = live;
      for (const listener of this.#listeners) listener();
    });
    this.#lastRead = read.catch(() => undefined);
    return read;
  }

  #pollLater(): void {
    if (this.#isClosed) return;
    this.#timer = setTimeout(() => {
      void this.#follow()
        .catch((error) => this.#report(error))
        .finally(() => this.#pollLater());
    }, pollInterval).unref();
  }

  #report(error: unknown): void {
    const fault = messageOf(error);
    if (fault === this.#lastFault || this.#isClosed) return;
    this.#lastFault = fault;
    this.logger.warn(`Routes added through the API cannot be read, so the last known ones stay: ${fault}`);
  }
}

const isSame = (a: RouteDefinition[], b: RouteDefinition[]): boolean =>
  JSON.stringify(a) === JSON.stringify(b);

function parse(bytes: Buffer | undefined): StoredRoutes {
  if (!bytes) return { version: formatVersion, saved: [], live: [] };
  let stored: Partial<StoredRoutes> | null = null;
  try {
    stored = JSON.parse(bytes.toString()) as Partial<StoredRoutes> | null;
  } catch {
    // The parser's message would quote the routes, secrets and all.
  }
  if (stored?.version === formatVersion) return stored as StoredRoutes;
  throw new Error(
    `the stored "${storeKey}" entry is damaged or from a newer Gatefold; upgrade, or remove it`,
  );
}
