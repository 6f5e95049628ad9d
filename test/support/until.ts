import { setTimeout as pause } from 'node:timers/promises';

/** Repeats `check` until it neither throws nor returns `false`, and gives its result. */
export async function until(check, timeout = 30_000) {
  const deadline = Date.now() + timeout;
  for (;;) {
    try {
      const result = await check();
      if (result !== false) return result;
      throw new Error(`Still false after ${timeout} ms: ${check}`);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await pause(25);
  }
}
