import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { newZlibFlags, terminateOutsideZlib } from './thread-zlib.js';
import { bytesIn, maxBytesForSmallHeap, smallHeap } from './worker-heap.js';

/** A function that a worker can run. Both ends are structured-cloned, so a Buffer arrives as a Uint8Array. */
export type Task = (input: never, report: never) => unknown;

export interface TaskOptions<Progress> {
  /** Aborting rejects the task and, if it has begun, ends its thread. */
  signal?: AbortSignal;
  onProgress?(this: void, progress: Progress): void;
  /** Nobody is waiting: the task yields to all others, and only one such task runs at a time. */
  background?: boolean;
  /** Its deadline, as a multiple of the usual one. */
  deadline?: number;
  /** How much JSON it holds at a time, if that is less than all of its input. */
  bytes?: number;
  /** How many tasks of its kind may be waiting before it is refused. */
  maxWaiting?: number;
}

export interface TaskRequest {
  module: string;
  name: string;
  input: unknown;
}

export type TaskMessage =
  { progress: unknown } | { result: unknown } | { error: { name: string; message: string } };

/** A task ran past its deadline or out of memory, or found its queue full. The message is fit for a reader. */
export class BudgetError extends Error {
  override readonly name = 'BudgetError';

  constructor(
    readonly limit: 'deadline' | 'memory' | 'queue',
    message: string,
  ) {
    super(message);
  }
}

/** The `deadline` of a task that reads so many documents. */
export const deadlineFor = (documents: number): number => Math.sqrt(documents || 1);

function explained(error: NodeJS.ErrnoException): Error {
  if (error.code !== 'ERR_WORKER_OUT_OF_MEMORY') return error;
  return new BudgetError('memory', "The work needs more memory than Node's --max-old-space-size allows");
}

interface Job extends TaskOptions<never> {
  request: TaskRequest;
  resolve(result: unknown): void;
  reject(error: unknown): void;
  timers: NodeJS.Timeout[];
  /** It has run for so long that others no longer wait for it. */
  isLong?: boolean;
}

const builtRoot = new URL('../', import.meta.url);
const idleMillis = 10_000;
const longMillis = 2000;
const usualThreads = Math.min(4, Math.max(1, availableParallelism() - 1));
/** Further threads stand in for those that long tasks hold. */
const maxThreads = usualThreads + 4;
const longestDeadline = 2 ** 31 - 1;

/**
 * Runs heavy work away from the thread that carries traffic. Threads start on demand and end when idle.
 * Each kind of task has a bounded queue, the kinds take turns, and no kind may hold every thread.
 */
export class WorkerPool {
  /** In the order in which the kinds get their next turn. */
  readonly #queues = new Map<string, Set<Job>>();
  readonly #busy = new Map<Worker, Job>();
  readonly #idle = new Map<Worker, NodeJS.Timeout>();
  /** Those with Node's default heap. */
  readonly #large = new WeakSet<Worker>();
  readonly #zlibFlags = new WeakMap<Worker, Int32Array>();
  #closed = false;

  /** @param timeout How long a task may run, in milliseconds. */
  constructor(private readonly timeout: () => number) {}

