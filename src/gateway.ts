import { Assembly, type GatewayOptions } from './assembly.js';
import { createCatalog, type Catalog } from './catalog/catalog.js';
import { createHistory, type History } from './catalog/history/history.js';
import type { Health } from './config/health.js';
import type { LoadedConfig } from './config/live-config.js';
import type { RouteDefinition } from './config/route-definition.js';
import type { Settings } from './config/settings.js';
import { createActuator } from './hub/actuator/actuator.js';
import { createHub } from './hub/hub.js';
import { openApiRoutes, type ApiRoutes } from './routing/api-routes.js';
import { FrontDoor } from './server/front-door.js';
import { Listener } from './server/listener.js';
import { settingsNeedingRestart } from './server/restart-settings.js';
import { openStore } from './store/open-store.js';
import type { Store } from './store/store.js';
import { createObserver } from './telemetry/observer.js';

/** A gateway whose configuration has been read and checked. */
export interface Gateway {
  /** The routes in use now, in matching order. */
  readonly routes: readonly RouteDefinition[];
  /** Starts to serve, and gives the URL at which this machine reaches it, without the base path. */
  listen(): Promise<string>;
  /** Leaves the registry, stops accepting, and lets requests finish within `gatefold.shutdown-timeout`. */
  close(): Promise<void>;
}

/**
 * Reads the configuration and puts a gateway together. Rejects with a `ConfigError` that lists every fault.
 *
 * @example
 * const gateway = await createGateway({ files: ['application.yml'] });
 * console.log(await gateway.listen());
 */
export async function createGateway(options: GatewayOptions = {}): Promise<Gateway> {
  return wireGateway(await openSoundAssembly(options));
}

/** Refuses a configuration with errors, and logs the warnings of one without, unless `quiet`. */
export async function openSoundAssembly(options: GatewayOptions, { quiet = false } = {}): Promise<Assembly> {
  const assembly = await Assembly.open(options);
  try {
    assembly.accept(assembly.config.current, { quiet });
    return assembly;
  } catch (error) {
    await assembly.close();
    throw error;
  }
}

export async function wireGateway(assembly: Assembly): Promise<Gateway> {
  const { config, redis, logger } = assembly;
  const store = await openStore(config.current.settings, redis, logger);
  return new WiredGateway(assembly, store, await openApiRoutes({ store, logger }));
}

class WiredGateway implements Gateway {
  readonly #catalog: Catalog;
  readonly #history: History;
  readonly #listener: Listener;
  #config: LoadedConfig;
  #isReady = false;
  #closed: Promise<void> | undefined;

  constructor(
    private readonly assembly: Assembly,
    private readonly store: Store,
    private readonly apiRoutes: ApiRoutes,
  ) {
    const { config, traffic, discovery, logger } = assembly;
    this.#config = config.current;
    const settings = (): Settings => this.#config.settings;
    const catalog = (this.#catalog = createCatalog({ settings, discovery, store, logger }));
    const history = (this.#history = createHistory({ settings, catalog, store, logger }));
    const observer = createObserver(settings(), logger);
    assembly.isDocumentUrl = (path, query) => catalog.isDocumentUrl(path, query);

    const actuator = createActuator({
      settings,
      traffic,
      config,
      apiRoutes,
      observer,
      logger,
      health: () => this.#health(),
      isReady: () => this.#isReady,
      checkRoutes: (routes) => assembly.plan(this.#config, routes, new Map()).runtimeProblems,
    });
    const door = new FrontDoor({
      traffic,
      observer,
      endpoints: [actuator, createHub({ settings, traffic, catalog, history, logger })],
      homePage: () => (settings().docs.enabled ? 'doc.html' : undefined),
    });
    this.#listener = new Listener(settings(), (request, response) => door.handle(request, response));

    this.#swapRules();
    discovery.onChange(() => this.#swapRules());
    apiRoutes.onChange(() => this.#swapRules());
  }

  get routes(): readonly RouteDefinition[] {
    return this.assembly.traffic.table.routes.map(({ definition }) => definition);
  }

  async listen(): Promise<string> {
    const { config, discovery, logger } = this.assembly;
    await discovery.start();
    const url = await this.#listener.listen(this.#config.properties.originOf('server.port'));
    discovery.register({ port: this.#listener.port, secure: url.protocol === 'https:' });
    this.#catalog.start();
    await config.watch((next) => Promise.resolve(this.#reload(next)), logger);
    this.#isReady = true;
    return url.origin;
  }

  close(): Promise<void> {
    return (this.#closed ??= this.#shutDown());
  }

  #swapRules(): void {
    const plan = this.assembly.plan(this.#config, this.apiRoutes.live);
    this.assembly.log('runtime', plan.runtimeProblems);
    plan.apply();
    this.#catalog.update(plan.rules.table);
  }

  #reload(next: LoadedConfig): void {
    this.assembly.accept(next);
    const unapplied = settingsNeedingRestart(this.#config.settings, next.settings);
    if (unapplied.length > 0)
      this.assembly.logger.warn(`A change to ${unapplied.join(', ')} applies at the next start`);
    this.#config = next;
    this.assembly.discovery.update(next.settings);
    this.#swapRules();
  }

  #health(): Record<string, Health> {
    const { config, discovery } = this.assembly;
    const redis = this.assembly.redis.health();
    return {
      config: config.health(),
      store: this.store.health(),
      ...(redis && { redis }),
      ...discovery.health(),
    };
  }

  async #shutDown(): Promise<void> {
    this.#isReady = false;
    await Promise.all([
      this.assembly.discovery.leave(),
      this.#listener.drain(this.#config.settings.shutdownTimeout),
    ]);
    this.apiRoutes.close();
    await Promise.all([this.#history.close(), this.#catalog.close()]);
    await this.assembly.close();
  }
}
