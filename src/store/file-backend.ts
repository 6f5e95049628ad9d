import { createHash } from 'node:crypto';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import pLimit from 'p-limit';
import type { Backend } from './backend.js';
import { FileLock, isMissingFile } from './file-lock.js';

const MAX_ATTEMPTS = 3;
/** Each write lists all drafts and holds one of Node's few I/O threads, which name look-ups need too. */
const CONCURRENT_WRITES = 8;

/** One file for each key. Nothing is created before the first write. */
export function fileBackend(folder: string): Backend {
  const inTurn = pLimit(CONCURRENT_WRITES);
  const write: typeof writeNow = (key, attempt) => inTurn(writeNow, key, attempt);

  async function writeNow(
    key: string,
    attempt: (draft: FileLock, file: string) => Promise<boolean>,
  ): Promise<void> {
    const name = fileName(key);
    for (let attempts = 0; attempts < MAX_ATTEMPTS; attempts++) {
      const draft = await FileLock.begin(join(folder, 'drafts'), name);
      if (await attempt(draft, join(folder, name)).finally(() => draft.discard())) return;
    }
    throw new Error('the disk is too slow to finish a write');
  }

  return {
    get: (key) => read(join(folder, fileName(key))),
    set: (key, value) => write(key, (draft, file) => draft.publish(file, value)),
    update: (key, change) =>
      write(key, async (draft, file) => {
        const value = change(await read(file));
        return value === undefined || draft.publish(file, value);
      }),
    delete: (key) =>
      write(key, async (_draft, file) => {
        await rm(file, { force: true });
        return true;
      }),
  };
}

async function read(file: string): Promise<Buffer | undefined> {
  try {
    return await readFile(file);
  } catch (error) {
    if (isMissingFile(error)) return undefined;
    throw error;
  }
}

/** The start is for people; the hash keeps any two keys apart, on file systems that fold case too. */
function fileName(key: string): string {
  const readable = key.replace(/[^a-z0-9]+/gi, '-').slice(0, 60);
  const hash = createHash('sha256').update(key).digest('hex').slice(0, 24);
  return `${readable}-${hash}`;
}
