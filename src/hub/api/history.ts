import type { Comparison } from '../../openapi/diff/change.js';

export interface VersionSummary {
  /** Counts up from 1 for each service, and is never used twice. */
  number: number;
  /** When the gateway first saw it, in ISO 8601. */
  recordedAt: string;
  /** The document's own `info.version`. */
  label?: string;
  operations: number;
  /** Against the version before it. */
  breaking: number;
  compatible: number;
}

/** `GET /_gatefold/history?service=ID` */
export interface HistoryResponse {
  enabled: boolean;
  /** Newest first. */
  versions: VersionSummary[];
  /** The number of an earlier version that the service has gone back to, until that counts as a rollback. */
  returnedTo?: number;
}

/** `GET /_gatefold/history/changes?service=ID&from=NUMBER&to=NUMBER` */
export type ChangesResponse = Comparison;
