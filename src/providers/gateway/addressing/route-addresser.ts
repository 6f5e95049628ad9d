import type { Addresser, Located } from '../../../catalog/addressing/addresser.js';
import { isOnOtherHost } from '../../../catalog/addressing/origins.js';
import { withNamedBase } from '../../../catalog/addressing/readings.js';
import {
  applyPathRule,
  openBase,
  publicBase,
  withServerVariables,
  type PathRule,
} from '../../../catalog/addressing/service-paths.js';
import { unreachable, type Unreachable } from '../../../catalog/addressing/unreachable.js';
import type { FetchedDocument } from '../../../catalog/fetched-document.js';
import { directAccess } from '../../../catalog/fetching/access.js';
import type { AuthUrl, OutlinedOperation } from '../../../catalog/tasks/outline.js';
import { below } from '../../../core/paths.js';
import { dryRunTable } from '../../../gateway/routing/dry-run.js';
import type { Route } from '../../../gateway/routing/route.js';
import { OperationIndex } from '../../../openapi/operation-index.js';
import { accessThrough } from '../route-access.js';
import {
  originsOf,
  routesToOrigin,
  routesToService,
  serviceKey,
  type RouteContext,
} from '../route-context.js';
import type { RouteMount } from '../selection/mounts.js';
import type { Selected } from '../selection/select-services.js';
import { publicAuthUrl } from './auth-urls.js';
import { bind, bindingsOf } from './bindings.js';
import { prove, proveStated, type Passage } from './prove.js';
import { patternsOf } from './route-pattern.js';
import { standInKinds, StandIns } from './stand-ins.js';
import { wayOf } from './way.js';

/** How many operations are tried, to tell whether the routes explain a document at all. */
const sampleSize = 20;

/** Works out addresses by undoing the routes' filters, and proves each by running it through the route table. */
export class RouteAddresser implements Addresser {
  readonly front = '';
  readonly isOpaque: boolean;
  readonly reviseReadings: Addresser['reviseReadings'];
  /** The route that carried the document comes first, then the others to the same service. */
  readonly routes: readonly Route[];
  readonly #mount: RouteMount | undefined;
  readonly #isExplained = new Map<string, boolean>();
  #keys: OperationIndex<OutlinedOperation> | undefined;

  constructor(
    private readonly service: Selected,
    private readonly document: FetchedDocument,
    private readonly context: RouteContext,
  ) {
    const { route: carrier, publicRoot, serviceRoot } = document.place;
    const { mounts, listed } = service;
    const own = mounts.filter(({ route }) => route.id === carrier);
    this.#mount = own.find(({ prefix }) => publicRoot?.startsWith(prefix)) ?? own[0] ?? mounts[0];
    const preferred = this.#mount?.route;
    this.routes = preferred
      ? [
          ...new Set([
            preferred,
            ...mounts.map(({ route }) => route),
            ...routesToService(context.table, serviceKey(preferred)),
          ]),
        ]
      : routesToOrigin(context, document.outline.server.origin);
    this.isOpaque = context.settings.hub !== undefined;
    const isUnmapped =
      listed && mounts[0]?.url?.endsWith(listed.url) && mounts[0].route.pathSteps.length === 0;
    if (this.isOpaque && isUnmapped) this.reviseReadings = withNamedBase(listed.url, serviceRoot);
  }

  /** Its routes' prefixes, and the discovery locator's. */
  get prefixes(): string[] {
    // A service with hundreds of routes has them for single operations, and not for its base.
    return this.routes.slice(0, 5).flatMap((route) => {
      const { target, pathSteps } = route;
      const stripped = pathSteps.length > 0 ? patternsOf(route).filter(({ isOpenEnded }) => isOpenEnded) : [];
      const located = target.kind === 'service' ? [`/${target.name}`, `/${target.name.toLowerCase()}`] : [];
      return [...stripped.map(({ sample }) => sample), ...located].filter(Boolean);
    });
  }

