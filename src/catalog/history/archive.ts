import { randomUUID } from 'node:crypto';
import type { Store } from '../../store/store.js';
import type { Counts } from '../tasks/compare.js';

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
  /** That of its addressed document. An earlier release recorded none. */
  basis?: string;
  /** The same document with better addresses, stored under its own id. Later versions are measured from this. */
  correction?: { id: string; etag: string };
  /** Of a rollback: the number of the version that the service returned to. */
  sameAs?: number;
  /** Only descriptions or the label differ from the version before it. */
  isRewording?: true;
  /** It could not be compared with the version before it, so its counts say nothing. */
  isUncompared?: true;
  /** The counts as they are under a hiding rule, by the rule's hash. */
  counts?: Record<string, Counts>;
  /** Present until the webhook has been posted, or given up. `dueAt` is in milliseconds since 1970. */
  unsent?: { attempts: number; dueAt: number };
}

export type NewVersion = Omit<Version, 'id' | 'recordedAt'>;

/**
 * Each service's versions in the store: one list, newest first, and a document for each. A document
 * is written before the list that names it, so a crash cannot leave a version without one.
 */
export class Archive {
  readonly #lastRead = new Map<string, { versions: Version[]; at: number }>();

  constructor(private readonly store: Store) {}

  /** @param maxAge A list that this process read within so many milliseconds will do. */
  async versions(service: string, maxAge = 0): Promise<Version[]> {
    const last = this.#lastRead.get(service);
    if (last && performance.now() - last.at < maxAge) return last.versions;
    const at = performance.now();
    const versions = parseList(await this.store.get(listKey(service)));
    if (at > (this.#lastRead.get(service)?.at ?? -1)) this.#lastRead.set(service, { versions, at });
    return versions;
  }

  document({ id }: Pick<Version, 'id'>): Promise<Buffer | undefined> {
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
        return withoutOldest(candidates, keep);
      });
    } finally {
      // An update that timed out may still have been made, so only the list can say what is unused.
      kept = await this.versions(service);
      const unused = candidates.filter(({ id }) => !kept.some((other) => other.id === id));
      const ids = unused.flatMap(({ id, correction }) => (correction ? [id, correction.id] : id));
      await Promise.all(ids.map((id) => this.store.delete(documentKey(id))));
    }
    return kept.some(({ id }) => id === version.id);
  }

  /** Gives a version a correction, in place of any that it had. */
  async correct(
    service: string,
    { id }: Version,
    fields: { etag: string; basis: string },
    gzip: Buffer,
  ): Promise<void> {
    const correction = { id: randomUUID(), etag: fields.etag };
    let unused: string | undefined;
    await this.store.set(documentKey(correction.id), gzip);
    await this.update(service, (versions) => {
      const stored = versions.find((version) => version.id === id);
      unused = stored ? stored.correction?.id : correction.id;
      return (
        stored &&
        versions.map((each) => (each === stored ? { ...stored, basis: fields.basis, correction } : each))
      );
    });
    if (unused !== undefined) await this.store.delete(documentKey(unused));
  }

  /** As `Store.update`: `change` may be called again, and changes nothing by returning undefined. */
  async update(service: string, change: (versions: Version[]) => Version[] | undefined): Promise<void> {
    await this.store.update(listKey(service), (current) => {
      const versions = change(parseList(current));
      return versions && Buffer.from(JSON.stringify(versions));
    });
    this.#lastRead.delete(service);
  }
}

/** Rewordings go first, so that a text which keeps changing cannot push out the versions that matter. */
function withoutOldest(versions: Version[], keep: number): Version[] {
  const older = versions.slice(1).reverse();
  const order = new Set([...older.filter(({ isRewording, unsent }) => isRewording && !unsent), ...older]);
  const dropped = [...order].slice(0, Math.max(0, versions.length - keep));
  return versions.filter((version) => !dropped.includes(version));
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
