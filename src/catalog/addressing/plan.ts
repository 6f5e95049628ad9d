import type { Address } from '../../openapi/address.js';
import { isUnder } from '../../proxy/request-path.js';
import { PathPattern } from '../../routing/path-pattern.js';
import type { Route } from '../../routing/route.js';
import type { Copy } from '../copy.js';
import { asPrefix, before, below, escapeUrl } from '../prefix.js';
import type { Source } from '../selection/source.js';
import { routesToOrigin, routesToService, serviceKey, type CatalogContext } from '../context.js';
import type { OutlinedOperation } from '../tasks/outline.js';
import { mapInSlices } from '../time-slices.js';
import { publicAuthUrl } from './auth-urls.js';
import { isInternal } from './internal-host.js';
import { prove, proveStated, type Proof } from './prove.js';
import { applyPathRule, serviceBases, type PathRule } from './service-paths.js';

/** Every address of a document, as plain data that a worker can write into it. All count from the hub's root. */
export interface AddressPlan {
  base: string;
  /** In the outline's order. `path` is below `base`; an operation that is left out is null. */
  operations: ({ path: string; address: Address } | null)[];
  authUrls: [written: string, mapped: string][];
  /** Mentions of these origins, with the service's root after them or not, become the public root. */
  internal: { origins: string[]; serviceRoot: string; publicRoot: string };
}

interface Addressing {
  source: Source;
  copy: Copy;
  routes: readonly Route[];
  context: CatalogContext;
}

interface Addressed {
  key: string;
  publicPath?: string;
  address: Address;
}

/** Proof needs the route table, which lives on the main thread, so this runs there in slices. */
export async function planAddresses(
  source: Source,
  copy: Copy,
  context: CatalogContext,
): Promise<AddressPlan> {
  const { outline, place } = copy;
  const routes = routesFor(source, copy, context);
  const exclusions = source.settings.excludePaths.map((pattern) => new PathPattern(pattern));
  const addressed = await mapInSlices(outline.operations, (operation) => {
    const result = addressOf(operation, { source, copy, routes, context });
    const { servicePath } = result.address;
    const spellings = [
      operation.path,
      servicePath,
      below(servicePath, place.serviceRoot),
      result.publicPath ?? servicePath,
    ];
    return exclusions.some((pattern) => spellings.some((path) => pattern.match(path))) ? null : result;
  });
  const publicRoot = below(
    place.publicRoot ?? source.mounts[0]?.prefix ?? '',
    context.settings.server.basePath,
  );
  const base = commonBase(
    addressed.filter((each) => each !== null),
    publicRoot,
  );
  return {
    base,
    operations: addressed.map(
      (each) => each && { path: each.publicPath?.slice(base.length) ?? each.key, address: each.address },
    ),
    authUrls: outline.authUrls.flatMap((authUrl) => {
      const mapped = publicAuthUrl(authUrl, copy, routes, context);
      return mapped === undefined ? [] : [[authUrl.url, mapped]];
    }),
    internal: {
      origins: [...new Set([...(place.origin ? [place.origin] : []), ...outline.origins.filter(isInternal)])],
      serviceRoot: place.serviceRoot,
      publicRoot,
    },
  };
}

/** The route that carried the document comes first, then the others to the same service. */
function routesFor({ mounts }: Source, { place, outline }: Copy, context: CatalogContext): Route[] {
  const preferred = (mounts.find(({ route }) => route.id === place.route) ?? mounts[0])?.route;
  if (!preferred) return routesToOrigin(context, outline.server.origin);
  const mounted = mounts.map(({ route }) => route);
  return [...new Set([preferred, ...mounted, ...routesToService(context.table, serviceKey(preferred))])];
}

function pathRuleFor({ server }: OutlinedOperation, { source, copy }: Addressing): PathRule {
  if (source.settings.basePath !== undefined) return { base: asPrefix(source.settings.basePath), drop: '' };
  if (!server || server.basePath === copy.outline.server.basePath) return copy.pathRule;
  return { base: serviceBases(server.basePath, copy.place)[0] ?? '', drop: '' };
}

function addressOf(operation: OutlinedOperation, addressing: Addressing): Addressed {
  const { source, context } = addressing;
  const servicePath = applyPathRule(pathRuleFor(operation, addressing), operation.path);
  const proof = proofOf(operation, servicePath, addressing);
  if (!('route' in proof)) {
    const advice = `If one does, set gatefold.docs.services.${source.id}.public-prefix.`;
    const unreachable = proof.reason ?? `No route leads to ${servicePath} on this service. ${advice}`;
    return { key: operation.path, address: { servicePath, unreachable } };
  }
  return {
    key: operation.path,
    publicPath: below(proof.publicPath, context.settings.server.basePath) || '/',
    address: {
      route: proof.route,
      servicePath,
      ...(proof.conditions.length > 0 && { conditions: proof.conditions }),
    },
  };
}

function proofOf(
  { method, path, server }: OutlinedOperation,
  servicePath: string,
  addressing: Addressing,
): Proof {
  const { source, copy, routes, context } = addressing;
  const { publicPrefix } = source.settings;
  if (publicPrefix !== undefined) {
    const publicPath = escapeUrl(asPrefix(context.settings.server.basePath, publicPrefix)) + path;
    return proveStated(method, publicPath, routes.length > 0 ? routes : context.table.routes, context);
  }
  if (server?.origin && !isInternal(server.origin) && server.origin !== copy.outline.server.origin) {
    return { reason: `The document puts this operation on another host, ${server.origin}.` };
  }
  if (routes.length === 0) {
    return {
      reason: `No route is known to lead to this service. Name one in gatefold.docs.services.${source.id}.route.`,
    };
  }
  const { publicRoot, serviceRoot } = copy.place;
  const likely = publicRoot === undefined ? undefined : publicRoot + below(servicePath, serviceRoot);
  return prove({ method, servicePath, routes, likely }, context);
}

/** A base that leaves the keys as the service wrote them, if there is one. */
function commonBase(operations: Addressed[], publicRoot: string): string {
  const reached = operations.flatMap(({ key, publicPath }) =>
    publicPath === undefined ? [] : [{ key, publicPath }],
  );
  const [first] = reached;
  const bases = [(first && before(first.publicPath, first.key)) ?? publicRoot, publicRoot];
  const fits = (base: string): boolean =>
    !base.includes('{') &&
    reached.every(({ publicPath }) => isUnder(publicPath, base) && publicPath !== base);
  return bases.find(fits) ?? '';
}
