import type { Change, Comparison } from '../../openapi/diff/change.js';

export interface VersionSummary {
  /** Counts up from 1 for each service, and is never used twice. One that changed only hidden operations is left out. */
  number: number;
  /** When the gateway first saw it, in ISO 8601. */
  recordedAt: string;
  /** The document's own `info.version`. */
  label?: string;
  operations: number;
  /** Against the version before it. */
  breaking: number;
  compatible: number;
  /** Of a rollback: the number of the version that the service returned to. */
  sameAs?: number;
  /** Of a service with several instances: how many serve this version now. */
  instances?: number;
  /** It could not be compared with the version before it, so its counts say nothing. */
  uncompared?: true;
  /** The service had left, so it has no operations. */
  left?: true;
}

/** `GET /_gatefold/history?service=ID` */
export interface HistoryResponse {
  enabled: boolean;
  /** Newest first. */
  versions: VersionSummary[];
  /** Set while the document that is served is an earlier version than the newest: its number. */
  returnedTo?: number;
}

/** `GET /_gatefold/history/recent?since=ISO` */
export interface RecentResponse {
  enabled: boolean;
  /** By the gateway's clock, in ISO 8601. */
  now: string;
  /** Those with a version after `since`, or with `returnedTo`. */
  services: {
    id: string;
    /** Newest first: all that were recorded after `since`, and the one before them. */
    versions: VersionSummary[];
    returnedTo?: number;
    /** Set if the service has left: its name, and the first 20 changes. `versions` has only the departure. */
    departure?: { name: string; changes: Change[] };
  }[];
  /** The ids of services whose versions could not be read, or not in time. Ask again for those. */
  missing?: string[];
}

/** `GET /_gatefold/history/changes?service=ID&from=NUMBER&to=NUMBER` */
export type ChangesResponse = Comparison;
