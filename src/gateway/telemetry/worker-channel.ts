import cluster, { type Worker } from 'node:cluster';

/** What a worker can ask of all workers. */
type Topic = 'metrics' | 'refresh';

/** A question has a topic; its answer has the same id. */
interface Message {
  gatefoldId: number;
  topic?: Topic;
  answer?: unknown;
}

/** Set by the primary for its workers. A cluster that somebody else runs relays nothing. */
export const workerVariable = 'GATEFOLD_WORKER';

export const isWorker = cluster.isWorker && process.env[workerVariable] !== undefined;

const longestWait = 10_000;
const waiting = new Map<number, (answer: unknown) => void>();
const handlers = new Map<Topic, () => Promise<unknown>>();
let lastId = 0;

/** Says how this process answers a topic. */
export function answerWorkers(topic: Topic, handler: () => Promise<unknown>): void {
  if (!isWorker) return;
  if (handlers.size === 0) listen(cluster.worker!, (asked) => handlers.get(asked)?.());
  handlers.set(topic, handler);
}

/** The answers of all workers, this one included. Nothing outside a cluster. */
export async function askWorkers<Answer>(topic: Topic): Promise<Answer[] | undefined> {
  return isWorker
    ? ((await ask(cluster.worker!, topic, 2 * longestWait)) as Answer[] | undefined)
    : undefined;
}

/**
 * The primary's side: puts each worker's question to all of them. A worker that is stuck or gone is
 * stood for by its last metrics, because a sum of counters must never fall.
 */
export function relayQuestions(): void {
  const lastMetrics = new Map<Worker, unknown>();

  async function askAll(topic: Topic): Promise<unknown[]> {
    const workers = Object.values(cluster.workers ?? {}).filter((worker) => worker !== undefined);
    const answers = await Promise.all(workers.map((worker) => ask(worker, topic, longestWait)));
    if (topic !== 'metrics') return answers;
    for (const [index, worker] of workers.entries())
      if (answers[index]) lastMetrics.set(worker, answers[index]);
    return [...lastMetrics].map(([worker, metrics]) => ({ metrics, isGone: worker.isDead() }));
  }

  cluster.on('fork', (worker) => listen(worker, askAll));
}

function ask(peer: Worker, topic: Topic, timeout: number): Promise<unknown> {
  const gatefoldId = ++lastId;
  return new Promise((resolve) => {
    const timer = setTimeout(settle, timeout).unref();
    function settle(answer?: unknown): void {
      clearTimeout(timer);
      waiting.delete(gatefoldId);
      resolve(answer);
    }
    waiting.set(gatefoldId, settle);
    peer.send({ gatefoldId, topic }, (error) => error && settle());
  });
}

function listen(peer: Worker, respond: (topic: Topic) => Promise<unknown> | undefined): void {
  peer.on('message', ({ gatefoldId, topic, answer }: Partial<Message>) => {
    if (gatefoldId === undefined) return;
    if (topic === undefined) return waiting.get(gatefoldId)?.(answer);
    void Promise.resolve(respond(topic))
      .catch(() => undefined)
      .then((result) => peer.send({ gatefoldId, answer: result }, () => undefined));
  });
}
