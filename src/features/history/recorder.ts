import type { AddressedDocument } from '../../catalog/addressed-document.js';
import type { HistorySettings } from '../../config/settings/history.js';
import type { Archive, NewVersion } from './archive.js';
import type { Comparisons } from './comparisons.js';
import type { Outbox } from './outbox.js';

/** Older versions are recognised only if their bytes are the same, which costs no comparison. */
const VERSIONS_COMPARED = 3;

export interface Recognition {
  /** The number of the version that the document is. */
  number: number;
  isNew: boolean;
}

/** Finds out which version a document is and, if it is a new one, keeps it. */
export class Recorder {
  constructor(
    private readonly archive: Archive,
    private readonly comparisons: Comparisons,
    private readonly outbox: Pick<Outbox, 'marksFor'>,
    private readonly closing: AbortSignal,
  ) {}

  /** @param returnedTo The document is this earlier version, and is to be recorded again as a rollback. */
  async record(
    service: string,
    document: AddressedDocument,
    settings: HistorySettings,
    returnedTo?: number,
  ): Promise<Recognition> {
    const { gzip, etag, basis } = document;
    const versions = await this.archive.versions(service);
    const [latest] = versions;
    const known = versions.slice(0, returnedTo === undefined && !latest?.isDeparture ? undefined : 1);
    const identical = known.findIndex(
      (version) => version.etag === etag || version.correction?.etag === etag,
    );
    // A newer version may mean the same as the identical one, as a rollback that another instance gave does.
    const rollback = known.findIndex(
      ({ sameAs }) => sameAs !== undefined && sameAs === known[identical]?.number,
    );
    const found =
      identical === -1
        ? await this.comparisons.examine(gzip, known.slice(0, VERSIONS_COMPARED), this.closing)
        : { sameAs: rollback === -1 ? identical : rollback };
    const bytes = Buffer.from(gzip.buffer, gzip.byteOffset, gzip.length);
    // Neither the service nor a route has changed, so no client can have broken.
    const isSameBasis = latest !== undefined && basis.startsWith(latest.basis);
    // A version whose basis is known only in part does not have the declared bases either.
    const isIncomplete = latest?.basis.endsWith(' ');
    if (latest && ('sameAs' in found ? found.sameAs === 0 && isIncomplete : isSameBasis)) {
      await this.archive.correct(service, latest, { etag, basis }, bytes);
      return { number: latest.number, isNew: false };
    }
    if ('sameAs' in found) return { number: known[found.sameAs]!.number, isNew: false };
    const number = (latest?.number ?? 0) + 1;
    const version: NewVersion = {
      number,
      etag,
      basis,
      label: document.label,
      operations: document.plan.operations.length,
      ...found,
      sameAs: returnedTo,
      ...(latest && this.outbox.marksFor(found)),
    };
    if (await this.archive.add(service, version, bytes, settings.maxVersions)) return { number, isNew: true };
    // Another replica was first, most likely with this very document.
    return this.record(service, document, settings);
  }

  /** Adds a version without operations, unless another replica has, or the service has returned since. */
  async recordDeparture(service: string, leftAt: string, settings: HistorySettings): Promise<boolean> {
    const [latest] = await this.archive.versions(service);
    if (!latest || latest.isDeparture || latest.recordedAt > leftAt) return false;
    const { gzip, etag } = await this.comparisons.emptied(latest);
    const found = await this.comparisons.examine(gzip, [latest], this.closing);
    if ('sameAs' in found) return false;
    const version: NewVersion = {
      ...{ number: latest.number + 1, etag, basis: 'departed', operations: 0, ...found, isDeparture: true },
      ...this.outbox.marksFor(found),
    };
    return this.archive.add(service, version, Buffer.from(gzip), settings.maxVersions);
  }
}