  get publicRoot(): string {
    return below(this.#root, this.context.settings.server.basePath);
  }

  get hasScopes(): boolean {
    return this.isOpaque && this.routes.length > 1;
  }

  describeWays(): unknown {
    const gateway = this.context.settings.hub?.gateway;
    const routes = this.routes.map(({ id, definition, predicates, filters }) => [
      id,
      definition.uri,
      [...predicates, ...filters.filter(({ isGlobal }) => !isGlobal)].map(({ description }) => description),
    ]);
    return [gateway?.url, Object.keys(gateway?.headers ?? {}), routes];
  }

  routesAt(path: string): string | undefined {
    const routes = dryRunTable(this.context.table, 'OPTIONS', path).map(({ route }) => route);
    return routes.some((route) => this.routes.includes(route))
      ? routes.map(({ id }) => id).join()
      : undefined;
  }

  authUrl(url: AuthUrl, base: string): string | undefined {
    return publicAuthUrl(url, { document: this.document, routes: this.routes, base }, this.context);
  }

  locate(operation: OutlinedOperation, rule: PathRule): Located {
    const { method, path, server } = operation;
    const { service, document, routes, context } = this;
    const servicePath = applyPathRule(rule, path);
    const { publicPrefix } = service.settings;
    if (publicPrefix !== undefined)
      return this.#stated(
        method,
        servicePath,
        context.settings.server.basePath + publicBase(publicPrefix) + path,
      );
    if (isOnOtherHost(server, document))
      return { servicePath, refusal: unreachable('other-host', { origin: server.origin }) };

    let refusal: Unreachable | undefined;
    const open = applyPathRule({ ...rule, base: this.#openBase(operation, rule.base) }, path);
    for (const [spelling, otherBase] of this.#spellings(operation, open, servicePath)) {
      const proof = prove({ method, servicePath: spelling, routes, likely: this.#likely(spelling) }, context);
      if ('route' in proof)
        return this.#found(method, spelling, proof, (this.isOpaque ? proof.route.id : '') + otherBase);
      refusal ??= proof.refusal;
    }
    // Java in the team's gateway may change the path in ways that its routes do not show.
    if (this.isOpaque && !refusal && !this.#explains(rule))
      return this.#stated(method, open, this.#root + below(open, document.place.serviceRoot));
    const setting = `gatefold.docs.services.${service.id}.public-prefix`;
    return this.#refused(servicePath, refusal ?? unreachable('no-route', { path: servicePath, setting }));
  }

  /** Where the service's root is on the gateway, with the gateway's base path and the route's variables. */
  get #root(): string {
    const { prefix = '', template = prefix } = this.#mount ?? {};
    const { publicRoot = prefix } = this.document.place;
    return template === prefix ? publicRoot : template + below(publicRoot, prefix);
  }

  /** Whether the routes carry some of the operations under a reading. One that they do not carry is then not public. */
  #explains(rule: PathRule): boolean {
    const key = `${rule.base} ${rule.drop}`;
    if (!this.#isExplained.has(key)) {
      const { operations } = this.document.outline;
      const samples = operations.filter(
        (_, index) => index % Math.ceil(operations.length / sampleSize) === 0,
      );
      const isCarried = ({ method, path }: OutlinedOperation): boolean =>
        'route' in
        prove({ method, servicePath: applyPathRule(rule, path), routes: this.routes }, this.context);
      this.#isExplained.set(key, samples.some(isCarried));
    }
    return this.#isExplained.get(key)!;
  }

  #stated(method: string, servicePath: string, publicPath: string): Located {
    const { routes, context } = this;
    const proof = proveStated(method, publicPath, routes.length > 0 ? routes : context.table.routes, context);
    return 'route' in proof
      ? this.#found(method, servicePath, proof, `${proof.route.id} stated`)
      : this.#refused(servicePath, proof.refusal!);
  }

  #found(method: string, servicePath: string, passage: Passage, scope: string): Located {
    const { outline, place } = this.document;
    // Springdoc knows that it has no context path, even if the routes of the team's gateway suggest one.
    const isRootless = this.isOpaque && outline.isSpringdoc && outline.server.basePath === '';
    return {
      servicePath: isRootless ? below(servicePath, place.serviceRoot) || '/' : servicePath,
      way: wayOf(method, passage, scope, this.context.settings),
      access: () => accessThrough({ route: passage.route, prefix: '' }, method, passage.sample, this.context),
    };
  }

  /** A reading that no route serves may still be the true one, so the service is asked where the hub can reach it. */
  #refused(servicePath: string, refusal: Unreachable): Located {
    const [route] = this.routes;
    if (this.isOpaque || !route) return { servicePath, refusal };
    return {
      servicePath,
      refusal,
      access: () => directAccess(originsOf(route.target, this.context), servicePath),
    };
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
      // Behind the team's gateway the literal may be a prefix that Java takes away.
      const isAllowed = bound.every(
        ([name, variable]) => variable.enum?.includes(binding.get(name)!) ?? !this.isOpaque,
      );
      if (isAllowed)
        yield [bind(open, binding), bound.map(([name]) => ` ${name}=${binding.get(name)}`).join('')];
    }
  }

  /** A base with the variables of the document's server, or of the route where the service sees their values. */
  #openBase({ path, server }: OutlinedOperation, base: string): string {
    const { outline, place } = this.document;
    const { prefix = '', template } = this.#mount ?? {};
    const open =
      withServerVariables(server ?? outline.server, base) ??
      (template && withVariablesOf(template, prefix, base, place.serviceRoot));
    return openBase(open, base, path);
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
