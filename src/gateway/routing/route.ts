import type { RouteDefinition } from '../../config/route-definition.js';
import type { Filter, Next, PathStep } from './filter.js';
import type { Predicate } from './predicate.js';

export type Target =
  /** `origin` is such as `http://localhost:8082`. */
  | { kind: 'fixed'; origin: string }
  /** `lb://name`; `secure` is set when the uri forces a scheme. */
  | { kind: 'service'; name: string; secure?: boolean }
  | { kind: 'forward'; path: string }
  /** A handler in code, or `no://op`. */
  | { kind: 'local' };

export interface RoutePredicate extends Predicate {
  name: string;
  /** As a shortcut, such as `Header=X-Tenant, \d+`. */
  description: string;
}

export interface RouteFilter extends Filter {
  name: string;
  description: string;
  order: number;
  isGlobal: boolean;
}

/** A route that has been checked and is ready to carry traffic. */
export interface Route {
  id: string;
  definition: RouteDefinition;
  target: Target;
  predicates: readonly RoutePredicate[];
  /** Global, default and the route's own, in the order in which they run. */
  filters: readonly RouteFilter[];
  /** The patterns of its first `Path` predicate, with the base path in front. Empty without one. */
  paths: readonly string[];
  pathSteps: readonly PathStep[];
  handle: Next;
}
