import { OperationIndex } from '../../openapi/operation-index.js';
import { pathVariables, withoutPatterns } from '../../openapi/path-key.js';
import type { Route } from '../../routing/route.js';
import { routesToOrigin, routesToService, serviceKey, type CatalogContext } from '../context.js';
import type { FetchedDocument } from '../fetched-document.js';
import { asPrefix, before, below, escapeUrl } from '../prefix.js';
import type { Mount, Source } from '../selection/source.js';
import type { OutlinedOperation } from '../tasks/outline.js';
import { bind, bindingsOf } from './bindings.js';
import { isInternal } from './internal-host.js';
import { prove, proveStated, type Way } from './prove.js';
import { claimsOf, type Claim } from './readings.js';
import { applyPathRule, cleanBase, type PathRule } from './service-paths.js';
import { standInKinds, StandIns } from './stand-ins.js';
import { unreachable, type Unreachable } from './unreachable.js';

/** Where an operation is, if a reading is true. */
export type Located = { servicePath: string } & (
  | {
      way: Way;
      /**
       * What else, beside the reading, a confirmation must share to hold for it: in hub mode the route,
       * and any value that a route forces on the server's variables.
       */
      scope: string;
    }
  | { way?: undefined; refusal: Unreachable }
);

/** Works out the addresses of one document's operations from the routes. It contacts nothing. */
export class Addresser {
  /** The route that carried the document comes first, then the others to the same service. */
  readonly routes: readonly Route[];
  readonly #mount: Mount | undefined;
  #claims: Claim[] | undefined;
  #keys: OperationIndex<OutlinedOperation> | undefined;

  constructor(
    readonly source: Source,
    readonly document: FetchedDocument,
    readonly context: CatalogContext,
  ) {
    const { route: carrier, publicRoot } = document.place;
    const own = source.mounts.filter(({ route }) => route.id === carrier);
    this.#mount = own.find(({ prefix }) => publicRoot?.startsWith(prefix)) ?? own[0] ?? source.mounts[0];
    const preferred = this.#mount?.route;
    const mounted = source.mounts.map(({ route }) => route);
    this.routes = preferred
      ? [...new Set([preferred, ...mounted, ...routesToService(context.table, serviceKey(preferred))])]
      : routesToOrigin(context, document.outline.server.origin);
  }

