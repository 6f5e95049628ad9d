import type { DestinationStream, Logger } from 'pino';
import { openConfig, type ConfigOptions, type LiveConfig, type LoadedConfig } from './config/live-config.js';
import { ConfigError, formatProblem, isError, type Problem } from './config/problem.js';
import type { RouteDefinition } from './config/route-definition.js';
import { createDiscovery, type Discovery } from './discovery/discovery.js';
import { checkInstanceSources } from './discovery/instance-sources.js';
import type { Services } from './discovery/instance.js';
import { locatorRoutes } from './discovery/locator.js';
import { isHubPath } from './catalog/hub-paths.js';
import { isActuatorPath } from './hub/actuator/actuator.js';
import { docsFilters } from './hub/docs-guard.js';
import { Upstreams } from './proxy/upstreams.js';
import { loadExtensions, type Extensions } from './routing/plugins/extensions.js';
import type { Plugin } from './routing/plugins/plugin.js';
import { RulesPlanner, type RulesPlan } from './routing/rules-planner.js';
import { reviewTable } from './routing/table-review.js';
import { tokenFilter } from './routing/token-filter.js';
import { Traffic } from './routing/traffic.js';
import { createRedisConnection, type RedisConnection } from './store/redis-connection.js';
import { createLogger } from './telemetry/logger.js';

export interface GatewayOptions extends ConfigOptions {
  /** Run after those that `gatefold.plugins` names. */
  plugins?: readonly Plugin[];
  /** Gets each log entry as a line of JSON. Standard output unless given. */
  log?: DestinationStream;
}

/** Stands in for whatever a registry will list, so that the locator's filters are checked before it lists any. */
const anyService: Services = new Map([
  ['service', [{ serviceId: 'service', host: 'localhost', port: 80, secure: false, metadata: {} }]],
]);

/** The routing half of a gateway, put together but not started. `check` and `explain` need no more. */
export class Assembly {
  readonly traffic: Traffic;
  readonly upstreams = new Upstreams();
  readonly discovery: Discovery;
  readonly redis: RedisConnection;
  /** Which requests the token filter lets pass, given a path without the base path. */
  isDocumentUrl: (path: string, query: string) => boolean = () => false;
  readonly #planner: RulesPlanner;
  readonly #logged = { config: new Set<string>(), runtime: new Set<string>() };

  private constructor(
    readonly config: LiveConfig,
    readonly logger: Logger,
    readonly extensions: Extensions,
    private readonly pluginProblems: readonly Problem[],
  ) {
    const { settings } = config.current;
    this.traffic = new Traffic(logger);
    this.discovery = createDiscovery({ settings, logger });
    this.redis = createRedisConnection(settings.redis, logger);
    const { traffic, upstreams, discovery } = this;
    this.#planner = new RulesPlanner({
      traffic,
      upstreams,
      discovery,
      extensions,
      logger,
      redis: () => this.redis.client(),
    });
  }

  static async open(options: GatewayOptions): Promise<Assembly> {
    const config = await openConfig(options);
    const logger = createLogger(config.current.settings.log, options.log);
    const problems: Problem[] = [];
    try {
      return new Assembly(
        config,
        logger,
        await loadExtensions(config.current, options, logger, problems),
        problems,
      );
    } catch (error) {
      await config.close();
      throw error;
    }
  }

  /** Builds rules from a configuration, the services known now, and routes from the admin API. */
  plan(
    config: LoadedConfig,
    stored: readonly RouteDefinition[] = [],
    services = this.discovery.services,
  ): RulesPlan {
    const { settings } = config;
    const problems: Problem[] = [];
    const locatorProblems: Problem[] = [];
    const token = tokenFilter({
      settings,
      problems,
      redis: () => this.redis.client(),
      isExempt: ({ originalPath, query }) =>
        this.isDocumentUrl(originalPath.slice(settings.server.basePath.length), query),
    });
    const globalFilters = [...docsFilters(settings, problems), ...(token ? [token] : [])];
    const located = locatorRoutes(settings, services, locatorProblems);
    const plan = this.#planner.plan({ config, globalFilters, located, stored });
    plan.problems.push(...problems);
    plan.runtimeProblems.push(...locatorProblems);
    return plan;
  }

  /** Every problem of a configuration, without contacting anything. */
  review(config: LoadedConfig): Problem[] {
    const plan = this.plan(config, [], anyService);
    const problems = [...config.problems, ...this.pluginProblems, ...plan.problems, ...plan.runtimeProblems];
    checkInstanceSources(config.settings, problems);
    problems.push(...reviewTable(plan.rules, (path) => this.isOwnPath(path, config)));
    const hasRoutes = this.extensions.routes.length > 0;
    const unique = new Map(problems.map((problem) => [JSON.stringify(problem), problem]));
    return [...unique.values()].filter(({ code }) => code !== 'no-routes' || !hasRoutes);
  }

  /** Throws a `ConfigError` for a configuration with errors, and logs the warnings of one without. */
  accept(config: LoadedConfig, { quiet = false } = {}): void {
    const problems = this.review(config);
    if (problems.some(isError)) throw new ConfigError(problems);
    if (!quiet) this.log('config', problems);
  }

  /** Logs those problems that the last report of the same kind did not have. */
  log(kind: 'config' | 'runtime', problems: readonly Problem[]): void {
    for (const problem of problems.filter(({ message }) => !this.#logged[kind].has(message))) {
      this.logger[isError(problem) ? 'error' : 'warn']({ code: problem.code }, formatProblem(problem));
    }
    this.#logged[kind] = new Set(problems.map(({ message }) => message));
  }

  /** Whether the gateway answers a path, given without the base path, whatever the routes say. */
  isOwnPath(path: string, { settings }: LoadedConfig = this.config.current): boolean {
    return (settings.docs.enabled && isHubPath(path)) || isActuatorPath(path, settings.management);
  }

  async close(): Promise<void> {
    await Promise.all([this.config.close(), this.discovery.close(), this.upstreams.close()]);
    await this.redis.close();
  }
}
