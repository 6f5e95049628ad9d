import type { IncomingMessage } from 'node:http';
import { Audiences } from '../catalog/audiences.js';
import { Catalog, type CatalogParts } from '../catalog/catalog.js';
import { openRoster } from '../catalog/roster.js';
import { copiesKey } from '../catalog/saved-copies.js';
import type { Provider } from '../catalog/service.js';
import type { View } from '../catalog/view.js';
import { below } from '../core/paths.js';
import { Exporter, type FinishedExport } from '../features/export/exporter.js';
import type { Report } from '../features/export/format.js';
import { Departures } from '../features/history/departures.js';
import { History } from '../features/history/history.js';
import { historyViews } from '../features/history/history-view.js';
import type { AgentParts } from '../features/mcp/reference.js';
import { Observation } from '../features/usage/observation.js';
import { showTraffic } from '../features/usage/traffic-routes.js';
import { usageSummary } from '../features/usage/usage.js';
import type { Endpoint } from '../gateway/endpoint.js';
import { GatewayError } from '../gateway/proxy/gateway-error.js';
import type { GlobalFilter } from '../gateway/routing/filter.js';
import type { Change } from '../openapi/diff/change.js';
import { businessResultIn } from '../openapi/envelope.js';
import type { RouteContext } from '../providers/gateway/route-context.js';
import type { Store } from '../store/store.js';
import type { ExportRequest } from '../web/api/export.js';
import { createDocsEndpoint } from '../web/app.js';
import type { CallParts } from '../web/call-parts.js';
import { docsGuard } from '../web/docs-guard.js';
import { DocumentPlaces } from '../web/document-places.js';
import { exchangeOf, type HubParts } from '../web/hub-parts.js';
import { originGuard } from '../web/origin-guard.js';
import { destinationOf, serviceCheck } from '../web/relayed-call.js';
import { admittedReader } from '../web/sign-in/reader.js';
import { SignIn } from '../web/sign-in/sign-in.js';
import { signInFilters } from '../web/sign-in/sign-in-filters.js';
import { docsRouters } from './docs-routers.js';

export interface DocumentationParts extends Omit<
  HubParts,
  'viewOf' | 'previewsOf' | 'sessionIdOf' | 'workers'
> {
  store: Store;
  discovery: HubParts['discovery'] & RouteContext['discovery'];
  providers: readonly Provider[];
  agents: CatalogParts['agents'];
  /** Whether every source of services and routes answers. Without it, no service counts as having left. */
  isListWhole?: () => boolean;
}

/** The documentation half of a gateway: the catalog, its history and the pages that show them. */
export interface Documentation extends CallParts {
  endpoint: Endpoint;
  /** To be called after each change of the routes or the settings. */
  update(): void;
  /** Reads which ids the services were given earlier. To be awaited before the first request. */
  restore(): Promise<void>;
  /** Begins to fetch in the background. */
  start(): void;
  /** The headers in which any document, hidden or not, takes an API key. */
  apiKeyHeaders(): readonly string[];
  /** Asks the services, and exports what a reader would see: by default, one from whom no audience hides anything. */
  export(request: ExportRequest & { audience?: string }, report?: Report): Promise<FinishedExport>;
  close(): Promise<void>;
}

