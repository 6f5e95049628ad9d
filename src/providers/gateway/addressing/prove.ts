import { unreachable, type Unreachable } from '../../../catalog/addressing/unreachable.js';
import { isHubPath } from '../../../catalog/hub-paths.js';
import { below, isUnder } from '../../../core/paths.js';
import { dryRunTable, dryRun, type DryRun } from '../../../gateway/routing/dry-run.js';
import type { Route } from '../../../gateway/routing/route.js';
import { serviceKey, type RouteContext } from '../route-context.js';
import { publicCandidates } from './invert.js';
import { matches, regexSample } from './regex-sample.js';
import { constraintsOn, literalPrefix } from './route-pattern.js';
import { standInKinds, StandIns } from './stand-ins.js';

export interface Wanted {
  method: string;
  /** As the service serves it, with `{variables}`. */
  servicePath: string;
  /** The routes to the service, in order of preference. */
  routes: readonly Route[];
  /** A public path to try before any that is worked out. */
  likely?: string;
}

/** A public path, and the route that takes it to the service. */
export interface Passage {
  /** With the gateway's base path, and with `{variables}`. */
  publicPath: string;
  /** The same with a value for each variable. */
  sample: string;
  route: Route;
  conditions: string[];
}

/** A refusal has no reason if simply nothing leads there. */
export type Proof = Passage | { refusal?: Unreachable };

interface Trial {
  method: string;
  route: Route;
  publicPath: string;
  /** What the service must receive; any path, if this is not given. */
  servicePath?: string;
  standIns: StandIns;
}

/** Finds the public path of an operation, and proves it by running it through the route table. */
export function prove(wanted: Wanted, context: RouteContext): Proof {
  const { method, servicePath } = wanted;
  let refusal: Unreachable | undefined;
  for (const kind of servicePath.includes('{') ? standInKinds : standInKinds.slice(0, 1)) {
    const standIns = new StandIns(kind);
    for (const [route, publicPath] of candidates(wanted, standIns)) {
      const proof = runForward({ method, route, publicPath, servicePath, standIns }, context);
      if ('route' in proof) return proof;
      refusal ??= proof.refusal;
    }
  }
  return { refusal };
}

/** For a public path that is taken as given: it need only reach the service, whatever a filter then does to it. */
export function proveStated(
  method: string,
  publicPath: string,
  routes: readonly Route[],
  context: RouteContext,
): Proof {
  const standIns = new StandIns(standInKinds[0]!);
  let refusal: Unreachable | undefined;
  for (const route of routes) {
    const proof = runForward({ method, route, publicPath, standIns }, context);
    if ('route' in proof) return proof;
    refusal ??= proof.refusal;
  }
  return { refusal: refusal ?? unreachable('prefix-not-routed', { method, path: publicPath }) };
}

function* candidates(
  { routes, likely, servicePath }: Wanted,
  standIns: StandIns,
): Generator<[Route, string]> {
  if (likely !== undefined && routes[0]) yield [routes[0], likely];
  const filled = standIns.fill(servicePath);
  const nameOf = (wanted: string): string =>
    servicePath.includes(`{${wanted}}`) || servicePath.includes(`{${wanted}=`)
      ? nameOf(`${wanted}_`)
      : wanted;
  for (const route of routes) {
    for (const candidate of publicCandidates(route, filled, nameOf)) {
      const publicPath = standIns.restore(candidate);
      if (!standIns.isLeftIn(publicPath)) yield [route, publicPath];
    }
  }
}

/** Values for the variables whose stand-ins the route's pattern would refuse. */
function chosenValues({ route, publicPath, standIns }: Trial): Map<string, string> | undefined {
  if (!publicPath.includes('{')) return undefined;
  const refused = [...constraintsOn(route, publicPath)].filter(
    ([name, regexp]) => !matches(regexp, standIns.valueFor(name)),
  );
  return new Map(refused.map(([name, regexp]) => [name, regexSample(regexp) ?? '1']));
}

function runForward(trial: Trial, { table, settings }: RouteContext): Proof {
  const { method, route, publicPath, servicePath, standIns } = trial;
  const { basePath } = settings.server;
  const chosen = chosenValues(trial);
  const path = standIns.fill(publicPath, chosen);
  if (!isUnder(path, basePath)) return {};
  const wanted = servicePath && standIns.fill(servicePath, chosen);
  const arrives = ({ exchange }: DryRun): boolean => wanted === undefined || exchange.path === wanted;
  const refuse = (code: Parameters<typeof unreachable>[0], values = {}): Proof => ({
    refusal: unreachable(code, { route: route.id, method, path: publicPath, ...values }),
  });

  const runs = dryRunTable(table, method, path);
  const alone = runs.find((run) => run.route === route) ?? dryRun(route, method, path);
  if (!alone) {
    const methods = route.predicates.find((predicate) => predicate.methods)?.methods ?? [];
    const run = methods[0] && dryRun(route, methods[0], path);
    return run && arrives(run) ? refuse('wrong-method', { methods: methods.join(', ') }) : {};
  }
  if (!arrives(alone)) return {};
  if (!settings.hub && isHubPath(below(path, basePath))) return refuse('gateway-path');
  const named = Object.entries(settings.hub?.prefixes ?? {}).find(
    ([, prefix]) =>
      isUnder(path, basePath + prefix) &&
      route.paths.every((pattern) => literalPrefix(pattern).length < (basePath + prefix).length),
  );
  if (named) return refuse('taken-to-other-service', { taker: named[0] });

  const isSameService = (run: DryRun): boolean =>
    run === alone || serviceKey(run.route) === serviceKey(route);
  const carries = (run: DryRun): boolean => isSameService(run) && !run.answeredBy && arrives(run);
  // A caller who meets a route's conditions also meets those of an earlier route that has only some of them.
  const takerBefore = (run: DryRun): DryRun =>
    runs.find(({ conditions }) => conditions.every((each) => isMetWith(each, run))) ?? run;
  const carriers = runs.filter((run) => carries(run) && carries(takerBefore(run)));
  const carrier = carriers.find(({ conditions }) => conditions.length === 0) ?? carriers[0];
  if (carrier) return { publicPath, sample: path, route: carrier.route, conditions: carrier.conditions };

  const taker = alone.answeredBy ? alone : takerBefore(alone);
  if (taker.answeredBy)
    return refuse('answered-by-filter', { filter: taker.answeredBy, route: taker.route.id });
  return isSameService(taker)
    ? refuse('taken-to-other-path', {
        taker: taker.route.id,
        otherPath: standIns.restore(taker.exchange.path),
      })
    : refuse('taken-to-other-service', { taker: taker.route.id });
}

/** Routes with the same weight take turns, so neither keeps calls from the other. */
const isMetWith = (condition: string, run: DryRun): boolean =>
  run.conditions.includes(condition) && !condition.startsWith('Weight');