  get claims(): Claim[] {
    const { source, document, routes, context } = this;
    return (this.#claims ??= claimsOf({
      source,
      document,
      routes,
      isHub: context.settings.hub !== undefined,
    }));
  }

  /** Where the service's root is on the gateway, with the gateway's base path and the route's variables. */
  get publicRoot(): string {
    const { prefix = '', template = prefix } = this.#mount ?? {};
    const { publicRoot = prefix } = this.document.place;
    return template === prefix ? publicRoot : template + below(publicRoot, prefix);
  }

  setting(name: string): string {
    return `gatefold.docs.services.${this.source.id}.${name}`;
  }

  locate(operation: OutlinedOperation, rule: PathRule): Located {
    const { method, path, server } = operation;
    const { source, document, routes, context } = this;
    const servicePath = applyPathRule(rule, path);
    const { publicPrefix } = source.settings;
    if (publicPrefix !== undefined) {
      const publicPath = escapeUrl(asPrefix(context.settings.server.basePath, publicPrefix)) + path;
      return this.#stated(method, servicePath, publicPath.replace(/%7B(\w+)%7D/g, '{$1}'));
    }
    if (server?.origin && !isInternal(server.origin) && server.origin !== document.outline.server.origin)
      return { servicePath, refusal: unreachable('other-host', { origin: server.origin }) };
    if (routes.length === 0)
      return { servicePath, refusal: unreachable('no-route-to-service', { setting: this.setting('route') }) };

    let refusal: Unreachable | undefined;
    const { hub } = context.settings;
    const open = applyPathRule({ ...rule, base: this.#openBase(operation, rule.base) }, path);
    for (const [spelling, otherBase] of this.#spellings(operation, open, servicePath)) {
      const proof = prove({ method, servicePath: spelling, routes, likely: this.#likely(spelling) }, context);
      if ('route' in proof)
        return { servicePath: spelling, way: proof, scope: (hub ? proof.route.id : '') + otherBase };
      refusal ??= proof.refusal;
    }
    // Java in the team's gateway may change the path in ways that its routes do not show.
    if (hub && !refusal)
      return this.#stated(method, open, this.publicRoot + below(open, document.place.serviceRoot));
    refusal ??= unreachable('no-route', { path: servicePath, setting: this.setting('public-prefix') });
    return { servicePath, refusal };
  }

  #stated(method: string, servicePath: string, publicPath: string): Located {
    const { routes, context } = this;
    const proof = proveStated(method, publicPath, routes.length > 0 ? routes : context.table.routes, context);
    if ('route' in proof) return { servicePath, way: proof, scope: `${proof.route.id} stated` };
    return { servicePath, refusal: proof.refusal! };
  }

  #likely(servicePath: string): string | undefined {
    const { publicRoot, serviceRoot } = this.document.place;
    if (publicRoot === undefined || this.#mount?.template !== undefined) return undefined;
    return publicRoot + below(servicePath, serviceRoot);
  }

  /**
   * The service path with as many variables as it can have, and then with the values that routes force on them.
   * Each comes with those values that it has in its base, where the service was asked about the defaults.
   */
  *#spellings(operation: OutlinedOperation, open: string, plain: string): Generator<[string, string]> {
    if (open !== plain) yield [open, ''];
    yield [plain, ''];
    if (!open.includes('{')) return;
    const { outline } = this.document;
    const variables = Object.entries((operation.server ?? outline.server).variables ?? {});
    this.#keys ??= new OperationIndex(outline.operations);
    for (const binding of bindingsOf(open, this.routes)) {
      // With `me` for its variable, /users/{id} is another operation if the document has /users/me.
      const key = bind(operation.path, binding);
      const reached = this.#keys.find(operation.method, new StandIns(standInKinds[0]!).fill(key));
      if (key !== operation.path && reached?.operation.path !== operation.path) continue;
      const bound = variables.filter(([name]) => binding.has(name) && !operation.path.includes(`{${name}}`));
      // In hub mode the literal may be a prefix that Java takes away.
      const isAllowed = bound.every(
        ([name, variable]) => variable.enum?.includes(binding.get(name)!) ?? !this.context.settings.hub,
      );
      if (isAllowed)
        yield [bind(open, binding), bound.map(([name]) => ` ${name}=${binding.get(name)}`).join('')];
    }
  }

  /** A base with the variables of the document's server, or of the route where the service sees their values. */
  #openBase({ path, server: own }: OutlinedOperation, base: string): string {
    const { basePath, template } = own ?? this.document.outline.server;
    const front = template === undefined ? undefined : before(base, cleanBase(basePath));
    const { prefix = '', template: mounted } = this.#mount ?? {};
    if (front === undefined && mounted === undefined) return base;
    const open =
      front === undefined
        ? withVariablesOf(mounted!, prefix, base, this.document.place.serviceRoot)
        : front + template!;
    const taken = pathVariables(withoutPatterns(path));
    return pathVariables(open).some((name) => taken.includes(name)) ? base : open;
  }
}

/** The document was asked for with sample values, and these may have become a part of the service's root. */
function withVariablesOf(template: string, sample: string, base: string, serviceRoot: string): string {
  const [samples, templates] = [sample.split('/'), template.split('/')];
  const root = serviceRoot.split('/');
  const open = (segment: string, index: number): string =>
    (root[index] === segment && templates[samples.indexOf(segment)]) || segment;
  return base.split('/').map(open).join('/');
}
