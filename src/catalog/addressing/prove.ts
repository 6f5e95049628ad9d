import { isUnder } from '../../proxy/request-path.js';
import { dryRunTable, dryRun, type DryRun } from '../../routing/dry-run.js';
import type { Route } from '../../routing/route.js';
import { isHubPath } from '../hub-paths.js';
import { below, escapeUrl, unsafeInUrl } from '../prefix.js';
import { serviceKey, type CatalogContext } from '../context.js';
import { publicCandidates } from './invert.js';

export interface Wanted {
  method: string;
  /** As the service serves it, with `{variables}`. */
  servicePath: string;
  /** The routes to the service, in order of preference. */
  routes: readonly Route[];
  /** Public paths to try before any that is worked out. */
  likely?: string;
}

/** `publicPath` has the gateway's base path. A refusal has no reason if simply nothing leads there. */
export type Proof = { publicPath: string; route: string; conditions: string[] } | { reason?: string };

/** A path that can be sent, and the way back from any path made of its parts to the written form. */
interface Sample {
  fill(template: string): string;
  restore(path: string): string;
}

/** Routes can constrain a variable, so there are samples of digits and of letters. */
const sampleValues = [
  (index: number): string => `7391${index}0846`,
  (index: number): string => `qzv${'x'.repeat(index)}jkw`,
];

function sampleOf(valueOf: (index: number) => string): Sample {
  const written = new Map<string, string>();
  const values = new Map<string, string>();
  const standIn = (text: string, value: string): string => {
    written.set(value, text);
    return value;
  };
  return {
    fill: (template) =>
      template
        .replace(/\{[^{}/]*\}/g, (name) => {
          if (!values.has(name)) values.set(name, valueOf(values.size));
          return standIn(name, values.get(name)!);
        })
        .replace(unsafeInUrl, (run) => standIn(run, escapeUrl(run))),
    restore: (path) =>
      [...written]
        .sort(([a], [b]) => b.length - a.length)
        .reduce((text, [value, original]) => text.replaceAll(value, () => original), path),
  };
}

/** Finds the public path of an operation, and proves it by running it through the route table. */
export function prove(wanted: Wanted, context: CatalogContext): Proof {
  let reason: string | undefined;
  for (const valueOf of wanted.servicePath.includes('{') ? sampleValues : sampleValues.slice(0, 1)) {
    const sample = sampleOf(valueOf);
    const servicePath = sample.fill(wanted.servicePath);
    const arrives = ({ exchange }: DryRun): boolean => exchange.path === servicePath;
    for (const [route, path] of candidates(wanted, servicePath, sample)) {
      const proof = runForward({ method: wanted.method, route, path, arrives }, context);
      if ('route' in proof) return { ...proof, publicPath: sample.restore(path) };
      reason ??= proof.reason && sample.restore(proof.reason);
    }
  }
  return { reason };
}

/** For a public path that the team has stated: it need only reach the service, whatever a filter then does to it. */
export function proveStated(
  method: string,
  publicPath: string,
  routes: readonly Route[],
  context: CatalogContext,
): Proof {
  const sample = sampleOf(sampleValues[0]!);
  const path = sample.fill(publicPath);
  const proofs = routes.map((route) => runForward({ method, route, path, arrives: () => true }, context));
  const proof = proofs.find((each) => 'route' in each) ?? proofs.find((each) => 'reason' in each) ?? {};
  if ('route' in proof) return { ...proof, publicPath };
  return { reason: sample.restore(proof.reason ?? `No route takes ${method} ${path} to this service.`) };
}

function* candidates(
  { routes, likely }: Wanted,
  servicePath: string,
  sample: Sample,
): Generator<[Route, string]> {
  for (const route of routes) {
    if (likely !== undefined && route === routes[0]) yield [route, sample.fill(likely)];
    for (const path of publicCandidates(route, servicePath)) yield [route, path];
  }
}

interface Trial {
  method: string;
  route: Route;
  path: string;
  arrives(this: void, run: DryRun): boolean;
}

function runForward({ method, route, path, arrives }: Trial, { table, settings }: CatalogContext): Proof {
  const { basePath } = settings.server;
  if (!isUnder(path, basePath)) return {};
  const alone = dryRun(route, method, path);
  if (!alone) return wrongMethod({ method, route, path, arrives });
  if (!arrives(alone)) return {};
  if (isHubPath(below(path, basePath))) return { reason: `The gateway answers ${path} itself.` };

  const runs = dryRunTable(table, method, path);
  const isSameService = (other: DryRun): boolean => serviceKey(other.route) === serviceKey(route);
  const carriers = runs.filter((other) => isSameService(other) && !other.answeredBy && arrives(other));
  const carrier = carriers.find(({ conditions }) => conditions.length === 0) ?? carriers[0];
  if (carrier) return { publicPath: path, route: carrier.route.id, conditions: carrier.conditions };

  const taker = alone.answeredBy ? alone : (runs.at(-1) ?? alone);
  if (taker.answeredBy)
    return { reason: `${taker.answeredBy} on route "${taker.route.id}" answers ${path} itself.` };
  const elsewhere = isSameService(taker) ? taker.exchange.path : 'another service';
  return {
    reason: `Route "${taker.route.id}" comes before "${route.id}" and takes ${method} ${path} to ${elsewhere}.`,
  };
}

function wrongMethod({ method, route, path, arrives }: Trial): Proof {
  const methods = route.predicates.find((predicate) => predicate.methods)?.methods ?? [];
  const run = methods[0] && dryRun(route, methods[0], path);
  if (!run || !arrives(run)) return {};
  return { reason: `Route "${route.id}" takes ${path} only with ${methods.join(', ')}, not with ${method}.` };
}
