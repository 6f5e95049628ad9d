import type { Catalog } from '../../catalog/catalog.js';
import type { ListedEntry } from '../../catalog/entry.js';
import type { Settings } from '../../config/settings.js';
import type { Exchange } from '../../gateway/proxy/exchange.js';
import { GatewayError } from '../../gateway/proxy/gateway-error.js';
import type { Reply } from '../../gateway/proxy/reply.js';
import type { GlobalFilter, Next } from '../../gateway/routing/filter.js';
import { copyBody } from './body-copy.js';
import type { Ledger } from './ledger.js';
import { showsOperation } from './path-template.js';
import { RouteOperations, type Served } from './route-operations.js';
import type { Sampler, TakenSample } from './sampler.js';
import { countCall } from './tally.js';

interface RouteWatch {
  id: string;
  services: string[];
  operations: RouteOperations;
  /** When `operations` was last compared with the catalog, by `performance.now()`. */
  comparedAt: number;
  /** The calls that came while `operations` was being made, perhaps of a document that was first being fetched. */
  backlog?: Call[];
  caughtUp?: Promise<void>;
}

interface Call extends TakenSample {
  millis: number;
  operation: Served | undefined;
  /** The service itself gave this status, and not a filter, a cache or a fallback. */
  isFromService: boolean;
  contentType?: string;
  isSampled: boolean;
}

const longestBacklog = 1000;

/** Matches each call to its operation, counts it, and hands a sample on. It waits for nothing, and edits nothing. */
export class Watcher {
  #routes = new Map<string, RouteWatch>();
  /** Those of the table before, most of whose documents are still the same. */
  #previous = new Map<string, RouteWatch>();

  /** Nearly outermost, so that it sees each call once, and as its client does. */
  readonly filter: GlobalFilter = {
    name: 'ObserveTraffic',
    order: Number.MIN_SAFE_INTEGER + 1,
    around: (exchange, next) => {
      // A `forward:` brings the same call here again, at another path.
      const isFirst = exchange.path === exchange.originalPath && !exchange.hasAttribute('environment');
      return isFirst ? this.#watch(exchange, next) : next(exchange);
    },
  };

  constructor(
    private readonly settings: () => Settings,
    private readonly catalog: Catalog,
    private readonly ledger: Ledger,
    private readonly sampler: Sampler,
  ) {
    catalog.onChecked(() => this.#routes.forEach((route) => (route.comparedAt = -Infinity)));
  }

  /** For when the routes have changed. */
  reset(): void {
    this.#previous = this.#routes;
    this.#routes = new Map();
  }

  /** Resolves when the calls so far have been counted. */
  async settled(): Promise<void> {
    await Promise.all(
      [...this.#previous.values(), ...this.#routes.values()].flatMap(({ caughtUp }) => caughtUp ?? []),
    );
  }

  #watch(exchange: Exchange, next: Next): Promise<Reply> {
    const startedAt = performance.now();
    const route = this.#routeOf(exchange.routeId ?? '', startedAt);
    if (route.services.length === 0) return next(exchange);
    const { server, observation } = this.settings();
    const { method, query, body, headers } = exchange;
    const path = exchange.path.slice(server.basePath.length);
    const operation = route.operations.find(method, path);
    const mayBeSampled = body !== undefined && this.sampler.hasRoomFor(operation ?? route, startedAt);
    const request = mayBeSampled ? copyBody(body, headers, observation.maxBodySize) : undefined;
    const call: Call = {
      method,
      path,
      query,
      operation,
      request,
      servicePath: undefined,
      response: undefined,
      status: 500,
      millis: NaN,
      seenAt: NaN,
      isFromService: false,
      isSampled: false,
    };
    return next(exchange).then(
      (reply) => {
        const now = performance.now();
        // What a faulty plugin has given in place of a reply is reported further on.
        if (reply?.headers?.raw) this.#note(route, call, reply, now);
        this.#finish(route, call, now - startedAt);
        return reply;
      },
      (error: unknown) => {
        if (error instanceof GatewayError) call.status = error.status;
        this.#finish(route, call, performance.now() - startedAt);
        throw error;
      },
    );
  }

  #finish(route: RouteWatch, call: Call, millis: number): void {
    call.millis = millis;
    call.seenAt = Date.now();
    if (route.backlog && route.backlog.length < longestBacklog) route.backlog.push(call);
    else this.#record(route, call);
  }

