import type { Service } from '../catalog/service.js';
import type { View } from '../catalog/view.js';
import type { WorkerPool } from '../catalog/worker-pool.js';
import type { Exchange } from '../gateway/proxy/exchange.js';
import type { GlobalFilter } from '../gateway/routing/filter.js';

/** What the forwarder and the mocks, which take calls outside Express, know of the documentation. */
export interface CallParts {
  /** All that the providers name, the hidden ones too. */
  services(): readonly Service[];
  /** The listed ones that a route leads to. */
  servicesBehind(route: string): Service[];
  /** For every route that carries calls to the services, under the settings of the moment. */
  filters(): GlobalFilter[];
  workers: WorkerPool;
  /** What the caller may see, for an endpoint outside Express. Rejects with the 401 if they may see nothing. */
  viewOf(exchange: Exchange): Promise<View>;
  /** What the caller, who has been admitted already, may call in an environment. */
  admittedView(exchange: Exchange, environment?: string): View;
}
