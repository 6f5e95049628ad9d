import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { messageOf } from '../core/errors.js';

interface Repetition {
  /** Begins the log entry for a failure, such as `Reading Eureka`. */
  activity: string;
  run: () => Promise<void>;
  /** Resolves when the next run is due. */
  wait: () => Promise<void>;
  /** Told after each run why it failed, or nothing. */
  onOutcome?: (failure: string | undefined) => void;
  maxBackoff: number;
  logger: Logger;
  signal: AbortSignal;
}

const firstBackoff = 500;
const shortestPause = 10;

/** Waits without keeping the process alive, and ends early on the signal. */
export async function pause(millis: number, signal: AbortSignal): Promise<void> {
  await sleep(Math.max(millis, shortestPause), undefined, { signal, ref: false }).catch(() => undefined);
}

/** Doubles with each failure. The jitter keeps a fleet from returning to a server all at once. */
export function backoff(failures: number, longest: number): number {
  return Math.min(firstBackoff * 2 ** (failures - 1), longest) * (0.75 + Math.random() / 4);
}

/** Runs a task until the signal ends it. An outage is logged when it starts and when it ends. */
export async function repeat(repetition: Repetition): Promise<void> {
  const { activity, run, wait, onOutcome, maxBackoff, logger, signal } = repetition;
  let failures = 0;
  while (!signal.aborted) {
    try {
      await run();
      if (failures > 0) logger.info(`${activity} works again`);
      failures = 0;
      onOutcome?.(undefined);
      await wait();
    } catch (error) {
      if (signal.aborted) return;
      failures += 1;
      logger[failures === 1 ? 'warn' : 'debug'](
        `${activity} failed and will be retried: ${messageOf(error)}`,
      );
      onOutcome?.(messageOf(error));
      await pause(backoff(failures, maxBackoff), signal);
    }
  }
}
