import { getPriority, setPriority } from 'node:os';
import { parentPort } from 'node:worker_threads';
import type { TaskMessage, TaskRequest } from './worker-pool.js';

type Tasks = Record<string, (input: unknown, report: (progress: unknown) => void) => unknown>;

/** A thread gets a tenth of a contended core. With less, a large document would take minutes on a busy machine. */
const niceness = 10;

// Only Linux keeps a priority for each thread; elsewhere this would slow the traffic as well.
if (process.platform === 'linux') {
  try {
    setPriority(Math.min(19, getPriority() + niceness));
  } catch {
    // Some sandboxes forbid the call, and the work is as correct without it.
  }
}

const send = (message: TaskMessage): void => parentPort?.postMessage(message);

async function run({ module, name, input }: TaskRequest): Promise<void> {
  try {
    const task = ((await import(module)) as Tasks)[name];
    if (!task) throw new Error(`${module} does not export ${name}`);
    send({ result: await task(input, (progress) => send({ progress })) });
  } catch (error) {
    const { name, message } = error instanceof Error ? error : new Error(String(error));
    send({ error: { name, message } });
  }
}

parentPort?.on('message', (request: TaskRequest) => void run(request));
