import { variableInPath } from '../../../catalog/addressing/service-paths.js';
import { dryRun } from '../../../gateway/routing/dry-run.js';
import type { Route } from '../../../gateway/routing/route.js';
import { OperationIndex } from '../../../openapi/operation-index.js';
import { patternsOf } from './route-pattern.js';
import { standInKinds, StandIns } from './stand-ins.js';

export type Binding = ReadonlyMap<string, string>;

export const bind = (template: string, binding: Binding): string =>
  template.replace(variableInPath, (text, name: string) => binding.get(name) ?? text);

const known = new WeakMap<Route, (string | undefined)[][]>();

/** For each pattern, the segments with which its requests begin at the service; undefined where a caller chooses. */
function fixedSegments(route: Route): (string | undefined)[][] {
  if (known.has(route)) return known.get(route)!;
  const method = route.predicates.find(({ methods }) => methods)?.methods?.[0] ?? 'GET';
  const shapes = patternsOf(route).flatMap(({ template, isOpenEnded }) =>
    standInKinds.flatMap((kind) => {
      const standIns = new StandIns(kind);
      const path = dryRun(route, method, standIns.fill(template + (isOpenEnded ? '/{**}' : '')))?.exchange
        .path;
      return path
        ? [path.split('/').map((segment) => (standIns.isLeftIn(segment) ? undefined : segment))]
        : [];
    }),
  );
  known.set(route, shapes);
  return shapes;
}

/** The values that routes force on a path's variables: `PrefixPath=/v1` leaves `/{version}/items` only `v1`. */
export function* bindingsOf(servicePath: string, routes: readonly Route[]): Generator<Binding> {
  const segments = servicePath.split('/');
  for (const fixed of routes.flatMap(fixedSegments)) {
    const binding = new Map<string, string>();
    const agrees = segments.every((segment, index) => {
      const literal = fixed[index];
      if (literal === undefined || literal === segment) return true;
      if (!segment.includes('{')) return false;
      const match = new OperationIndex([{ method: 'GET', path: segment }]).find('GET', literal);
      for (const [name, value] of Object.entries(match?.variables ?? {})) binding.set(name, value);
      return match !== undefined;
    });
    if (agrees && binding.size > 0) yield binding;
  }
}
