import type { Logger } from 'pino';
import type { AccessRule } from '../../config/settings/security.js';
import type { TrafficSettings } from '../../config/settings/traffic.js';
import { messageOf } from '../../core/errors.js';
import { canonicalPath, encodePath, hasDotSegment, isUnder } from '../../core/paths.js';
import { ClientLeftError } from '../proxy/cancellation.js';
import type { TrustedProxies } from '../proxy/client.js';
import { Exchange } from '../proxy/exchange.js';
import { dropForwardedHeaders } from '../proxy/forwarded-headers.js';
import { errorBody, GatewayError } from '../proxy/gateway-error.js';
import { dropConnectionOptions } from '../proxy/hop-by-hop.js';
import { checkReply, finalReply, reply, type Reply } from '../proxy/reply.js';
import { addCorsHeaders, type Cors } from './cors.js';
import type { Next } from './filter.js';
import type { Route } from './route.js';
import type { RouteTable } from './route-table.js';

/** All that a request is judged by. It is built aside, and swapped in as a whole. */
export interface Rules {
  table: RouteTable;
  cors: Cors;
  accessRules: readonly AccessRule[];
  trustedProxies: TrustedProxies | undefined;
  basePath: string;
  settings: TrafficSettings;
  /** Answers a request that no route takes, in place of the plain 404. */
  unrouted?: Next;
}

const forwardCount = Symbol('forwards');
const maxForwards = 8;
const hiddenSeparator = /\/[/;]|\\|%(?:2f|5c|3b)/i;

/** Refuses a path that could be read as leaving its route. */
export function checkPath(path: string): void {
  if (!path.startsWith('/') || path.includes('#') || /%(?![\da-f]{2})|%00/i.test(path)) {
    throw new GatewayError(400, 'The path is not a valid URL path');
  }
  if (hasDotSegment(path)) throw new GatewayError(400, 'The path has a dot segment');
}

/** Takes a request through the route table and its filters, to a reply. */
export class Traffic {
  rules!: Rules;
  #hasMetUntrustedPeer = false;

  constructor(private readonly logger: Logger) {}

  get table(): RouteTable {
    return this.rules.table;
  }

  takes(exchange: Exchange): boolean {
    return this.table.match(exchange) !== undefined;
  }

  /** Never rejects: a failure becomes a reply in Spring's error shape. */
  async handle(exchange: Exchange): Promise<Reply> {
    const { cors, settings } = this.rules;
    let verdict;
    try {
      const route = this.admit(exchange);
      verdict = route || settings.globalcors.addToSimpleUrlHandlerMapping ? cors.judge(exchange) : undefined;
      const answer = verdict?.status ? finalReply(verdict.status) : await this.#run(route, exchange);
      checkReply(answer);
      if (verdict) addCorsHeaders(answer, verdict);
      return answer;
    } catch (error) {
      const failure = this.replyTo(error, exchange);
      if (verdict) addCorsHeaders(failure, verdict);
      return failure;
    }
  }

  /** Cleans a request of what its sender may not say, and finds its route. Throws for a path that is refused. */
  admit(exchange: Exchange): Route | undefined {
    checkPath(exchange.path);
    dropConnectionOptions(exchange.headers);
    if (!exchange.client.proxy && dropForwardedHeaders(exchange.headers)) this.#noteUntrustedPeer(exchange);
    const route = isUnder(exchange.path, this.rules.basePath) ? this.table.match(exchange) : undefined;
    if (route && hiddenSeparator.test(exchange.path)) this.#refuseIfAmbiguous(route, exchange);
    exchange.routeId = route?.id;
    return route;
  }

  /** Matches the exchange again at another path, as `forward:` does. */
  async forward(original: Exchange, path: string): Promise<Reply> {
    const exchange = original.fork();
    const count = Number(exchange.attributes.get(forwardCount) ?? 0) + 1;
    if (count > maxForwards) throw new GatewayError(508, 'The routes forward this request in a circle');
    exchange.attributes.set(forwardCount, count);
    exchange.path = this.rules.basePath + path;
    exchange.origin = undefined;
    checkPath(exchange.path);
    const route = this.table.match(exchange);
    exchange.routeId = route?.id;
    return { ...(await this.#run(route, exchange)), final: true };
  }

  /** What the client is told of a failure. The cause goes only to the log. */
  replyTo(error: unknown, exchange: Exchange): Reply {
    const failure =
      error instanceof GatewayError ? error : new GatewayError(500, 'The gateway failed', { cause: error });
    const { status, message, cause, headers } = failure;
    if (status >= 500 && !(exchange.cancellation.reason instanceof ClientLeftError)) {
      const entry = { requestId: exchange.id, route: exchange.routeId, status };
      if (status === 500) this.logger.error({ ...entry, err: cause }, message);
      else this.logger.warn({ ...entry, cause: cause === undefined ? undefined : messageOf(cause) }, message);
    }
    return reply(status, errorBody(status, message, exchange.originalPath, exchange.id), headers);
  }

  #noteUntrustedPeer({ client }: Exchange): void {
    if (this.#hasMetUntrustedPeer) return;
    this.#hasMetUntrustedPeer = true;
    this.logger.info(
      `The forwarded headers of ${client.address} are dropped. If it is your load balancer, name it in spring.cloud.gateway.trusted-proxies. This is logged once.`,
    );
  }

  #run(route: Route | undefined, exchange: Exchange): Promise<Reply> {
    if (route) return route.handle(exchange);
    if (this.rules.unrouted) return this.rules.unrouted(exchange);
    throw new GatewayError(404, 'No route matches this request');
  }

  /** `//admin` misses a guarded `/admin/**` and falls to `/**`, yet most servers read it as `/admin`. */
  #refuseIfAmbiguous(route: Route, exchange: Exchange): void {
    const asServerReads = exchange.fork();
    asServerReads.path = encodePath(canonicalPath(exchange.path));
    const other = this.table.match(asServerReads);
    if (!other || other === route) return;
    const { routes } = this.table;
    if (routes.indexOf(other) < routes.indexOf(route) || other.definition.uri === route.definition.uri) {
      throw new GatewayError(
        400,
        'The path has a doubled or encoded separator, and belongs to another route without it',
      );
    }
  }
}
