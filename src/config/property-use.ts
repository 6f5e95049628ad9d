import type { Property } from './property-source.js';

/**
 * What became of a property: its value was `read`, a placeholder `referred` to it, a later source
 * `replaced` its list, or a problem has `reported` it.
 */
export type Use = 'read' | 'referred' | 'replaced' | 'reported';

/** Kept by property and not by view, since one load looks at its properties through many views. */
const uses = new WeakMap<Property, Use>();

/** `referred` never overwrites another use: a key that was read stays read when a placeholder names it. */
export function markUse(property: Property, use: Use): void {
  if (use !== 'referred' || !uses.has(property)) uses.set(property, use);
}

export const useOf = (property: Property): Use | undefined => uses.get(property);