  #note(route: RouteWatch, call: Call, reply: Reply, now: number): void {
    const { status, serviceStatus, servicePath, final, headers, body } = reply;
    call.status = status;
    if (final || servicePath === undefined) return;
    call.servicePath = servicePath;
    call.operation ??= route.operations.findAtService(call.method, servicePath);
    call.isFromService = status === serviceStatus && status !== 404;
    if (!call.isFromService) return;
    if (!call.operation) call.contentType = headers.get('Content-Type');
    if (
      !call.operation &&
      !route.backlog &&
      !showsOperation(call.method, call.path, status, call.contentType)
    )
      return;
    call.isSampled = this.sampler.admit(call.operation ?? route, now);
    if (call.isSampled) call.response = copyBody(body, headers, this.settings().observation.maxBodySize);
  }

  #record({ operations }: RouteWatch, call: Call): void {
    const { operation, method, path, status, seenAt, isFromService, isSampled } = call;
    if (operation) {
      for (const listing of operation.listings) {
        const tally = this.ledger.tally(listing.service, listing.key, seenAt);
        countCall(tally, status, call.millis, seenAt);
        tally.servicePath = listing.servicePath;
        if (isSampled) this.sampler.add(sampleOf(call), listing);
        else if (isFromService) tally.dropped++;
      }
    } else if (isFromService && showsOperation(method, path, status, call.contentType)) {
      const owner = operations.ownerOf(path);
      if (owner && isSampled) this.sampler.add(sampleOf(call), owner);
      else if (owner) this.ledger.tally(owner.service, '', seenAt).dropped++;
    }
  }

  #routeOf(id: string, now: number): RouteWatch {
    const route = this.#routes.get(id) ?? this.#begin(id);
    // A stored copy comes into use without a check.
    if (now - route.comparedAt > 1000 && !route.backlog) this.#compare(route, now);
    return route;
  }

  #begin(id: string): RouteWatch {
    const services = this.catalog.servicesBehind(id).map((service) => service.id);
    const operations = this.#previous.get(id)?.operations ?? new RouteOperations();
    return this.#routes.set(id, { id, services, operations, comparedAt: -Infinity }).get(id)!;
  }

  #entriesOf({ services }: RouteWatch): ListedEntry[] {
    return services.flatMap((service) => this.catalog.entries(service));
  }

  #compare(route: RouteWatch, now: number): void {
    route.comparedAt = now;
    const entries = this.#entriesOf(route);
    const isUnknown = entries.some(({ loading, tracked }) => loading && !tracked.document);
    if (!isUnknown && route.operations.isOf(entries)) return;
    route.backlog = [];
    route.caughtUp = this.#catchUp(route, isUnknown).finally(() => (route.caughtUp = undefined));
  }

  async #catchUp(route: RouteWatch, isUnknown: boolean): Promise<void> {
    // A failure shows on the service's entry.
    if (isUnknown) await this.catalog.refresh('loaded', route.services).catch(() => {});
    route.operations = await RouteOperations.of(route.id, this.#entriesOf(route));
    const calls = route.backlog ?? [];
    route.backlog = undefined;
    for (const call of calls) {
      const { method, path, servicePath } = call;
      call.operation = route.operations.find(method, path);
      if (servicePath !== undefined) call.operation ??= route.operations.findAtService(method, servicePath);
      this.#record(route, call);
    }
  }
}

function sampleOf({
  method,
  path,
  servicePath,
  query,
  status,
  seenAt,
  request,
  response,
}: Call): TakenSample {
  return { method, path, servicePath, query, status, seenAt, request, response };
}
