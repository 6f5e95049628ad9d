import type { Gap } from '../catalog/tasks/merge.js';
import type { Discovery } from '../gateway/discovery/discovery.js';

/** The services of a registry that does not answer may have no entry, so nothing else shows that they are missing. */
export function silentRegistries(discovery: Pick<Discovery, 'health'>): Gap[] {
  if (Object.values(discovery.health()).every(({ status }) => status === 'UP')) return [];
  return [{ id: '', name: 'What a registry lists', reason: 'The registry does not answer.' }];
}
