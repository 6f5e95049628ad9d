import type { Logger } from 'pino';
import { messageOf } from '../config/problem.js';
import type { Store } from '../store/store.js';
import type { Copy } from './copy.js';
import type { Found } from './fetching/locate.js';

const format = 1;

/** An unchanged document is written again only this often, to keep its stored age near the truth. */
const rewriteMillis = 300_000;

interface Saved {
  format: number;
  documents: (Omit<Found, 'copy' | 'error'> & { copy?: Omit<Copy, 'gzip'> & { gzip: string } })[];
}

const keyOf = (source: string): string => `documents/${source}`;

/** The last good copies of each source's documents. A store that fails costs only these. */
export class SavedCopies {
  readonly #written = new Map<string, { contents: string; at: number }>();
  readonly #writes = new Set<Promise<void>>();

  constructor(
    private readonly store: Pick<Store, 'get' | 'set'>,
    private readonly logger: Logger,
  ) {}

  async load(source: string): Promise<Found[]> {
    try {
      const bytes = await this.store.get(keyOf(source));
      if (!bytes) return [];
      const saved = JSON.parse(bytes.toString()) as Saved;
      if (saved.format !== format) throw new Error(`it has format ${saved.format}, not ${format}`);
      return saved.documents.map(({ copy, ...found }) => ({
        ...found,
        copy: copy && { ...copy, gzip: Buffer.from(copy.gzip, 'base64') },
      }));
    } catch (error) {
      this.logger.warn({ service: source }, `The stored document cannot be read: ${messageOf(error)}`);
      return [];
    }
  }

  save(source: string, found: readonly Found[]): void {
    const contents = JSON.stringify(
      found.map(({ group, url, copy }) => [group, url, copy?.hash, copy?.place]),
    );
    const last = this.#written.get(source);
    if (last?.contents === contents && Date.now() - last.at < rewriteMillis) return;
    this.#written.set(source, { contents, at: Date.now() });
    const documents = found.map(({ group, url, copy }) => ({
      group,
      url,
      copy: copy && { ...copy, gzip: Buffer.from(copy.gzip).toString('base64') },
    }));
    const write = this.store
      .set(keyOf(source), Buffer.from(JSON.stringify({ format, documents } satisfies Saved)))
      // The store has told the log and health, and the next fetch tries again.
      .catch(() => void this.#written.delete(source))
      .finally(() => this.#writes.delete(write));
    this.#writes.add(write);
  }

  async finished(): Promise<void> {
    await Promise.all(this.#writes);
  }
}
