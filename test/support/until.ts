import { setTimeout as pause } from 'node:timers/promises';

/**
 * Repeats `check` until it gives something truthy, or makes assertions that all hold, and gives its result.
 * So a `find` that finds nothing is no success.
 */
export async function until(check, timeout = 30_000) {
  const deadline = Date.now() + timeout;
  for (;;) {
    try {
      const assertions = expect.getState().assertionCalls;
      const result = await check();
      if (result || (result === undefined && expect.getState().assertionCalls > assertions)) return result;
      throw new Error(`Still ${result} after ${timeout} ms: ${check}`);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await pause(25);
  }
}
