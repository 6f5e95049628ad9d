import { isError, prefixed, reportTo, type Problem } from '../../config/problem.js';
import {
  defineRoute,
  type ComponentDefinition,
  type RouteDefinition,
} from '../../config/route-definition.js';
import { GatewayError } from '../proxy/gateway-error.js';
import { chain } from './chain.js';
import { describeComponent } from './component-arguments.js';
import { ComponentRegistry, type RouteContext } from './component-registry.js';
import type { Destinations } from './destinations.js';
import type { Filter, GlobalFilter } from './filter.js';
import { builtInFilters, javaOnlyFilters } from './filters/registry.js';
import type { Extensions } from './plugins/extensions.js';
import type { Predicate } from './predicate.js';
import { builtInPredicates, javaOnlyPredicates } from './predicates/registry.js';
import type { Route, RouteFilter, RoutePredicate } from './route.js';
import { RouteTable } from './route-table.js';
import { parseTarget } from './target.js';

/** Stands in where there is no route, as while the default filters are checked. */
export const anyRoute = defineRoute({ id: 'default-filters', uri: 'no://op' });

const refuse = (): Promise<never> =>
  Promise.reject(new GatewayError(503, "This route is faulty; the gateway's log says why"));

/** Turns definitions into a route table, and reports every fault in one go. */
export class TableBuilder {
  readonly #predicates: ComponentRegistry<Predicate>;
  readonly #filters: ComponentRegistry<Filter>;
  readonly #globalFilters: RouteFilter[];

  constructor(
    private readonly context: Omit<RouteContext, 'route'>,
    private readonly destinations: Destinations,
    private readonly extensions: Extensions,
    globalFilters: readonly GlobalFilter[],
  ) {
    const predicates = [...builtInPredicates, ...extensions.predicates];
    this.#predicates = new ComponentRegistry('predicate', predicates, javaOnlyPredicates);
    this.#filters = new ComponentRegistry(
      'filter',
      [...builtInFilters, ...extensions.filters],
      javaOnlyFilters,
    );
    this.#globalFilters = [...globalFilters, ...extensions.globalFilters].map((filter) =>
      placed(filter, { name: filter.name, args: {} }, 0, true),
    );
  }

  /**
   * `report` gets each route's problems, and is called without a route for the default filters'.
   * A route with a faulty filter or predicate stays in the table and answers 503, so that its requests do not
   * fall through to a later route that lacks its checks.
   */
  build(
    definitions: readonly RouteDefinition[],
    report: (problems: Problem[], route?: RouteDefinition) => void,
  ): RouteTable {
    const found: Problem[] = [];
    this.#buildFilters(this.context.settings.defaultFilters, { ...this.context, route: anyRoute }, found);
    report(prefixed('default-filters', this.#relevant(found)));

    const routes = definitions.flatMap((definition) => {
      if (!definition.enabled) return [];
      const problems: Problem[] = [];
      const route = this.#buildRoute(definition, problems);
      report(prefixed(`route "${definition.id}"`, this.#relevant(problems)), definition);
      return route ?? [];
    });
    return new RouteTable(routes);
  }

  /** In hub mode another gateway runs the routes, so all that matters is what keeps a route's paths from being known. */
  #relevant(problems: Problem[]): Problem[] {
    if (!this.context.settings.hub) return problems;
    const aboutPaths = /^(Path|StripPrefix|PrefixPath|SetPath|RewritePath): /;
    return problems
      .filter((problem) => isError(problem) && aboutPaths.test(problem.message))
      .map(({ message, ...problem }) => ({
        ...problem,
        severity: 'warning',
        message: `${message} The hub works out addresses without it.`,
      }));
  }

  #buildRoute(definition: RouteDefinition, problems: Problem[]): Route | undefined {
    const context = { ...this.context, route: definition };
    const predicates = this.#buildPredicates(context, problems);
    // Without an address, a route that lost a predicate would refuse every other route's requests.
    const canMatch =
      !problems.some(isError) || predicates.some(({ name }) => name === 'Path' || name === 'Host');

    // As in Spring, the default filters are for configured routes and not for those written in code.
    const defaults = this.extensions.routes.includes(definition) ? [] : context.settings.defaultFilters;
    const defaultProblems: Problem[] = [];
    const filters = [
      ...this.#globalFilters,
      ...this.#buildFilters(defaults, context, defaultProblems),
      ...this.#buildFilters([...definition.filters, ...impliedCache(context)], context, problems),
    ].sort((a, b) => a.order - b.order);
    dropLaterPrefixes(filters, definition, problems);

    const target = parseTarget(definition, context.settings, problems);
    const handler = this.extensions.handlers.get(definition);
    const destination = target && this.destinations.for(definition, target, handler, problems);
    if (!canMatch) return undefined;
    const isSound = destination && ![...problems, ...defaultProblems].some(isError);
    return {
      id: definition.id,
      definition,
      target: target ?? { kind: 'local' },
      predicates,
      filters,
      paths: predicates.find(({ patterns }) => patterns)?.patterns?.map(({ source }) => source) ?? [],
      pathSteps: filters.flatMap(({ path }) => path ?? []),
      handle: isSound ? chain(filters, destination) : refuse,
    };
  }

  #buildPredicates(context: RouteContext, problems: Problem[]): RoutePredicate[] {
    return context.route.predicates.flatMap((definition) => {
      const mayHold = context.settings.hub && definition.name !== 'Path' ? { test: () => true } : undefined;
      const predicate = this.#predicates.build(definition, context, problems) ?? mayHold;
      if (!predicate) return [];
      const test = predicate.test.bind(predicate);
      if (test.constructor.name === 'AsyncFunction') {
        const message = `${definition.name}: a predicate cannot be async, or it would hold for every request. Make the check a filter.`;
        reportTo(problems, context.route.origin).error('invalid-predicate', message);
        return [];
      }
      const labels = { name: definition.name, description: describeComponent(definition) };
      return { ...predicate, test, ...labels };
    });
  }

  /** Default filters and a route's own are each numbered from 1, and then interleaved by that number. */
  #buildFilters(
    definitions: readonly ComponentDefinition[],
    context: RouteContext,
    problems: Problem[],
  ): RouteFilter[] {
    return definitions.flatMap((definition, index) => {
      const filter = this.#filters.build(definition, context, problems);
      return filter ? placed(filter, definition, index + 1, false) : [];
    });
  }
}

