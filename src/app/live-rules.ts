import type { Health } from '../config/health.js';
import type { LoadedConfig } from '../config/live-config.js';
import { ConfigError } from '../config/problem.js';
import { hasLogin } from '../config/settings/docs.js';
import { messageOf } from '../core/errors.js';
import { settingsNeedingRestart } from '../gateway/listener/restart-settings.js';
import type { ApiRoutes } from '../gateway/routing/api-routes.js';
import type { Store } from '../store/store.js';
import type { Router } from './router.js';

/** A refused rebuild is tried again, because the change that caused it is not announced twice. */
const retryPause = 2000;

/** Keeps the rules in step with every source of routes: files, registries, the route API and the team's gateway. */
export class LiveRules {
  /** `config.current` changes only after a reload has been applied, and a registry may speak in between. */
  #config: LoadedConfig;
  #refusal: string | undefined;
  #retry: NodeJS.Timeout | undefined;
  #isClosed = false;

  /** Throws a `ConfigError` if the first rules cannot be built. */
  constructor(
    private readonly router: Router,
    private readonly apiRoutes: ApiRoutes,
    private readonly onSwap: () => void,
  ) {
    this.#config = router.config.current;
    this.#swap(this.#config);
    router.discovery.onChange(() => this.#rebuild());
    apiRoutes.onChange(() => this.#rebuild());
  }

  /** Resolves when the registries and the team's gateway have had their chance to answer. */
  async readSources(store: Store): Promise<void> {
    const { discovery, routeFinder } = this.router;
    const settings = () => this.#config.settings;
    await Promise.all([
      discovery.start(),
      routeFinder.follow({ settings, store, onChange: () => this.#rebuild() }),
    ]);
  }

  watchConfig(): Promise<void> {
    const { config, logger } = this.router;
    return config.watch((next) => Promise.resolve(this.#reload(next)), logger);
  }

  /** Nothing, for a gateway whose rules are up to date. */
  health(): Health | undefined {
    const { settings } = this.#config;
    if (this.#refusal === undefined) return settings.hub && this.router.routeFinder.health(settings);
    return { status: 'DOWN', details: { routes: 'A change of routes is not in use. The log says why.' } };
  }

  /** A gateway that keeps saying it has no services is unhealthy, but its services have left. */
  get isListWhole(): boolean {
    return (
      this.health()?.status !== 'DOWN' || (this.#refusal === undefined && this.router.routeFinder.isAnswering)
    );
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#retry);
  }

  #swap(config: LoadedConfig): void {
    const { router } = this;
    router.log('runtime', router.swap(config, this.apiRoutes.live));
    if (this.#refusal !== undefined)
      router.logger.info('The routes could be rebuilt, and are up to date again');
    this.#config = config;
    this.#refusal = undefined;
    this.onSwap();
  }

  #rebuild(): void {
    clearTimeout(this.#retry);
    if (this.#isClosed) return;
    try {
      this.#swap(this.#config);
    } catch (error) {
      const refusal = messageOf(error);
      if (refusal !== this.#refusal) {
        this.router.logger.error(`The routes could not be rebuilt, and the last good ones stay:\n${refusal}`);
      }
      this.#refusal = refusal;
      this.#retry = setTimeout(() => this.#rebuild(), retryPause).unref();
    }
  }

  #reload(next: LoadedConfig): void {
    const { router } = this;
    const before = this.#config.settings;
    if (Boolean(before.hub) !== Boolean(next.settings.hub)) {
      const message = 'gatefold.hub turns a gateway into a hub, so adding or removing it takes a restart.';
      throw new ConfigError([{ severity: 'error', code: 'needs-restart', message }]);
    }
    if (before.hub && hasLogin(before.docs) && next.settings.server.isLoopbackByDefault) {
      const message = 'With no login a hub listens on loopback only, so removing its login takes a restart.';
      throw new ConfigError([{ severity: 'error', code: 'needs-restart', message }]);
    }
    router.accept(next);
    this.#swap(next);
    const unapplied = settingsNeedingRestart(before, next.settings);
    if (unapplied.length > 0)
      router.logger.warn(`A change to ${unapplied.join(', ')} applies at the next start`);
    router.discovery.update(next.settings);
  }
}
