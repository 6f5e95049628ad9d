import type { Backend } from './backend.js';

const FORMAT = '1';
const FORMAT_KEY = 'format';

/** Every release writes a number. Anything else is damage, and is written over. */
const formatIn = (mark: Buffer | undefined): string | undefined => /^\d+$/.exec(String(mark).trim())?.[0];

/**
 * Marks a backend with the format of its data, and refuses one that has another mark. The mark is
 * read each time, because a newer replica may take the data over while this one runs.
 */
export function versionedBackend(backend: Backend): Backend {
  // The first writes come all at once, and would keep one another from the mark's lock.
  let marking: Promise<void> | undefined;

  async function isMarked(): Promise<boolean> {
    const format = formatIn(await backend.get(FORMAT_KEY));
    if (format === undefined || format === FORMAT) return format === FORMAT;
    throw new Error(
      `its data has format ${JSON.stringify(format.slice(0, 20))}, and this Gatefold knows only format ${FORMAT}; ` +
        'upgrade Gatefold, or give it a store of its own',
    );
  }

  async function toRead(key: string): Promise<string> {
    await isMarked();
    return `data/${key}`;
  }

  async function toWrite(key: string): Promise<string> {
    if (await isMarked()) return `data/${key}`;
    marking ??= backend
      .update(FORMAT_KEY, (mark) => (formatIn(mark) ? undefined : Buffer.from(FORMAT)))
      .finally(() => (marking = undefined));
    await marking;
    return toRead(key);
  }

  return {
    get: async (key) => backend.get(await toRead(key)),
    set: async (key, value) => backend.set(await toWrite(key), value),
    update: async (key, change) => backend.update(await toWrite(key), change),
    delete: async (key) => backend.delete(await toWrite(key)),
  };
}
