import type { Origin } from './problem.js';

/** A predicate or filter as written, in either form. */
export interface ComponentDefinition {
  name: string;
  /**
   * Flat and in source order, with placeholders resolved. Shortcut tokens have Spring's keys
   * `_genkey_0`, `_genkey_1`...; nested arguments have keys such as `backoff.factor` and `methods[0]`.
   */
  args: Record<string, string>;
  origin?: Origin;
}

/** A route as written, whatever its source: a file, a registry, code or the admin API. */
export interface RouteDefinition {
  id: string;
  uri: string;
  order: number;
  predicates: ComponentDefinition[];
  filters: ComponentDefinition[];
  /** Nested, with keys as written and text for every scalar. */
  metadata: Record<string, unknown>;
  enabled: boolean;
  origin?: Origin;
  /** Set on routes that the discovery locator made for a service. */
  located?: boolean;
  /** Set on the routes of `gatefold.services`. */
  isShort?: boolean;
}

/** A route with the default for every field that is not given. */
export function defineRoute(
  fields: Pick<RouteDefinition, 'id' | 'uri'> & Partial<RouteDefinition>,
): RouteDefinition {
  const { id, uri, ...rest } = fields;
  return { id, uri, order: 0, predicates: [], filters: [], metadata: {}, enabled: true, ...rest };
}

/** A component in Spring's shortcut form: `shortcut('StripPrefix', '1')` is `StripPrefix=1`. */
export const shortcut = (name: string, ...values: string[]): ComponentDefinition => ({
  name,
  args: Object.fromEntries(values.map((value, index) => [`_genkey_${index}`, value])),
});
