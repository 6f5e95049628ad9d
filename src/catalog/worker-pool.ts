import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';

/** A function that a worker can run. Both ends are structured-cloned, so a Buffer arrives as a Uint8Array. */
export type Task = (input: never, report: never) => unknown;

export interface TaskOptions<Progress> {
  /** Aborting rejects the task and, if it has begun, ends its thread. */
  signal?: AbortSignal;
  onProgress?(this: void, progress: Progress): void;
  /** Nobody is waiting: the task yields to all others, and only one such task runs at a time. */
  background?: boolean;
}

export interface TaskRequest {
  module: string;
  name: string;
  input: unknown;
}

export type TaskMessage =
  { progress: unknown } | { result: unknown } | { error: { name: string; message: string } };

interface Job extends TaskOptions<never> {
  request: TaskRequest;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** Threads cannot run TypeScript, so even code that runs from src/ names the built files. */
const builtRoot = new URL('../../dist/', import.meta.url);
const idleMillis = 20_000;
/** At least two, so that one huge document does not hold up the small ones. */
const maxThreads = Math.min(4, Math.max(2, availableParallelism() - 1));

/** Runs heavy work away from the thread that carries traffic. Threads start on demand and end when idle. */
export class WorkerPool {
  #queue: Job[] = [];
  readonly #busy = new Map<Worker, Job>();
  readonly #idle = new Map<Worker, NodeJS.Timeout>();
  #closed = false;

  /**
   * Runs the export `name` of `module`, a path below dist/. What the task throws comes back as an
   * Error with the same name and message.
   *
   * @example
   * import type { countWords } from './words.js';
   * const count = await pool.run<typeof countWords>('export/words.js', 'countWords', { text });
   */
  run<Run extends Task>(
    module: string,
    name: string,
    input: Parameters<Run>[0],
    options: TaskOptions<Parameters<NonNullable<Parameters<Run>[1]>>[0]> = {},
  ): Promise<Awaited<ReturnType<Run>>> {
    const { signal } = options;
    let abort: () => void;
    return new Promise<Awaited<ReturnType<Run>>>((resolve, reject) => {
      const request = { module: new URL(module, builtRoot).href, name, input };
      const job: Job = { ...options, request, resolve, reject };
      abort = () => this.#cancel(job, signal?.reason);
      if (this.#closed) throw new Error('The gateway is shutting down');
      signal?.throwIfAborted();
      signal?.addEventListener('abort', abort);
      this.#queue.push(job);
      this.#dispatch();
    }).finally(() => signal?.removeEventListener('abort', abort));
  }

  async close(): Promise<void> {
    this.#closed = true;
    const reason = new Error('The gateway is shutting down');
    for (const job of this.#queue.splice(0)) job.reject(reason);
    await Promise.all(
      [...this.#busy.keys(), ...this.#idle.keys()].map((worker) => this.#end(worker, reason)),
    );
  }

  #dispatch(): void {
    while (this.#busy.size < maxThreads) {
      const job = this.#nextJob();
      if (!job) return;
      this.#queue = this.#queue.filter((other) => other !== job);
      const [worker = this.#spawn()] = this.#idle.keys();
      clearTimeout(this.#idle.get(worker));
      this.#idle.delete(worker);
      this.#busy.set(worker, job);
      worker.ref();
      try {
        worker.postMessage(job.request);
      } catch (error) {
        void this.#end(worker, error);
      }
    }
  }

  #nextJob(): Job | undefined {
    const awaited = this.#queue.find((job) => !job.background);
    return awaited ?? (this.#busy.size === 0 ? this.#queue[0] : undefined);
  }

  #spawn(): Worker {
    // Without execArgv a thread inherits flags, such as --input-type, that stop it from loading a file.
    const worker = new Worker(new URL('catalog/worker-thread.js', builtRoot), { execArgv: [] });
    return worker
      .on('message', (message: TaskMessage) => this.#receive(worker, message))
      .on('error', (error) => void this.#end(worker, error))
      .on('exit', () => void this.#end(worker, new Error('A worker thread ended before its task did')));
  }

  #receive(worker: Worker, message: TaskMessage): void {
    const job = this.#busy.get(worker);
    if (!job) return;
    if ('progress' in message) return job.onProgress?.(message.progress as never);
    this.#busy.delete(worker);
    this.#idle.set(worker, setTimeout(() => void this.#end(worker), idleMillis).unref());
    worker.unref();
    if ('result' in message) job.resolve(message.result);
    else job.reject(Object.assign(new Error(), message.error));
    this.#dispatch();
  }

  #cancel(job: Job, reason: unknown): void {
    this.#queue = this.#queue.filter((other) => other !== job);
    job.reject(reason);
    for (const [worker, running] of this.#busy) if (running === job) void this.#end(worker);
  }

  async #end(worker: Worker, reason?: unknown): Promise<void> {
    this.#busy.get(worker)?.reject(reason);
    this.#busy.delete(worker);
    clearTimeout(this.#idle.get(worker));
    this.#idle.delete(worker);
    this.#dispatch();
    await worker.terminate();
  }
}
