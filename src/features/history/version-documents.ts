import { LRUCache } from 'lru-cache';
import { serviceKey } from '../../store/keys.js';
import type { Store } from '../../store/store.js';

/** The documents of all versions would not fit in memory, so only those that were last used are held. */
const HELD_BYTES = 16 * 2 ** 20;

const keyOf = (id: string): string => serviceKey('history/documents', id);

/** gzip's own checksum finds any damage. */
const isWhole = (gzip: Buffer): Promise<boolean> =>
  new Blob([new Uint8Array(gzip)])
    .stream()
    .pipeThrough(new DecompressionStream('gzip'))
    .pipeTo(new WritableStream())
    .then(
      () => gzip.length > 0,
      () => false,
    );

/** The gzipped document of each version, by its id. One that the store loses is written back if it is held. */
export class VersionDocuments {
  readonly #held = new LRUCache<string, Buffer>({
    maxSize: HELD_BYTES,
    sizeCalculation: ({ length }) => length,
  });
  readonly #reported = new Set<string>();

  constructor(private readonly store: Store) {}

  /**
   * @param isListed Says whether the document should be there. Another replica may just have dropped its version.
   * @param spare The same document, if the caller has it.
   */
  async get(
    id: string,
    isListed: () => Promise<boolean>,
    spare = this.#held.get(id),
  ): Promise<Buffer | undefined> {
    const stored = await this.store.get(keyOf(id));
    if (stored && (spare?.equals(stored) || (await isWhole(stored)))) {
      if (!spare) this.#held.set(id, stored);
      return stored;
    }
    if (!(await isListed())) return undefined;
    if (spare) {
      await this.store.set(keyOf(id), spare);
      this.store.integrity.noteLost(keyOf(id), 'it was written back from what this process holds');
    } else if (!this.#reported.has(id)) {
      this.#reported.add(id);
      this.store.integrity.noteLost(
        keyOf(id),
        'its version cannot be compared until it is restored from a backup',
      );
    }
    return spare;
  }

  async set(id: string, gzip: Buffer): Promise<void> {
    await this.store.set(keyOf(id), gzip);
    this.#held.set(id, gzip);
  }

  forget(id: string): void {
    this.#held.delete(id);
  }

  delete(id: string): Promise<void> {
    this.forget(id);
    return this.store.delete(keyOf(id));
  }
}
