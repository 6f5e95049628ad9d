import { segmentsOf } from '../../config/patterns/path-pattern.js';
import type { Exchange } from '../proxy/exchange.js';
import type { Route } from './route.js';

/** Holds, in table order, every route that could match a path which starts with the segments leading here. */
interface IndexNode {
  candidates: Route[];
  children: Map<string, IndexNode>;
}

function addBelow(node: IndexNode, route: Route): void {
  if (node.candidates.at(-1) !== route) node.candidates.push(route);
  for (const child of node.children.values()) addBelow(child, route);
}

/** Tests every predicate of a route. If they all hold, the exchange gets the variables that they captured. */
export function accepts(route: Pick<Route, 'predicates'>, exchange: Exchange): boolean {
  const variables: Record<string, string> = {};
  try {
    for (const predicate of route.predicates) if (!predicate.test(exchange, variables)) return false;
  } catch {
    return false;
  }
  exchange.variables = variables;
  return true;
}

/** An immutable list of routes. The first match wins; an index by path keeps that fast in a long table. */
export class RouteTable {
  /** In matching order. */
  readonly routes: readonly Route[];
  readonly #index: IndexNode = { candidates: [], children: new Map() };

  constructor(routes: readonly Route[]) {
    this.routes = routes.toSorted((a, b) => a.definition.order - b.definition.order);
    for (const route of this.routes) {
      const patterns = route.predicates.find((predicate) => predicate.patterns)?.patterns;
      for (const prefix of patterns?.map((pattern) => pattern.literalPrefix) ?? [[]]) {
        addBelow(this.#nodeFor(prefix), route);
      }
    }
  }

  /** The routes that may match a raw path, in order. */
  candidates(path: string): readonly Route[] {
    let node = this.#index;
    for (const segment of segmentsOf(path)) {
      const child = node.children.get(segment);
      if (!child) break;
      node = child;
    }
    return node.candidates;
  }

  match(exchange: Exchange): Route | undefined {
    for (const route of this.candidates(exchange.path)) if (accepts(route, exchange)) return route;
    return undefined;
  }

  #nodeFor(prefix: readonly string[]): IndexNode {
    let node = this.#index;
    for (const segment of prefix) {
      const child = node.children.get(segment) ?? { candidates: [...node.candidates], children: new Map() };
      node.children.set(segment, child);
      node = child;
    }
    return node;
  }
}
