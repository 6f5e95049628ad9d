import type { Finding } from './rules.js';

/** What parameters, headers and properties have in common. */
interface Member {
  name: string;
  required: boolean;
}

type Kind = 'parameter' | 'header' | 'property';

export const quoted = (name: string): string => JSON.stringify(name);

export function memberAdded(kind: Kind, { name, required }: Member): Finding {
  return { code: required ? `required-${kind}-added` : `${kind}-added`, to: quoted(name) };
}

export function memberRemoved(kind: Kind, { name }: Member): Finding {
  return { code: `${kind}-removed`, from: quoted(name) };
}

export function compareRequired(before: { required: boolean }, after: { required: boolean }): Finding[] {
  if (before.required === after.required) return [];
  return [{ code: after.required ? 'became-required' : 'became-optional' }];
}
