import { didYouMean, isError, prefixed, reportTo, type Origin, type Problem } from '../../config/problem.js';
import type { ComponentDefinition } from '../../config/route-definition.js';
import { messageOf } from '../../core/errors.js';
import type { BuildContext, ComponentFactory } from './component.js';
import { bindArguments } from './component-arguments.js';

/** What every component of a route is built with. Each gets its own `problems` and `warn`. */
export type RouteContext = Omit<BuildContext, 'problems' | 'warn'>;

/** The predicates, or the filters, that a configuration may name. */
export class ComponentRegistry<Component> {
  readonly #factories: ReadonlyMap<string, ComponentFactory<Component, unknown>>;

  /** Of two factories with one name, the later wins. */
  constructor(
    readonly kind: 'predicate' | 'filter',
    factories: readonly ComponentFactory<Component, unknown>[],
    readonly javaOnly: ReadonlyMap<string, string>,
  ) {
    this.#factories = new Map(factories.map((factory) => [factory.name, factory]));
  }

  /** Gives nothing for a component that is ignored or faulty, and says which in `problems`. */
  build(definition: ComponentDefinition, context: RouteContext, problems: Problem[]): Component | undefined {
    const { name, origin = context.route.origin } = definition;
    const factory = this.#factories.get(name);
    if (context.settings.ignore[`${this.kind}s`].includes(name)) {
      const message = `the ${this.kind} ${name} is skipped, as gatefold.ignore.${this.kind}s asks.`;
      return reportTo(problems, origin).warn(`ignored-${this.kind}`, message);
    }
    if (!factory) return this.#reportMissing(name, origin, problems);

    const found: Problem[] = [];
    const report = reportTo(found);
    let component: Component | undefined;
    try {
      const args = bindArguments(factory, definition.args, found);
      if (!found.some(isError))
        component = factory.create(args, { ...context, problems: found, warn: report.warn });
    } catch (error) {
      const message = messageOf(error).replace(/(?<![.?])$/, '.');
      report.error(`invalid-${this.kind}`, message);
    }
    problems.push(...prefixed(name, found).map((problem) => ({ ...origin, ...problem })));
    return found.some(isError) ? undefined : component;
  }

  #reportMissing(name: string, origin: Origin | undefined, problems: Problem[]): undefined {
    const report = reportTo(problems, origin);
    const { kind } = this;
    const reason = this.javaOnly.get(name);
    const waysOut = `Write it as a plugin (gatefold.plugins) or, if it is safe to go without, list it under gatefold.ignore.${kind}s.`;
    if (reason)
      return report.error(`java-only-${kind}`, `the ${kind} ${name} needs Java: ${reason}. ${waysOut}`);
    // A name with a space, such as "code filter 1", was made for one route in code.
    const known = [...this.#factories.keys()].filter((each) => !each.includes(' '));
    return report.error(`unknown-${kind}`, `unknown ${kind} "${name}".${didYouMean(name, known)} ${waysOut}`);
  }
}
