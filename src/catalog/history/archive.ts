import { randomUUID } from 'node:crypto';
import type { Store } from '../../store/store.js';

export interface Version {
  number: number;
  /** Unique across services and replicas. The document is stored under it. */
  id: string;
  etag: string;
  recordedAt: string;
  label?: string;
  operations: number;
  breaking: number;
  compatible: number;
  /** Present until the webhook has been posted, or given up. `dueAt` is in milliseconds since 1970. */
  unsent?: { attempts: number; dueAt: number };
}

export type NewVersion = Omit<Version, 'id' | 'recordedAt'>;

/**
 * Each service's versions in the store: one list, newest first, and a document for each. A document
 * is written before the list that names it, so a crash cannot leave a version without one.
 */
export class Archive {
  constructor(private readonly store: Store) {}

  async versions(service: string): Promise<Version[]> {
    return parseList(await this.store.get(listKey(service)));
  }

  document({ id }: Version): Promise<Buffer | undefined> {
    return this.store.get(documentKey(id));
  }

  /** False, with nothing changed, if another process has already added a version of this number. */
  async add(service: string, fields: NewVersion, gzip: Buffer, keep: number): Promise<boolean> {
    const version = { ...fields, id: randomUUID(), recordedAt: new Date().toISOString() };
    let candidates: Version[] = [version];
    let kept: Version[];
    await this.store.set(documentKey(version.id), gzip);
    try {
      await this.update(service, (versions) => {
        if ((versions[0]?.number ?? 0) !== version.number - 1) return undefined;
        candidates = [version, ...versions];
        return candidates.slice(0, keep);
      });
    } finally {
      // An update that timed out may still have been made, so only the list can say what is unused.
      kept = await this.versions(service);
      const unused = candidates.filter(({ id }) => !kept.some((other) => other.id === id));
      await Promise.all(unused.map(({ id }) => this.store.delete(documentKey(id))));
    }
    return kept.some(({ id }) => id === version.id);
  }

  /** As `Store.update`: `change` may be called again, and changes nothing by returning undefined. */
  update(service: string, change: (versions: Version[]) => Version[] | undefined): Promise<void> {
    return this.store.update(listKey(service), (current) => {
      const versions = change(parseList(current));
      return versions && Buffer.from(JSON.stringify(versions));
    });
  }
}

const listKey = (service: string) => `history/versions/${service}`;
const documentKey = (id: string) => `history/documents/${id}`;

/** A damaged list is never replaced, since somebody may yet mend it or put a backup in its place. */
function parseList(stored: Buffer | undefined): Version[] {
  try {
    return stored ? (JSON.parse(stored.toString()) as Version[]) : [];
  } catch (cause) {
    throw new Error("The service's list of versions in the store is damaged; restore or delete it", {
      cause,
    });
  }
}
