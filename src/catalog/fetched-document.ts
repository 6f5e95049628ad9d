import type { DocumentLocation } from './fetching/document-location.js';
import type { Outline } from './tasks/outline.js';

/** The first of a document's three shapes: as its service gave it, read and bundled. */
export interface FetchedDocument {
  /** Of the bytes that were fetched, those of its siblings included. */
  hash: string;
  /** JSON, gzipped. */
  gzip: Uint8Array;
  outline: Outline;
  /** The URLs of the files that it refers to. */
  siblings: string[];
  place: DocumentLocation;
  /** The URLs at which the service gave it: the one that was asked for, and any that it redirected to. */
  urls?: string[];
  /** For asking whether it has changed. */
  validators?: { etag?: string };
  warnings: string[];
  fetchedAt: number;
}
