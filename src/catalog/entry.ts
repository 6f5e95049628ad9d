/** A document as the hub serves it. It is never parsed on the main thread. */
export interface ServedDocument {
  /** JSON in UTF-8, gzipped. Its addresses are counted from the hub's root. */
  gzip: Buffer;
  /** A hash of the JSON, without quotes. */
  etag: string;
  /** A hash of what the service gave. It stays the same when only routes or overrides change. */
  sourceHash: string;
}

export interface UnreachableOperation {
  method: string;
  servicePath: string;
  reason: string;
}

/** One document in the catalog: a service, or one group of a service that has several. */
export interface CatalogEntry {
  id: string;
  name: string;
  /** The same for all groups of one service. */
  service: string;
  group?: string;
  /** The path and query at which the hub serves the document, counted from the hub's root. */
  url: string;
  /** The route that carries the document. */
  route?: string;
  status: 'up' | 'stale' | 'down';
  /** The first fetch has not ended. */
  loading: boolean;
  error?: string;
  title?: string;
  version?: string;
  specVersion?: string;
  /** What the served document has in front of each path key. */
  base?: string;
  operations: number;
  unreachable: readonly UnreachableOperation[];
  warnings: string[];
  /** When the service last gave this document, in milliseconds since 1970. */
  fetchedAt?: number;
  etag?: string;
}
