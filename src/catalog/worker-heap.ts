import type { ResourceLimits } from 'node:worker_threads';

/**
 * V8 lets a heap with Node's default limit grow to four times what is alive in it. These limits keep a thread
 * near its real size, and stop a task that runs away.
 */
export const smallHeap: ResourceLimits = { maxYoungGenerationSizeMb: 24, maxOldGenerationSizeMb: 768 };

/** One allocation that overshoots a thread's limit ends the process, so this leaves a wide margin. */
export const maxBytesForSmallHeap = 2 * 2 ** 20;

/** The size, once unpacked, of the documents in a task's input. */
export function bytesIn(input: unknown, depth = 3): number {
  if (input instanceof Uint8Array) {
    const isGzip = input.length > 18 && input[0] === 0x1f && input[1] === 0x8b;
    // RFC 1952: the last four bytes are the size.
    return isGzip
      ? new DataView(input.buffer, input.byteOffset).getUint32(input.length - 4, true)
      : input.length;
  }
  if (depth === 0 || typeof input !== 'object' || input === null) return 0;
  const members: unknown[] = input instanceof Map ? [...input.values()] : Object.values(input);
  return members.reduce<number>((sum, member) => sum + bytesIn(member, depth - 1), 0);
}
