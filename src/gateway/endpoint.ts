import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Exchange } from './proxy/exchange.js';

/** Paths that the gateway serves itself. They win over routes. */
export interface Endpoint {
  /** Asked for every request, so it must be cheap. `path` is raw, without the base path and the query. */
  claims(path: string, query: string): boolean;
  /** `request.url` has had the base path removed; `exchange.client` says how the client sees the gateway. */
  handle(request: IncomingMessage, response: ServerResponse, exchange: Exchange): void;
}
