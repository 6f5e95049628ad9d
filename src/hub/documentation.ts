import { createCatalog } from '../catalog/catalog.js';
import type { CatalogContext } from '../catalog/context.js';
import { createHistory } from '../catalog/history/history.js';
import type { Exchange } from '../proxy/exchange.js';
import type { GlobalFilter } from '../routing/filter.js';
import type { RouteTable } from '../routing/route-table.js';
import type { Store } from '../store/store.js';
import { routesToService, serviceKey } from '../catalog/context.js';
import { holdsLogin } from './docs-login.js';
import type { Endpoint } from './endpoint.js';
import type { HubParts } from './hub-parts.js';
import { createDocsEndpoint } from './hub.js';

export interface DocumentationParts extends Omit<HubParts, 'catalog' | 'history' | 'viewOf'> {
  discovery: CatalogContext['discovery'];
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
  /** Whether the caller may see any documentation. */
  mayRead(exchange: Exchange): boolean;
  /** The ids of the routes that lead to listed services. */
  listedRoutes(): ReadonlySet<string>;
  /** The headers in which any document, hidden or not, takes an API key. */
  apiKeyHeaders(): readonly string[];
  close(): Promise<void>;
}

export function openDocumentation(parts: DocumentationParts): Documentation {
  const { settings, store, logger } = parts;
  const catalog = createCatalog(parts);
  const history = createHistory({ settings, catalog, store, logger });
  let listedRoutes = new Set<string>();
  return {
    endpoint: createDocsEndpoint({ ...parts, catalog, history }),
    update(table) {
      catalog.update(table);
      const mounted = catalog.selection.sources.flatMap(({ mounts }) => mounts.map(({ route }) => route));
      const routes = mounted.flatMap((route) => [route, ...routesToService(table, serviceKey(route))]);
      listedRoutes = new Set(routes.map(({ id }) => id));
    },
    start: () => catalog.start(),
    filters: () => [],
    mayRead({ headers }) {
      const { enabled, logins } = settings().docs;
      return enabled && (logins.length === 0 || holdsLogin(headers.get('Authorization'), logins));
    },
    listedRoutes: () => listedRoutes,
    apiKeyHeaders: () => [],
    close: async () => void (await Promise.all([history.close(), catalog.close()])),
  };
}
