import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { javaRegex } from '../../config/java-regex.js';
import type { LoadedConfig } from '../../config/live-config.js';
import { reportTo, type Problem } from '../../config/problem.js';
import type { Properties } from '../../config/properties.js';
import type { RouteDefinition } from '../../config/route-definition.js';
import { gatewayProperties, isGatewayEnabled } from '../../config/settings/routes.js';
import { messageOf } from '../../core/errors.js';
import type { Discovery } from '../discovery/discovery.js';
import { GatewayError } from '../proxy/gateway-error.js';
import type { Upstreams } from '../proxy/upstreams.js';
import { chain } from './chain.js';
import { Cors } from './cors.js';
import { Destinations } from './destinations.js';
import type { GlobalFilter, Next } from './filter.js';
import type { Extensions } from './plugins/extensions.js';
import { jwtFilter } from './security/jwt-filter.js';
import { anyRoute, TableBuilder } from './table-builder.js';
import { parseTarget } from './target.js';
import type { Rules, Traffic } from './traffic.js';

export interface RouteSources {
  config: LoadedConfig;
  globalFilters: readonly GlobalFilter[];
  /** Made by the discovery locator. */
  located: readonly RouteDefinition[];
  /** Added through the admin API. */
  stored: readonly RouteDefinition[];
}

export interface RulesPlan {
  rules: Rules;
  /** Of the configuration and the plugins. An error among them means that the plan must not be used. */
  problems: Problem[];
  /** Of located and stored routes, which no edit to a file can mend, so they never hold up the rest. */
  runtimeProblems: Problem[];
  /** Puts the rules to use. */
  apply(): void;
}

interface Parts {
  traffic: Traffic;
  upstreams: Upstreams;
  discovery: Discovery;
  extensions: Extensions;
  logger: Logger;
  redis: () => Promise<Redis>;
  /** Asked for each request to a cached route, so it must be cheap. */
  apiKeyHeaders: () => readonly string[];
}

function remember<State>(states: Map<string, unknown>, key: string, create: () => State): State {
  if (!states.has(key)) states.set(key, create());
  return states.get(key) as State;
}

function compileTrustedProxies(
  source: string | undefined,
  gateway: Properties,
  problems: Problem[],
): RegExp | undefined {
  const report = reportTo(problems, gateway.originOf('trusted-proxies'), 'trusted-proxies');
  try {
    return source ? javaRegex(source, { whole: true, warn: report.warn }) : undefined;
  } catch (error) {
    return report.error('invalid-value', `${messageOf(error)}.`);
  }
}

/** As in Spring, a caller without a token does not learn which paths have a route. The root may lead to the portal. */
function notFoundBehind(jwt: GlobalFilter, basePath: string): Next {
  const notFound: Next = () => Promise.reject(new GatewayError(404, 'No route matches this request'));
  const guarded = chain([{ ...jwt, isGlobal: true }], notFound);
  return (exchange) => ([basePath, `${basePath}/`].includes(exchange.path) ? notFound : guarded)(exchange);
}

/** Builds the next rules beside those in use, carrying over the state of breakers, caches and balancers. */
export class RulesPlanner {
  #kept = new Map<string, unknown>();

  constructor(private readonly parts: Parts) {}

  plan({ config: { settings, properties }, globalFilters, located, stored }: RouteSources): RulesPlan {
    const { traffic, upstreams, discovery, extensions, logger, redis, apiKeyHeaders } = this.parts;
    const problems: Problem[] = [];
    const runtimeProblems: Problem[] = [];
    const previous = this.#kept;
    const kept = new Map<string, unknown>();
    const shared = new Map<string, unknown>();
    const context = {
      settings,
      logger,
      properties,
      gateway: gatewayProperties(properties),
      keyResolvers: extensions.keyResolvers,
      redis,
      apiKeyHeaders,
      instances: (service: string) => discovery.instances(service),
      destination(uri: string): Next | undefined {
        const route = { ...anyRoute, uri };
        const target = parseTarget(route, settings, []);
        const isRemote = target?.kind === 'fixed' || target?.kind === 'service';
        return isRemote ? destinations.for(route, target, undefined, []) : undefined;
      },
      forward: traffic.forward.bind(traffic),
      keep: <State>(key: string, create: () => State) =>
        remember(kept, key, () => (previous.get(key) as State | undefined) ?? create()),
      share: <State>(key: string, create: () => State) => remember(shared, key, create),
    };

    const destinations: Destinations = new Destinations(upstreams, discovery, context);
    const atRuntime = new Set([...located, ...stored]);
    // Among equal orders, this is the sequence in which Spring asks its own sources.
    const all = [...extensions.routes, ...located, ...settings.routes, ...stored];
    // A handler stands for a controller, which Spring keeps when its gateway is switched off.
    const definitions = isGatewayEnabled(properties)
      ? all
      : all.filter((route) => extensions.handlers.has(route));
    const jwt = jwtFilter(context, problems);
    const filters = jwt ? [jwt, ...globalFilters] : globalFilters;
    const table = new TableBuilder(context, destinations, extensions, filters).build(
      definitions,
      (found, route) => (route && atRuntime.has(route) ? runtimeProblems : problems).push(...found),
    );

    const rules: Rules = {
      accessRules: settings.security?.rules ?? [],
      table,
      settings: settings.traffic,
      cors: new Cors(settings.traffic, table.routes, problems, context.gateway.originOf('globalcors')),
      trustedProxies: compileTrustedProxies(settings.traffic.trustedProxies, context.gateway, problems),
      basePath: settings.server.basePath,
      unrouted: jwt && notFoundBehind(jwt, settings.server.basePath),
    };
    const apply = (): void => {
      traffic.rules = rules;
      this.#kept = kept;
    };
    return { rules, problems, runtimeProblems, apply };
  }
}
