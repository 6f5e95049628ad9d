import type { Exchange } from '../proxy/exchange.js';
import type { Reply } from '../proxy/reply.js';
import type { ComponentFactory } from './component.js';

/** The rest of the chain, down to the service. */
export type Next = (exchange: Exchange) => Promise<Reply>;

/** What a filter does to the path, so that the catalog can work out public addresses backwards. */
export type PathStep =
  | { kind: 'strip'; parts: number }
  | { kind: 'prefix'; prefix: string }
  | { kind: 'set'; template: string }
  /** `regexp` is Java's, as configured; `replacement` has `${name}` and `$1` references. */
  | { kind: 'rewrite'; regexp: string; replacement: string };

/**
 * A step in a route's chain. Its hooks run in the order `request`, `around`, `response`.
 *
 * @example
 * const requireKey: Filter = {
 *   around: async (exchange, next) => (exchange.headers.has('X-Key') ? next(exchange) : reply(401)),
 * };
 */
export interface Filter {
  /**
   * Edits the request, and has no other effect: `explain` and the catalog run this hook alone to
   * learn what a service will receive.
   */
  request?(exchange: Exchange): void;
  /** Wraps the rest of the chain. It may wait, answer by itself, or throw a `GatewayError`. */
  around?(exchange: Exchange, next: Next): Promise<Reply>;
  /** Edits the status and headers of the reply. */
  response?(reply: Reply, exchange: Exchange): void;
  path?: PathStep;
  /** Set if it answers every request itself, so that nothing behind it is reachable. */
  answers?: boolean;
  /** The path to which it may send a request instead, so that `check` can tell whether a route is there. */
  forwardsTo?: string;
  /** Its place in the chain. A route's filters count from 1 as they are listed; a global filter has 0. */
  order?: number;
}

/** A filter on every route. */
export interface GlobalFilter extends Filter {
  name: string;
}

export type FilterFactory<Args = unknown> = ComponentFactory<Filter, Args>;

/** Declares a filter that configuration can name; `create` gets its arguments typed by `args`. */
export const defineFilter = <Args>(factory: FilterFactory<Args>): FilterFactory<Args> => factory;
