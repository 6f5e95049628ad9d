import type { RouteDefinition } from '../config/route-definition.js';
import { withoutUserInfo } from '../config/secrets.js';
import { printable } from '../config/printable.js';

export const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;

/** Only these predicates show their arguments. Those of `Header` or `Cookie` may be secrets. */
const addressing = new Set(['Path', 'Host', 'Method']);

function conditionsOf({ predicates }: RouteDefinition): string {
  const shown = predicates.map(({ name, args }) => {
    if (!addressing.has(name)) return name;
    return `${name === 'Path' ? '' : `${name}=`}${Object.values(args).join(',')}`;
  });
  return shown.join(' & ') || '(any request)';
}

/** One aligned line for each route: its id, what it takes and where it leads. */
export function routeLines(routes: readonly RouteDefinition[]): string[] {
  const rows = routes.map((route) => ({
    id: printable(route.id),
    conditions: printable(conditionsOf(route)),
    target: printable(withoutUserInfo(route.uri)) + (route.enabled ? '' : ' (disabled)'),
  }));
  const widthOf = (column: 'id' | 'conditions'): number =>
    rows.reduce((width, row) => Math.min(40, Math.max(width, row[column].length)), 0);
  const [idWidth, conditionsWidth] = [widthOf('id'), widthOf('conditions')];
  return rows.map(
    (row) => `  ${row.id.padEnd(idWidth)}  ${row.conditions.padEnd(conditionsWidth)}  -> ${row.target}`,
  );
}
