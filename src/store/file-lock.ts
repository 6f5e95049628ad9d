import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';

/** The draft of a killed process is removed after this long. */
const ABANDONED_MILLIS = 5_000;
const LONGEST_PAUSE_MILLIS = 1_000;
const LONGEST_WAIT_MILLIS = 60_000;

export const isMissingFile = (error: unknown): boolean => (error as NodeJS.ErrnoException).code === 'ENOENT';

/**
 * The next content of a file, and the lock on it too: only a process whose draft is the only one may
 * write. One that stalls until its draft is removed can no longer publish, so it overwrites nothing.
 *
 * The usual packages do harm here. write-file-atomic takes the short write of a filling disk for a
 * whole one, and proper-lockfile installs signal handlers that can end the process before it has drained.
 */
export class FileLock {
  private constructor(private readonly path: string) {}

  /** Waits until no other process has a draft of `name`. */
  static async begin(folder: string, name: string): Promise<FileLock> {
    const own = `${name}.${randomUUID()}`;
    const draft = new FileLock(join(folder, own));
    const deadline = Date.now() + LONGEST_WAIT_MILLIS;
    await mkdir(folder, { recursive: true });
    for (let attempt = 0; Date.now() < deadline; attempt++) {
      await writeFile(draft.path, '', { mode: 0o600 });
      const rivals = (await readdir(folder)).filter((other) => other !== own && other.startsWith(`${name}.`));
      if (rivals.length === 0) return draft;
      await draft.discard();
      await Promise.all(rivals.map((rival) => removeIfAbandoned(join(folder, rival))));
      // The pauses grow until they are long enough for one of the rivals to be alone, however many they are.
      await pause(5 + Math.random() * Math.min(20 * 1.5 ** attempt, LONGEST_PAUSE_MILLIS));
    }
    throw new Error('another process does not finish its write');
  }

  /** False if the draft was taken for abandoned, in which case the file is as it was. */
  async publish(file: string, content: Buffer): Promise<boolean> {
    try {
      await writeFile(this.path, content, { flag: 'r+', flush: true });
      await rename(this.path, file);
      return true;
    } catch (error) {
      if (isMissingFile(error)) return false;
      throw error;
    }
  }

  discard(): Promise<void> {
    return rm(this.path, { force: true });
  }
}

async function removeIfAbandoned(path: string): Promise<void> {
  const written = await stat(path).catch(() => undefined);
  // A time in the future means that the clock was set back.
  if (written && Math.abs(Date.now() - written.mtimeMs) > ABANDONED_MILLIS) await rm(path, { force: true });
}
