export interface Matching<T> {
  pairs: [before: T, after: T][];
  removed: T[];
  added: T[];
}

/**
 * Pairs the items of two lists that have the same identity. Each further identity is tried on what
 * is still unpaired; an item whose identity is undefined waits for the next.
 */
export function match<T>(
  before: T[],
  after: T[],
  ...identities: ((item: T) => string | undefined)[]
): Matching<T> {
  const removed = new Set(before);
  const added = new Set(after);
  const partners = new Map<T, T>();
  for (const identityOf of identities) {
    const waiting = new Map<string | undefined, T[]>();
    for (const item of added) {
      const identity = identityOf(item);
      if (identity !== undefined) waiting.set(identity, [...(waiting.get(identity) ?? []), item]);
    }
    for (const item of removed) {
      const partner = waiting.get(identityOf(item))?.shift();
      if (partner === undefined) continue;
      partners.set(item, partner);
      removed.delete(item);
      added.delete(partner);
    }
  }
  return { pairs: [...partners], removed: [...removed], added: [...added] };
}
