import { didYouMean, isError, type Problem } from '../config/problem.js';
import type { ComponentDefinition } from '../config/route-definition.js';
import { messageOf } from '../core/errors.js';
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
      problems.push({ severity: 'warning', code: `ignored-${this.kind}`, message, ...origin });
      return undefined;
    }
    if (!factory) {
      problems.push({ ...this.#missing(name), ...origin });
      return undefined;
    }

    const found: Problem[] = [];
    const warn = (code: string, message: string): void =>
      void found.push({ severity: 'warning', code, message });
    let component: Component | undefined;
    try {
      const args = bindArguments(factory, definition.args, found);
      if (!found.some(isError)) component = factory.create(args, { ...context, problems: found, warn });
    } catch (error) {
      const message = messageOf(error).replace(/(?<![.?])$/, '.');
      found.push({ severity: 'error', code: `invalid-${this.kind}`, message });
    }
    problems.push(
      ...found.map((problem) => ({ ...origin, ...problem, message: `${name}: ${problem.message}` })),
    );
    return found.some(isError) ? undefined : component;
  }

  #missing(name: string): Problem {
    const { kind } = this;
    const reason = this.javaOnly.get(name);
    const waysOut = `Write it as a plugin (gatefold.plugins) or, if it is safe to go without, list it under gatefold.ignore.${kind}s.`;
    if (reason) {
      return {
        severity: 'error',
        code: `java-only-${kind}`,
        message: `the ${kind} ${name} needs Java: ${reason}. ${waysOut}`,
      };
    }
    const nearest = didYouMean(
      name,
      [...this.#factories.keys()].filter((known) => !known.includes(' ')),
    );
    return {
      severity: 'error',
      code: `unknown-${kind}`,
      message: `unknown ${kind} "${name}".${nearest} ${waysOut}`,
    };
  }
}
