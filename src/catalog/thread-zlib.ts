// Node aborts the whole process ("close before init") if a thread is terminated while it sets up a zlib stream.
// So tasks take zlib from here, and a thread is ended only between such calls.
import { setTimeout as pause } from 'node:timers/promises';
import { workerData, type Worker } from 'node:worker_threads';
import * as zlib from 'node:zlib';

const [IN_ZLIB, ENDING] = [0, 1];

/** Shared between the pool and one thread, which gets it as `workerData.zlibFlags`. */
export const newZlibFlags = (): Int32Array => new Int32Array(new SharedArrayBuffer(8));

export async function terminateOutsideZlib(worker: Worker, flags: Int32Array): Promise<void> {
  Atomics.store(flags, ENDING, 1);
  while (Atomics.load(flags, IN_ZLIB) === 1 && worker.threadId !== -1) await pause(1);
  await worker.terminate();
}

const ownFlags = (workerData as { zlibFlags?: Int32Array } | null)?.zlibFlags;

function guarded<Arguments extends unknown[], Result>(call: (...given: Arguments) => Result): typeof call {
  if (!ownFlags) return call;
  return (...given) => {
    Atomics.store(ownFlags, IN_ZLIB, 1);
    if (Atomics.load(ownFlags, ENDING) === 1) {
      Atomics.store(ownFlags, IN_ZLIB, 0);
      // Until it is terminated.
      Atomics.wait(ownFlags, ENDING, 1);
    }
    try {
      return call(...given);
    } finally {
      Atomics.store(ownFlags, IN_ZLIB, 0);
    }
  };
}

export const brotliDecompressSync = guarded(zlib.brotliDecompressSync);
export const createGzip = guarded(zlib.createGzip);
export const deflateRawSync = guarded(zlib.deflateRawSync);
export const gunzipSync = guarded(zlib.gunzipSync);
export const gzipSync = guarded(zlib.gzipSync);
export const inflateRawSync = guarded(zlib.inflateRawSync);
export const unzipSync = guarded(zlib.unzipSync);