/** The one place that holds the catalog and the history themselves. All else gets a view of them. */
export function openDocumentation(parts: DocumentationParts): Documentation {
  const { settings, store, logger } = parts;
  const roster = openRoster(store);
  const catalog = new Catalog({ ...parts, roster });
  const { workers } = catalog;
  const exporter = new Exporter(workers);
  const observation = new Observation({ settings, catalog, store, logger });
  async function withUsage(service: string, all: Change[]) {
    const changes = await observation.withUsage(service, all);
    return { changes, inWords: usageSummary(changes) };
  }
  const history = new History({ settings, catalog, store, logger, withUsage });
  const audiences = new Audiences(() => settings().docs, catalog);
  const historyViewOf = historyViews(history);
  const departures = new Departures({
    ...{ settings, catalog, roster, logger },
    isListWhole: () => parts.isListWhole?.() ?? false,
    hasRoute: (route) => parts.traffic.table.routes.some(({ id }) => id === route),
    onLeft(member) {
      audiences.forgetGone();
      return history.noteLeft(member);
    },
    async onExpired({ id, entries }) {
      for (const entry of entries)
        await Promise.all([history.delete(entry.id), observation.delete(entry.id)]);
      await store.delete(copiesKey(id));
    },
  });
  let unknownServices: string[] = [];
  let isStarted = false;
  void catalog.follow(parts.providers);
  const places = new WeakMap<object, DocumentPlaces>();
  function placesNow(): DocumentPlaces {
    const { documented } = catalog;
    if (!places.has(documented))
      places.set(documented, new DocumentPlaces(documented, parts.traffic.table, parts.discovery));
    return places.get(documented)!;
  }

  /** Last in the chain, so that it sees the service's own reply and none from a cache or a fallback. */
  const confirming: GlobalFilter = {
    name: 'ConfirmAddresses',
    order: Number.MAX_SAFE_INTEGER,
    response({ status, body }, exchange) {
      const { routeId = '', method, originalPath } = exchange;
      const { environment, origin } = destinationOf(exchange);
      const path = origin === undefined ? below(originalPath, settings().server.basePath) : originalPath;
      const saysFailure = (): boolean =>
        Buffer.isBuffer(body) && businessResultIn(body, settings().docs.envelope)?.verdict === 'failure';
      // A call to another environment says nothing of this one's services.
      if (environment === undefined) catalog.calls.saw(routeId, method, path, status, saysFailure);
    },
  };

  const signIn = new SignIn({
    settings,
    store,
    logger,
    admitsAnonymous: () => Object.values(settings().docs.audiences).some(({ anonymous }) => anonymous),
    wantsToken(routeId) {
      const services = catalog.servicesBehind(routeId);
      return services.length > 0 && services.every((service) => service.settings.readerToken);
    },
  });

  function preview(name: string): View {
    const view = audiences.preview(name);
    if (view) return view;
    throw new GatewayError(404, `There is no audience ${JSON.stringify(name)} in gatefold.docs.audiences`);
  }

  function viewOf(request: IncomingMessage): View {
    const exchange = exchangeOf(request);
    const reader = admittedReader(exchange);
    const [previewed] = exchange.queryValues('audience');
    if (previewed === undefined) return audiences.of(reader);
    if (audiences.seesAll(reader)) return preview(previewed);
    throw new GatewayError(403, 'Only a reader who sees everything may preview an audience');
  }

  const hubParts: AgentParts = {
    ...parts,
    workers,
    exporter,
    viewOf,
    historyOf: (request) => historyViewOf(viewOf(request)),
    trafficOf: (request, id) => showTraffic(observation, viewOf(request), id),
    sessionIdOf: async (request) => (await signIn.identify(exchangeOf(request))).session?.id,
    previewsOf: (request) =>
      audiences.seesAll(admittedReader(exchangeOf(request))) ? Object.keys(settings().docs.audiences) : [],
  };
  const isDocumentUrl = (path: string, query: string): boolean => catalog.idAt(path, query) !== undefined;

  return {
    endpoint: createDocsEndpoint(hubParts, docsRouters(hubParts), { isDocumentUrl, signIn }),
    services: () => catalog.services,
    servicesBehind: (route) => catalog.servicesBehind(route),
    update() {
      observation.update();
      departures.update();
      if (isStarted) signIn.sessions.followSettings();
      const earlier = unknownServices;
      unknownServices = audiences.unknownServices();
      for (const message of unknownServices) if (!earlier.includes(message)) logger.warn(message);
    },
    async restore() {
      // A store that fails has told the log and health, and is asked again later.
      await roster.get().catch(() => {});
      catalog.relistIfRenamed();
    },
    start() {
      catalog.start();
      departures.start();
      observation.start();
      isStarted = true;
      signIn.sessions.followSettings();
    },
    filters() {
      if (!settings().docs.enabled) return [...docsGuard(settings()), ...signInFilters(signIn)];
      return [
        ...docsGuard(settings(), { places: placesNow, audiences }),
        ...signInFilters(signIn),
        ...originGuard(settings(), parts.isMounted),
        serviceCheck((id, routeId) => catalog.isBehind(id, routeId)),
        confirming,
        ...observation.filters(),
      ];
    },
    workers,
    async viewOf(exchange) {
      if (!settings().docs.enabled) throw new GatewayError(404, 'The documentation is turned off');
      return audiences.of(await signIn.admit(exchange));
    },
    admittedView: (exchange, environment) => audiences.of(admittedReader(exchange), environment),
    apiKeyHeaders: () => catalog.apiKeyHeaders,
    async export({ audience, ...request }, onProgress) {
      const view = audience === undefined ? audiences.whole : preview(audience);
      return exporter.run(await exporter.prepare(view, request), { onProgress });
    },
    async close() {
      await Promise.all([departures.close(), observation.close()]);
      await Promise.all([history.close(), catalog.close(), signIn.sessions.close()]);
    },
  };
}