/** Binds the hooks, because a plugin's filter may be an instance of a class, whose methods a spread would lose. */
function placed(
  filter: Filter,
  definition: ComponentDefinition,
  order: number,
  isGlobal: boolean,
): RouteFilter {
  return {
    ...filter,
    request: filter.request?.bind(filter),
    around: filter.around?.bind(filter),
    response: filter.response?.bind(filter),
    name: definition.name,
    description: describeComponent(definition),
    order: filter.order ?? order,
    isGlobal,
  };
}

/** Switching Spring's cache on also gives it to every route that has none, unless that is switched off. */
function impliedCache({ gateway, route, settings }: RouteContext): ComponentDefinition[] {
  const name = 'LocalResponseCache';
  const isForAll =
    gateway.text('filter.local-response-cache.enabled') === 'true' &&
    gateway.text('global-filter.local-response-cache.enabled') !== 'false';
  const hasOwn = [...settings.defaultFilters, ...route.filters].some((filter) => filter.name === name);
  return isForAll && !hasOwn ? [{ name, args: {} }] : [];
}

function dropLaterPrefixes(filters: RouteFilter[], { origin }: RouteDefinition, problems: Problem[]): void {
  for (const filter of filters.filter(({ name }) => name === 'PrefixPath').slice(1)) {
    const message = `${filter.description} has no effect: as in Spring, only the first PrefixPath acts.`;
    reportTo(problems, origin).warn('prefix-ignored', message);
    filters.splice(filters.indexOf(filter), 1);
  }
}
