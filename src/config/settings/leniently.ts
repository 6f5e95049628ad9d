import { isError, type Problem } from '../problem.js';

/**
 * Reads a setting whose fault must not stop start-up. Each error becomes a warning that ends in
 * `consequence`, and the setting counts as unset.
 */
export function leniently<Value>(
  problems: Problem[],
  consequence: string,
  read: (found: Problem[]) => Value,
): Value | undefined {
  const found: Problem[] = [];
  const value = read(found);
  const asWarning = (problem: Problem): Problem => ({
    ...problem,
    severity: 'warning',
    message: `${problem.message} Until then, ${consequence}.`,
  });
  problems.push(...found.map((problem) => (isError(problem) ? asWarning(problem) : problem)));
  return found.some(isError) ? undefined : value;
}
