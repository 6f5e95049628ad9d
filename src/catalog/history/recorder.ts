import type { HistorySettings } from '../../config/settings/history.js';
import type { Archive } from './archive.js';
import type { Comparisons } from './comparisons.js';

/** A document as a service gave it. */
export interface Sighting {
  service: string;
  gzip: Buffer;
  etag: string;
  label?: string;
  operations: number;
  /** The service has given no other for the settle time. */
  isSettled: boolean;
}

/** `returned` means that the document is an earlier version again, which has not been recorded as new. */
export type Outcome = { kind: 'unchanged' } | { kind: 'recorded' | 'returned'; number: number };

/** Older versions are recognised only if their bytes are the same, which costs no comparison. */
const VERSIONS_COMPARED = 3;

/** Decides whether a document is a new version and, if so, keeps it. */
export class Recorder {
  constructor(
    private readonly archive: Archive,
    private readonly comparisons: Comparisons,
    private readonly closing: AbortSignal,
  ) {}

  async record(sighting: Sighting, settings: HistorySettings): Promise<Outcome> {
    const { service, gzip, etag, label, operations, isSettled } = sighting;
    const versions = await this.archive.versions(service);
    const [latest] = versions;
    const known = versions.slice(0, isSettled ? 1 : undefined);
    const identical = known.findIndex((version) => version.etag === etag);
    const found =
      identical === -1
        ? await this.comparisons.examine(gzip, known.slice(0, VERSIONS_COMPARED), this.closing)
        : { sameAs: identical };
    if ('sameAs' in found) {
      const same = known[found.sameAs];
      return same && same !== latest ? { kind: 'returned', number: same.number } : { kind: 'unchanged' };
    }

    const number = (latest?.number ?? 0) + 1;
    const unsent = latest && settings.webhook ? { attempts: 0, dueAt: 0 } : undefined;
    const version = { number, etag, label, operations, ...found, unsent };
    if (await this.archive.add(service, version, gzip, settings.maxVersions))
      return { kind: 'recorded', number };
    // Another replica was first, most likely with this very document.
    return this.record({ ...sighting, isSettled: false }, settings);
  }
}