  /**
   * Runs the export `name` of `module`, a path below dist/. What the task throws comes back as an
   * Error with the same name and message.
   *
   * @example
   * import type { countWords } from './words.js';
   * const count = await pool.run<typeof countWords>('features/export/words.js', 'countWords', { text });
   */
  run<Run extends Task>(
    module: string,
    name: string,
    input: Parameters<Run>[0],
    options: TaskOptions<Parameters<NonNullable<Parameters<Run>[1]>>[0]> = {},
  ): Promise<Awaited<ReturnType<Run>>> {
    const { signal, maxWaiting = 4096 } = options;
    let abort: () => void;
    return new Promise<Awaited<ReturnType<Run>>>((resolve, reject) => {
      const request = { module: new URL(module, builtRoot).href, name, input };
      const job: Job = { ...options, request, resolve, reject, timers: [] };
      abort = () => this.#cancel(job, signal?.reason);
      if (this.#closed) throw new Error('The gateway is shutting down');
      signal?.throwIfAborted();
      const queue = this.#queues.get(name) ?? new Set();
      if (queue.size >= maxWaiting) {
        throw new BudgetError('queue', 'Too much work on documents is waiting. Try again in a moment');
      }
      signal?.addEventListener('abort', abort);
      this.#queues.set(name, queue.add(job));
      this.#dispatch();
    }).finally(() => signal?.removeEventListener('abort', abort));
  }

  async close(): Promise<void> {
    this.#closed = true;
    const reason = new Error('The gateway is shutting down');
    for (const queue of this.#queues.values()) for (const job of queue) job.reject(reason);
    this.#queues.clear();
    await Promise.all(
      [...this.#busy.keys(), ...this.#idle.keys()].map((worker) => this.#end(worker, reason)),
    );
  }

  #dispatch(): void {
    for (let job; (job = this.#nextJob());) {
      const queue = this.#queues.get(job.request.name)!;
      queue.delete(job);
      this.#queues.delete(job.request.name);
      this.#queues.set(job.request.name, queue);
      this.#begin(job);
    }
  }

  #nextJob(): Job | undefined {
    const running = [...this.#busy.values()];
    const short = running.filter(({ isLong }) => !isLong);
    const awaited = short.filter(({ background }) => !background);
    if (running.length >= maxThreads || awaited.length >= usualThreads) return undefined;
    const hasRoom = ({ request, background }: Job): boolean =>
      running.filter((other) => other.request.name === request.name).length <
      (background ? 2 : maxThreads - 1);
    const firsts = Array.from(this.#queues.values(), ([first]) => first).filter((job) => job && hasRoom(job));
    return firsts.find((job) => !job?.background) ?? (short.length === 0 ? firsts[0] : undefined);
  }

  #begin(job: Job): void {
    const isLarge = (job.bytes ?? bytesIn(job.request.input)) > maxBytesForSmallHeap;
    const fitting = [...this.#idle.keys()].find((each) => !isLarge || this.#large.has(each));
    const worker = fitting ?? this.#spawn(isLarge);
    clearTimeout(this.#idle.get(worker));
    this.#idle.delete(worker);
    this.#busy.set(worker, job);
    worker.ref();
    const deadline = Math.min(longestDeadline, Math.round(this.timeout() * (job.deadline ?? 1)));
    const message = `The work took longer than ${deadline / 1000} s. Raise gatefold.docs.task-timeout to allow more`;
    job.timers = [
      setTimeout(() => void this.#end(worker, new BudgetError('deadline', message)), deadline),
      setTimeout(() => {
        job.isLong = true;
        this.#dispatch();
      }, longMillis),
    ];
    try {
      worker.postMessage(job.request);
    } catch (error) {
      void this.#end(worker, error);
    }
  }

  #spawn(isLarge: boolean): Worker {
    const zlibFlags = newZlibFlags();
    // Without execArgv a thread inherits flags, such as --input-type, that stop it from loading a file.
    const worker = new Worker(new URL('catalog/worker-thread.js', builtRoot), {
      execArgv: [],
      workerData: { zlibFlags },
      resourceLimits: isLarge ? {} : smallHeap,
    });
    this.#zlibFlags.set(worker, zlibFlags);
    if (isLarge) this.#large.add(worker);
    return worker
      .on('message', (message: TaskMessage) => this.#receive(worker, message))
      .on('error', (error) => void this.#end(worker, explained(error)))
      .on('exit', () => void this.#end(worker, new Error('A worker thread ended before its task did')));
  }

  #receive(worker: Worker, message: TaskMessage): void {
    const job = this.#busy.get(worker);
    if (!job) return;
    if ('progress' in message) return job.onProgress?.(message.progress as never);
    this.#release(worker);
    this.#idle.set(worker, setTimeout(() => void this.#end(worker), idleMillis).unref());
    worker.unref();
    if ('result' in message) job.resolve(message.result);
    else job.reject(Object.assign(new Error(), message.error));
    this.#dispatch();
  }

  #cancel(job: Job, reason: unknown): void {
    this.#queues.get(job.request.name)?.delete(job);
    job.reject(reason);
    for (const [worker, running] of this.#busy) if (running === job) void this.#end(worker);
  }

  #release(worker: Worker): void {
    this.#busy.get(worker)?.timers.forEach(clearTimeout);
    this.#busy.delete(worker);
  }

  async #end(worker: Worker, reason?: unknown): Promise<void> {
    this.#busy.get(worker)?.reject(reason);
    this.#release(worker);
    clearTimeout(this.#idle.get(worker));
    this.#idle.delete(worker);
    this.#dispatch();
    await terminateOutsideZlib(worker, this.#zlibFlags.get(worker)!);
  }
}
