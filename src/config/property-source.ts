import type { Origin } from './problem.js';
import { joinName } from './property-name.js';

export interface Property {
  /** In full and as written, such as `spring.cloud.gateway.routes[0].uri`. */
  name: string;
  value: string;
  origin?: Origin;
}

/** One document of a file, the environment, or the command line. */
export interface PropertySource {
  properties: readonly Property[];
  /** `literal` values hold no placeholders; `environment` names are spelled `SERVER_PORT`. */
  kind?: 'literal' | 'environment';
}

/** As in Spring, a null, an empty list and an empty map all become empty text. */
export function flatten(value: unknown, origin?: Origin, name = ''): Property[] {
  if (value === undefined) return [];
  if (value === null) return [{ name, value: '', origin }];
  if (typeof value !== 'object') return [{ name, value: (value as string | number).toString(), origin }];

  const children = Object.entries(value);
  if (children.length === 0 && name !== '') return [{ name, value: '', origin }];
  return children.flatMap(([key, child]) =>
    flatten(child, origin, joinName(name, Array.isArray(value) ? `[${key}]` : key)),
  );
}
