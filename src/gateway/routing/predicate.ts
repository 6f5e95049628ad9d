import type { PathPattern } from '../../config/patterns/path-pattern.js';
import type { Exchange } from '../proxy/exchange.js';
import type { ComponentFactory } from './component.js';

export interface Predicate {
  /** May add what it captures to `variables`. A predicate that throws counts as false. */
  test(exchange: Exchange, variables: Record<string, string>): boolean;
  /** Set by `Path`, so that the table can index its routes. */
  patterns?: readonly PathPattern[];
  /** Set by `Method`. */
  methods?: readonly string[];
  /** Set by `Host`: its patterns. */
  hosts?: readonly string[];
  /** Set by `Weight`. */
  weightGroup?: string;
  /** What a caller must send, so that documents can show it. `regexp` is Java's, as configured; `value` is known to pass. */
  requires?: { in: 'header' | 'query' | 'cookie' | 'host'; name: string; regexp?: string; value?: string };
}

export type PredicateFactory<Args = unknown> = ComponentFactory<Predicate, Args>;

/** Declares a predicate that configuration can name; `create` gets its arguments typed by `args`. */
export const definePredicate = <Args>(factory: PredicateFactory<Args>): PredicateFactory<Args> => factory;
