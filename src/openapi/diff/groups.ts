import type { Change, Comparison } from './change.js';

const isBreaking = ({ verdict }: Change): boolean => verdict === 'breaking';
const nameOf = ({ isEvent, earlierOperation, operation }: Change): string =>
  `${isEvent} ${earlierOperation ?? operation}`;

/** With a location, it is only one of the operation's callbacks that has gone. */
export const isRemoval = ({ code, location }: Change): boolean =>
  code === 'operation-removed' && location === '';

export const removedIn = ({ changes }: Comparison): string[] => changes.filter(isRemoval).map(nameOf);

/**
 * An operation that has only gone to another document of its service is not removed, and has the changes that it has there.
 *
 * @param group The comparison of the same earlier document with that other one.
 */
export function withFoundIn<Result extends Comparison>(group: Result, comparison: Result): Result {
  const lacking = new Set(removedIn(group));
  const found = new Set(removedIn(comparison).filter((name) => !lacking.has(name)));
  // A list that was cut may lack some of an operation's breaks.
  if (found.size === 0 || group.changes.filter(isBreaking).length < group.breaking) return comparison;
  const kept = comparison.changes.filter((change) => !found.has(nameOf(change)));
  const isNewDoubt = ({ code, message }: Change): boolean =>
    code === 'base-path-unclear' && !kept.some((other) => other.message === message);
  const gained = group.changes.filter((change) => found.has(nameOf(change)) || isNewDoubt(change));
  const breaks = gained.filter(isBreaking);
  return {
    ...comparison,
    breaking: comparison.breaking - found.size + breaks.length,
    compatible: comparison.compatible + gained.length - breaks.length,
    changes: [...breaks, ...kept, ...gained.filter((change) => !isBreaking(change))],
  };
}
