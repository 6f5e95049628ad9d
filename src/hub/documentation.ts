import type { IncomingMessage } from 'node:http';
import { Audiences, type Reader, type Views } from '../catalog/audiences.js';
import { Catalog, type CatalogParts } from '../catalog/catalog.js';
import { History } from '../catalog/history/history.js';
import type { View } from '../catalog/view.js';
import type { WorkerPool } from '../catalog/worker-pool.js';
import type { Report } from '../export/format.js';
import type { Exchange } from '../proxy/exchange.js';
import { GatewayError } from '../proxy/gateway-error.js';
import type { GlobalFilter } from '../routing/filter.js';
import type { RouteTable } from '../routing/route-table.js';
import type { Store } from '../store/store.js';
import type { ExportRequest } from './api/export.js';
import { holdsLogin, loginNeeded } from './docs-login.js';
import type { Endpoint } from './endpoint.js';
import { Exporter, type FinishedExport } from './exporter.js';
import { exchangeOf, type HubParts } from './hub-parts.js';
import { createDocsEndpoint } from './hub.js';
import { rawDocumentFilters } from './raw-documents.js';
import { readerOf as readersRequest } from './relayed-call.js';
import { admittedReader, hasLogin } from './sign-in/reader.js';

export interface DocumentationParts
  extends Omit<HubParts, 'viewOf' | 'historyOf' | 'previewsOf' | 'workers'>, Pick<CatalogParts, 'discovery'> {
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
  /** The headers in which any document, hidden or not, takes an API key. */
  apiKeyHeaders(): readonly string[];
  /** Asks the services, and exports what a reader would see: by default, one from whom no audience hides anything. */
  export(request: ExportRequest & { audience?: string }, report?: Report): Promise<FinishedExport>;
  close(): Promise<void>;
}

/** The one place that holds the catalog and the history themselves. All else gets a view of them. */
export function openDocumentation(parts: DocumentationParts): Documentation {
  const { settings, store, logger } = parts;
  const catalog = new Catalog(parts);
  const { workers } = catalog;
  const history = new History({ settings, catalog, store, logger });
  const audiences = new Audiences(() => settings().docs, catalog, history);
  let unknownServices: string[] = [];
  const { filter } = catalog.calls;
  /** A call to another environment says nothing of this one's services. */
  const confirming: GlobalFilter = {
    ...filter,
    response(reply, exchange) {
      if (!exchange.attributes.has('environment')) filter.response?.(reply, exchange);
    },
  };

  function readerOf(exchange: Exchange): Reader {
    const authorization = readersRequest(exchange).headers.get('Authorization');
    return holdsLogin(authorization, settings().docs.logins)
      ? { kind: 'password' }
      : admittedReader(exchange);
  }

  function mayRead(exchange: Exchange): boolean {
    const { enabled, audiences: all } = settings().docs;
    const isOpen = !hasLogin(settings().docs) || Object.values(all).some(({ anonymous }) => anonymous);
    return enabled && (isOpen || readerOf(exchange).kind !== 'anonymous');
  }

  function preview(name: string): Views {
    const views = audiences.preview(name);
    if (views) return views;
    throw new GatewayError(404, `There is no audience ${JSON.stringify(name)} in gatefold.docs.audiences`);
  }

  function viewsOf(request: IncomingMessage): Views {
    const exchange = exchangeOf(request);
    const reader = readerOf(exchange);
    const [previewed] = exchange.queryValues('audience');
    if (previewed === undefined) return audiences.of(reader);
    if (audiences.seesAll(reader)) return preview(previewed);
    throw new GatewayError(403, 'Only a reader who sees everything may preview an audience');
  }

  const hubParts: HubParts = {
    ...parts,
    workers,
    viewOf: (request) => viewsOf(request).view,
    historyOf: (request) => viewsOf(request).history,
    previewsOf: (request) =>
      audiences.seesAll(readerOf(exchangeOf(request))) ? Object.keys(settings().docs.audiences) : [],
  };
  const isDocumentUrl = (path: string, query: string): boolean => catalog.idAt(path, query) !== undefined;
  const viewOf = (exchange: Exchange): View => audiences.of(readerOf(exchange)).view;

  return {
    endpoint: createDocsEndpoint(hubParts, { isDocumentUrl, mayRead }),
    update(table) {
      catalog.update(table);
      const earlier = unknownServices;
      unknownServices = audiences.unknownServices();
      for (const message of unknownServices) if (!earlier.includes(message)) logger.warn(message);
    },
    start: () => catalog.start(),
    filters: () =>
      settings().docs.enabled
        ? [...rawDocumentFilters(settings(), { places: () => catalog.places, audiences }), confirming]
        : [],
    workers,
    viewOf: (exchange) =>
      mayRead(exchange) ? Promise.resolve(viewOf(exchange)) : Promise.reject(loginNeeded()),
    mayRead,
    reach: (exchange) =>
      viewOf(exchange).reach(
        exchange.method,
        exchange.path.slice(settings().server.basePath.length),
        exchange.routeId,
      ),
    apiKeyHeaders: () => catalog.apiKeyHeaders,
    async export({ audience, ...request }, onProgress) {
      const exporter = new Exporter(workers);
      const { view } = audience === undefined ? audiences.whole : preview(audience);
      return exporter.run(await exporter.prepare(view, request), { onProgress });
    },
    close: async () => void (await Promise.all([history.close(), catalog.close()])),
  };
}
