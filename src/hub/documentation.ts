import { Catalog, type CatalogParts } from '../catalog/catalog.js';
import { History } from '../catalog/history/history.js';
import { HistoryView } from '../catalog/history/history-view.js';
import { View } from '../catalog/view.js';
import type { WorkerPool } from '../catalog/worker-pool.js';
import type { Report } from '../export/format.js';
import type { Exchange } from '../proxy/exchange.js';
import type { GlobalFilter } from '../routing/filter.js';
import type { RouteTable } from '../routing/route-table.js';
import type { Store } from '../store/store.js';
import type { ExportRequest } from './api/export.js';
import { rawDocumentFilters } from './docs-guard.js';
import { holdsLogin, loginNeeded } from './docs-login.js';
import type { Endpoint } from './endpoint.js';
import { Exporter, type FinishedExport } from './exporter.js';
import type { HubParts } from './hub-parts.js';
import { createDocsEndpoint } from './hub.js';

export interface DocumentationParts
  extends Omit<HubParts, 'viewOf' | 'historyOf' | 'workers'>, Pick<CatalogParts, 'discovery'> {
  store: Store;
}

/** The documentation half of a gateway: the catalog, its history and the pages that show them. */
export interface Documentation {
  endpoint: Endpoint;
  /** To be called with each new route table, and after each change of the settings. */
  update(table: RouteTable): void;
  /** Begins to fetch in the background. */
  start(): void;
  /** For every route that carries calls to the services, under the settings of the moment. */
  filters(): GlobalFilter[];
  workers: WorkerPool;
  /** What the caller may see, for an endpoint outside Express. Rejects with the 401 if they may see nothing. */
  viewOf(exchange: Exchange): Promise<View>;
  /** Whether the caller may see any documentation. */
  mayRead(exchange: Exchange): boolean;
  /** Whether a call, at its public path and with its `routeId`, is a listed operation or goes to a listed service. */
  reach(exchange: Exchange): ReturnType<View['reach']>;
  /** The ids of the routes that lead to listed services. */
  listedRoutes(): Pick<ReadonlySet<string>, 'has'>;
  /** The headers in which any document, hidden or not, takes an API key. */
  apiKeyHeaders(): readonly string[];
  /** Asks the services, and exports what a reader would see. */
  export(request: ExportRequest, report?: Report): Promise<FinishedExport>;
  close(): Promise<void>;
}

/** The one place that holds the catalog and the history themselves. All else gets a view of them. */
export function openDocumentation(parts: DocumentationParts): Documentation {
  const { settings, store, logger } = parts;
  const catalog = new Catalog(parts);
  const { workers } = catalog;
  const history = new History({ settings, catalog, store, logger });
  const view = new View(catalog);
  const historyView = new HistoryView(history, view);
  const { filter } = catalog.calls;
  /** A call to another environment says nothing of this one's services. */
  const confirming: GlobalFilter = {
    ...filter,
    response(reply, exchange) {
      if (!exchange.attributes.has('environment')) filter.response?.(reply, exchange);
    },
  };

  function mayRead({ headers }: Exchange): boolean {
    const { enabled, logins } = settings().docs;
    return enabled && (logins.length === 0 || holdsLogin(headers.get('Authorization'), logins));
  }

  return {
    endpoint: createDocsEndpoint(
      { ...parts, workers, viewOf: () => view, historyOf: () => historyView },
      (path, query) => catalog.idAt(path, query) !== undefined,
    ),
    update: (table) => catalog.update(table),
    start: () => catalog.start(),
    filters: () =>
      settings().docs.enabled
        ? [...rawDocumentFilters(settings(), { places: () => catalog.places, view }), confirming]
        : [],
    workers,
    viewOf: (exchange) => (mayRead(exchange) ? Promise.resolve(view) : Promise.reject(loginNeeded())),
    mayRead,
    reach: ({ method, path, routeId }) =>
      view.reach(method, path.slice(settings().server.basePath.length), routeId),
    listedRoutes: () => ({ has: (id) => catalog.sourcesBehind(id).length > 0 }),
    apiKeyHeaders: () => catalog.apiKeyHeaders,
    async export(request, onProgress) {
      const exporter = new Exporter(workers);
      return exporter.run(await exporter.prepare(view, request), { onProgress });
    },
    close: async () => void (await Promise.all([history.close(), catalog.close()])),
  };
}
