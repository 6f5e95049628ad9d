import cluster, { type Worker } from 'node:cluster';
import type { Logger } from 'pino';
import { sameDraws } from '../config/random-values.js';
import type { Settings } from '../config/settings.js';
import { isWorker, relayQuestions, workerVariable } from '../gateway/telemetry/worker-channel.js';

export { isWorker };

export interface Workers {
  url: string;
  /** Lets every worker drain, and resolves when all have ended. */
  close(): Promise<void>;
}

/** What a worker and its primary tell one another. */
interface Notice {
  listeningOn?: string;
  isStopping?: boolean;
  isReleased?: boolean;
}

const restartPause = 1000;
/** What a worker gets beyond its own limit for draining, before it is killed. */
const stopMargin = 2000;

/** Tells the primary that this worker takes requests. */
export function reportListening(url: string): void {
  process.send?.({ listeningOn: url } satisfies Notice);
}

/**
 * Resolves when the primary hands this worker no more connections. One that a worker turned down after closing
 * its own server could stay with the primary, unanswered.
 */
export function stopReceiving(): Promise<void> {
  return new Promise((resolve) => {
    process.once('disconnect', resolve).on('message', ({ isReleased }: Notice) => isReleased && resolve());
    process.send?.({ isStopping: true } satisfies Notice, (error: Error | null) => error && resolve());
  });
}

/** Takes a worker out of the rotation at once. It hears of that after every connection that is on its way to it. */
function release(worker: Worker): void {
  if (!worker.isConnected()) return;
  worker.disconnect();
  worker.send({ isReleased: true } satisfies Notice, () => {});
}

/**
 * Runs this same command in `settings.workers` processes that share the port, and replaces any that
 * dies. Gives nothing if one fails to start, which that worker has explained.
 */
export async function superviseWorkers(settings: Settings, logger: Logger): Promise<Workers | undefined> {
  let isClosing = false;
  const running = new Set<Worker>();

  /** Gives the worker's URL, or nothing if it ends without one. */
  function start(): Promise<string | undefined> {
    const worker = cluster.fork({ [workerVariable]: 'true', ...sameDraws });
    running.add(worker);
    return new Promise((resolve) => {
      worker.on('message', ({ listeningOn, isStopping }: Notice) => {
        if (listeningOn) resolve(listeningOn);
        if (isStopping) release(worker);
      });
      worker.on('error', (error) => logger.warn({ err: error }, 'A worker cannot be reached'));
      worker.on('exit', () => {
        running.delete(worker);
        resolve(undefined);
      });
    });
  }

  function replace(worker: Worker, code: number, signal: string): void {
    if (isClosing) return;
    logger.error({ worker: worker.process.pid, code, signal }, 'A worker has ended, and is being replaced');
    setTimeout(() => isClosing || void start(), restartPause);
  }

  async function close(): Promise<void> {
    isClosing = true;
    await Promise.all([...running].map((worker) => stop(worker, settings.shutdownTimeout + stopMargin)));
  }

  relayQuestions();
  // The first starts alone, so that a port in use is reported once.
  const url = await start();
  const others = url ? await Promise.all(Array.from({ length: settings.workers - 1 }, start)) : [];
  if (url === undefined || others.includes(undefined)) {
    await close();
    return undefined;
  }
  cluster.on('exit', replace);
  return { url, close };
}

async function stop(worker: Worker, limit: number): Promise<void> {
  const timer = setTimeout(() => worker.process.kill('SIGKILL'), limit);
  worker.process.kill('SIGTERM');
  await new Promise((resolve) => worker.once('exit', resolve));
  clearTimeout(timer);
}
