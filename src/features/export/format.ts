import type { ServiceDocument } from '../../openapi/merge.js';
import type { Naming } from '../../openapi/upgrade/clashes.js';

export type Language = 'en' | 'zh';

/** The names of the services that an export lacks, and of those that it has from an old copy. */
export interface Gaps {
  skipped: string[];
  stale: string[];
}

/** What is exported. */
export interface Subject {
  gaps?: Gaps;
  /** At least one. */
  services: ServiceDocument[];
  title: string;
  /** Stands in front of every base path, in place of a document's own scheme and host. No slash at its end. */
  baseUrl?: string;
  language: Language;
  names?: Naming;
  /** A writer adds what the user should know of the file. */
  warnings: string[];
}

/** Takes the share of the work that is done, from 0 to 1. */
export type Report = (progress: number) => void;

export type Writer = (subject: Subject, report: Report) => string | Uint8Array;

export interface Format {
  id: string;
  label: string;
  extension: string;
  mediaType: string;
  /** Only the thread that writes an export loads its code. */
  load(): Promise<{ write: Writer }>;
}
