import { reportTo, type Problem } from '../../config/problem.js';
import type { AccessRule } from '../../config/settings/security.js';
import { dryRunTable } from './dry-run.js';
import type { Route } from './route.js';
import type { Rules } from './traffic.js';

/** Whether `earlier` is sure to take every request that `later` would. */
function hides(earlier: Route, later: Route): boolean {
  return earlier.predicates.every(({ name, description, patterns, methods }) =>
    later.predicates.some((theirs) => {
      if (patterns) return theirs.patterns?.every((pattern) => patterns.some((own) => own.covers(pattern)));
      if (methods) return theirs.methods?.every((method) => methods.includes(method));
      // Equal weights are still different shares of the traffic.
      return name !== 'Weight' && description === theirs.description;
    }),
  );
}

/** In Spring, a rule for `/actuator/**` guards the actuator, and whoever copies it expects the same here. */
function rulesForOwnPaths(rules: readonly AccessRule[], isOwnPath: (path: string) => boolean): Problem[] {
  const takesOwnPath = (pattern: string): boolean =>
    !pattern.startsWith('/*') &&
    ['/', '/health', '/prometheus', '/gateway'].some((rest) => isOwnPath(pattern.replace(/\/\*\*?$/, rest)));
  return rules
    .filter(({ access }) => access !== 'permit')
    .flatMap(({ paths, origin }) =>
      paths.filter(takesOwnPath).map((path) => ({
        severity: 'warning' as const,
        code: 'hidden-by-hub',
        message:
          `gatefold.security.rules: the gateway answers ${path} itself, and rules guard only routes. The portal's login is under ` +
          'gatefold.docs; with management.server.port set, the actuator asks for gatefold.management.token.',
        ...origin,
      })),
    );
}

/** Warnings that take the whole table to see. `isOwnPath` says which paths the gateway answers itself. */
export function reviewTable(
  { table, basePath, accessRules }: Rules,
  isOwnPath: (path: string) => boolean,
): Problem[] {
  const problems = rulesForOwnPaths(accessRules, isOwnPath);
  const ids = new Set<string>();

  for (const route of table.routes.filter(({ definition }) => !definition.located)) {
    const { warn } = reportTo(problems, route.definition.origin, `route "${route.id}"`);

    if (ids.has(route.id))
      warn('duplicate-id', 'another route has this id. Logs and metrics cannot tell them apart.');
    ids.add(route.id);

    const prefix = route.predicates.find(({ patterns }) => patterns)?.patterns?.[0]?.literalPrefix ?? [];
    const rivals = table.candidates(`/${prefix.join('/')}`);
    const hider = rivals
      .slice(0, Math.max(0, rivals.indexOf(route)))
      .find((earlier) => hides(earlier, route));
    if (hider) {
      warn(
        'hidden-route',
        `it never matches, because "${hider.id}" takes all its requests first. Give it a lower order.`,
      );
    }

    for (const path of route.paths.filter((each) =>
      isOwnPath(each.slice(basePath.length).replace(/\/\*\*$/, '/')),
    )) {
      warn('hidden-by-hub', `the gateway answers ${path} itself, so this route does not get it.`);
    }

    const forwards = [
      route.target.kind === 'forward' ? route.target.path : undefined,
      ...route.filters.map((f) => f.forwardsTo),
    ];
    for (const path of forwards) {
      if (
        path === undefined ||
        ['GET', 'POST'].some((method) => dryRunTable(table, method, basePath + path).length > 0)
      )
        continue;
      warn(
        'missing-fallback',
        `nothing answers forward:${path}, so it gives 404. Add a route, or a handler in a plugin.`,
      );
    }
  }
  return problems;
}
