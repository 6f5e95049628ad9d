import type { Settings } from '../../config/settings.js';
import { OperationIndex } from '../../openapi/operation-index.js';
import type { GlobalFilter } from '../../routing/filter.js';
import { below } from '../prefix.js';
import { confirmedByCall, type Confirmation } from './confirmation.js';
import type { AddressPlan, PlannedOperation } from './plan.js';

interface Watch {
  id: string;
  plan: AddressPlan;
  confirmation: Confirmation;
  onConfirmed(this: void, confirmation: Confirmation): void;
  routes: Set<string>;
  /** Made when the first call comes. */
  index?: OperationIndex<{ method: string; path: string; planned: PlannedOperation }>;
}

/** Confirms inferred addresses when a real call of one succeeds. */
export class CallWatcher {
  readonly #watches = new Map<string, Watch>();
  readonly #byRoute = new Map<string, Set<Watch>>();

  /** Last in the chain, so that it sees the service's own reply and none from a cache or a fallback. */
  readonly filter: GlobalFilter = {
    name: 'ConfirmAddresses',
    order: Number.MAX_SAFE_INTEGER,
    response: ({ status }, { routeId = '', method, originalPath }) => {
      const watches = this.#byRoute.get(routeId);
      if (watches) this.#look(watches, { method, path: originalPath, status, routeId });
    },
  };

  constructor(private readonly settings: () => Settings) {}

  watch(
    id: string,
    plan: AddressPlan,
    confirmation: Confirmation | undefined,
    onConfirmed: Watch['onConfirmed'],
  ): void {
    this.unwatch(id);
    const routes = new Set(plan.operations.flatMap((each) => (each.awaits && each.address.route) ?? []));
    if (!confirmation || routes.size === 0) return;
    const watch = { id, plan, confirmation, onConfirmed, routes };
    this.#watches.set(id, watch);
    for (const route of routes)
      this.#byRoute.set(route, (this.#byRoute.get(route) ?? new Set<Watch>()).add(watch));
  }

  unwatch(id: string): void {
    const watch = this.#watches.get(id);
    if (!watch) return;
    this.#watches.delete(id);
    for (const route of watch.routes) {
      this.#byRoute.get(route)!.delete(watch);
      if (this.#byRoute.get(route)!.size === 0) this.#byRoute.delete(route);
    }
  }

  /** For a call that the team's own gateway carried. `path` has that gateway's base path. */
  saw(method: string, path: string, status: number): void {
    this.#look(this.#watches.values(), { method, path, status });
  }

  #look(
    watches: Iterable<Watch>,
    call: { method: string; path: string; status: number; routeId?: string },
  ): void {
    const { method, status, routeId } = call;
    // A CORS filter answers OPTIONS at any path.
    if (status < 200 || status >= 300 || method === 'OPTIONS') return;
    const path = below(call.path, this.settings().server.basePath);
    for (const watch of [...watches]) {
      const { base, operations } = watch.plan;
      if (!path.startsWith(base)) continue;
      watch.index ??= new OperationIndex(
        operations.flatMap((planned) =>
          planned.address.route ? [{ method: planned.method, path: base + planned.path, planned }] : [],
        ),
      );
      const planned = watch.index.match(method, path)?.planned;
      if (!planned?.awaits || (routeId ?? planned.address.route) !== planned.address.route) continue;
      this.unwatch(watch.id);
      watch.onConfirmed(confirmedByCall(watch.confirmation, planned.awaits));
    }
  }
}
