import { createHash, randomUUID } from 'node:crypto';
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import type { Backend } from './backend.js';

/** The lock of a killed process is taken over after this long. */
const STALE_LOCK_MILLIS = 5_000;
const LOCK_WAIT_MILLIS = 30_000;

/** One file for each key. Nothing is created before the first write. */
export function fileBackend(folder: string): Backend {
  const drafts = join(folder, 'drafts');

  async function read(name: string): Promise<Buffer | undefined> {
    try {
      return await readFile(join(folder, name));
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw error;
    }
  }

  // Not write-file-atomic: it takes a short write, which is what a filling disk gives, for a whole one.
  async function replace(name: string, value: Buffer): Promise<void> {
    const draft = join(drafts, `${name}.${randomUUID()}`);
    try {
      await writeFile(draft, value, { flush: true, mode: 0o600 });
      await rename(draft, join(folder, name));
    } finally {
      await rm(draft, { force: true });
    }
  }

  /** Besides freeing space, this fails the rename of a stalled process whose lock was taken over. */
  async function discardDrafts(name: string): Promise<void> {
    const abandoned = (await readdir(drafts)).filter((draft) => draft.startsWith(name));
    await Promise.all(abandoned.map((draft) => rm(join(drafts, draft), { force: true })));
  }

  async function withLock(key: string, write: (name: string) => Promise<void>): Promise<void> {
    const name = fileName(key);
    await mkdir(drafts, { recursive: true });
    const release = await lock(join(folder, name));
    try {
      await discardDrafts(name);
      await write(name);
    } finally {
      await release();
    }
  }

  return {
    get: (key) => read(fileName(key)),
    set: (key, value) => withLock(key, (name) => replace(name, value)),
    update: (key, change) =>
      withLock(key, async (name) => {
        const value = change(await read(name));
        if (value) await replace(name, value);
      }),
    delete: (key) => withLock(key, (name) => rm(join(folder, name), { force: true })),
  };
}

/** The start is for people; the hash keeps any two keys apart, on file systems that fold case too. */
function fileName(key: string): string {
  const readable = key.replace(/[^a-z0-9]+/gi, '-').slice(0, 60);
  const hash = createHash('sha256').update(key).digest('hex').slice(0, 24);
  return `${readable}-${hash}`;
}

async function lock(file: string): Promise<() => Promise<void>> {
  const { default: lockfile } = await import('proper-lockfile');
  // With no handler, a lock that is taken over ends the process. Its release then rejects instead.
  const options = { realpath: false, stale: STALE_LOCK_MILLIS, onCompromised: () => {} };
  const deadline = Date.now() + LOCK_WAIT_MILLIS;
  // The library's own retries would also wait out errors that do not pass, such as a read-only disk.
  for (;;) {
    try {
      return await lockfile.lock(file, options);
    } catch (error) {
      if (codeOf(error) !== 'ELOCKED' || Date.now() > deadline) throw error;
    }
    await pause(5 + Math.random() * 45);
  }
}

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;
