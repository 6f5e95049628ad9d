import type { Logger } from 'pino';
import type { Health } from '../../config/health.js';
import { messageOf, type Problem } from '../../config/problem.js';
import { pause } from '../../config/remote/repeat.js';
import type { Settings } from '../../config/settings.js';
import type { Store } from '../../store/store.js';
import type { GatewayClient } from './gateway-client.js';
import { isMiss, nothingFound, RouteSources } from './route-sources.js';
import type { GatewayRoutes, HubModeSettings, Miss } from './route-sources.js';

const storeKey = 'hub-routes';
const formatVersion = 1;

interface Following {
  settings: () => Settings;
  store: Pick<Store, 'get' | 'set' | 'integrity'>;
  onChange: () => void;
}

const needsRoutes = (settings: Settings): settings is HubModeSettings =>
  settings.hub !== undefined && settings.routes.length === 0 && !settings.discovery.locator;

/** In hub mode, learns from the gateway which routes it has, unless the configuration says. */
export class RouteFinder {
  readonly #sources: RouteSources;
  readonly #closer = new AbortController();
  #last: (GatewayRoutes & { gateway: string }) | undefined;
  #misses: Miss[] = [];
  /** Start-up names the first source itself. */
  #isStarting = true;

  constructor(
    client: GatewayClient,
    private readonly logger: Logger,
  ) {
    this.#sources = new RouteSources(client);
  }

  /** The last routes that were read, which stay while the gateway is down. */
  found(settings: Settings): GatewayRoutes | undefined {
    return needsRoutes(settings) && this.#last?.gateway === settings.hub.gateway ? this.#last : undefined;
  }

  /** Why the last reading gave nothing, if that leaves the hub empty or out of date. */
  problem(settings: Settings): Problem | undefined {
    if (!needsRoutes(settings) || this.#misses.length === 0) return undefined;
    const source = this.found(settings)?.source;
    if (source !== undefined) {
      const { reason } = this.#misses.find((miss) => miss.source === source) ?? this.#misses[0]!;
      const message = `${source} cannot be read (${reason}), so the routes that it last gave stay.`;
      return { severity: 'warning', code: 'gateway-not-read', message };
    }
    const isElsewhere = Object.values(settings.docs.services).some(({ url, file }) => url ?? file);
    if (Object.keys(settings.hub.prefixes).length > 0) return undefined;
    const message = nothingFound(settings.hub.gateway, this.#misses);
    return { severity: isElsewhere ? 'warning' : 'error', code: 'no-services', message };
  }

  /** The problem names internal addresses, so it goes only to the log. */
  health(settings: Settings): Health {
    if (!this.problem(settings)) return { status: 'UP' };
    return { status: 'DOWN', details: { routes: "The gateway's routes cannot be read. The log says why." } };
  }

  /** Never rejects. */
  async read(settings: Settings): Promise<void> {
    if (!needsRoutes(settings)) return;
    const { gateway } = settings.hub;
    const inUse = this.found(settings)?.source;
    const misses: Miss[] = [];
    for await (const reading of this.#sources.read(settings)) {
      if (!isMiss(reading)) {
        this.#last = { ...reading, gateway };
        this.#misses = [];
        return;
      }
      misses.push(reading);
      // Another source would give the services other ids, and so other links and another history.
      if (reading.source === inUse && reading.kind === 'down') break;
    }
    if (misses.some(({ source, kind }) => source === inUse && kind === 'empty')) this.#last = undefined;
    this.#misses = misses;
  }

  /** Reads until `close`. Resolves after the first reading, unless the gateway hangs. */
  async follow(following: Following): Promise<void> {
    const { settings, store, onChange } = following;
    if (!settings().hub) return;
    await this.#restore(store);
    store.integrity.onEmptied(() => this.#last && void this.#save(store));
    if (this.#last) onChange();
    const first = this.#update(following);
    void first.then(async () => {
      const { signal } = this.#closer;
      while (!signal.aborted) {
        await pause(this.#interval(settings()), signal);
        if (!signal.aborted) await this.#update(following);
      }
    });
    await Promise.race([first, pause(settings().docs.timeout + 1000, this.#closer.signal)]);
    this.#isStarting = false;
  }

  close(): void {
    this.#closer.abort();
  }

  #interval(settings: Settings): number {
    // Such as nginx, which will never have a list, and logs each 404.
    const hasNoList = !this.found(settings) && !this.problem(settings);
    return Math.min(settings.docs.refreshInterval || Infinity, hasNoList ? 60_000 : 10_000);
  }

  async #update({ settings, store, onChange }: Following): Promise<void> {
    const [before, earlierProblem] = [this.#last, this.problem(settings())];
    await this.read(settings());
    if (this.#closer.signal.aborted) return;
    const problem = this.problem(settings());
    const source = this.found(settings())?.source;
    if (problem) {
      if (problem.code !== earlierProblem?.code) this.logger.warn({ code: problem.code }, problem.message);
    } else if (source && !this.#isStarting && (earlierProblem || source !== before?.source)) {
      this.logger.info(`The gateway's routes are read from ${source}`);
    }
    if (JSON.stringify(this.#last) === JSON.stringify(before)) return;
    onChange();
    await this.#save(store);
  }

  async #save(store: Following['store']): Promise<void> {
    await store
      .set(storeKey, Buffer.from(JSON.stringify({ version: formatVersion, found: this.#last })))
      .catch((error) => this.logger.warn(`The gateway's routes cannot be stored: ${messageOf(error)}`));
  }

  /** With the stored routes, a hub that starts while the gateway is down still shows the stored documents. */
  async #restore(store: Following['store']): Promise<void> {
    try {
      const text = (await store.get(storeKey))?.toString() ?? '{}';
      const { version, found } = JSON.parse(text) as {
        version?: number;
        found?: GatewayRoutes & { gateway: string };
      };
      if (version === formatVersion) this.#last = found;
    } catch (error) {
      this.logger.warn(`The stored routes of the gateway cannot be read: ${messageOf(error)}`);
    }
  }
}
