import type { Instance, Services } from './instance.js';

/**
 * Groups instances under their names. Whatever equals `previous` keeps its identity: each list, and
 * the whole map if no list has changed. Registries list in no fixed order, so order does not count.
 */
export function groupInstances(
  instances: readonly Instance[],
  namesOf: (instance: Instance) => readonly string[],
  previous: Services,
): Services {
  const groups = new Map<string, Instance[]>();
  for (const instance of instances) {
    for (const name of namesOf(instance).map((name) => name.toLowerCase())) {
      const group = groups.get(name) ?? [];
      groups.set(name, group);
      group.push(instance);
    }
  }

  const next = new Map<string, readonly Instance[]>();
  for (const [name, group] of [...groups].sort(byKey)) {
    const known = previous.get(name);
    next.set(name, known && fingerprint(known) === fingerprint(group) ? known : group);
  }
  const unchanged =
    next.size === previous.size && [...next].every(([name, group]) => previous.get(name) === group);
  return unchanged ? previous : next;
}

function fingerprint(instances: readonly Instance[]): string {
  return instances
    .map((instance) =>
      JSON.stringify({ ...instance, metadata: Object.entries(instance.metadata).sort(byKey) }),
    )
    .sort()
    .join();
}

const byKey = ([a]: [string, unknown], [b]: [string, unknown]): number => (a < b ? -1 : 1);
