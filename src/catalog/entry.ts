import type { Reason } from '../openapi/address.js';
import type { AddressedDocument } from './addressed-document.js';
import type { Found } from './fetching/loading.js';
import type { Service } from './service.js';

export interface Failure {
  /** For readers, so it holds no internal address. */
  message: string;
  reason: Reason;
}

/** One document of a service. With both `document` and `failure`, it is the last good copy. */
export interface TrackedDocument extends Pick<Found, 'group' | 'url'> {
  id: string;
  document?: AddressedDocument;
  failure?: Failure;
  /** When the check began that first found these bytes, in milliseconds since 1970. */
  firstSeenAt?: number;
  /** The same, but only if they took the place of others. */
  changedAt?: number;
}

/** A version of a document, and how many instances serve it. */
export interface Variant {
  document: AddressedDocument;
  instances: number;
}

/** An entry before anything is hidden: what a service's instances say together. Only a view may show it. */
export interface TrackedEntry extends TrackedDocument {
  /** Oldest first. One of them has `document`. None while no instance answers. */
  variants: Variant[];
  /** How many instances were asked. */
  instances: number;
}

/** What a pipeline has published. It is `shown`, or else compared with the document that the service gives. */
export interface Published {
  state: 'shown' | 'same' | 'differs';
  revision?: string;
  publishedAt: string;
}

/** A tracked entry with its place in the catalog. */
export interface ListedEntry {
  tracked: TrackedEntry;
  service: Service;
  /** The path and query at which the hub serves the document, counted from the hub's root. */
  url: string;
  /** The service has no other document. */
  isAlone: boolean;
  /** Other ids that lead to it. */
  aliases: string[];
  /** The first check has not ended. */
  loading: boolean;
  published?: Published;
  isChecking: boolean;
  /** For how many milliseconds the service has left a check unanswered. */
  waited: number;
}

export interface UnreachableOperation {
  method: string;
  servicePath: string;
  reason: string;
}

/** What a reader is told of one document: a service, or one group of a service that has several. */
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
  status: 'up' | 'stale' | 'down' | 'undocumented' | 'unasked';
  /** Set if clients call all of its operations on a host of their own: that origin, with `base` after it. */
  baseUrl?: string;
  declaredOnly?: true;
  /** The first fetch has not ended. */
  loading: boolean;
  /** A check is waiting or under way, so `status` may be about to change. */
  checking?: true;
  error?: string;
  errorReason?: Reason;
  /** Of a service with several instances: how many gave this document at the last check. */
  instances?: { serving: number; total: number };
  /** Send gives the service the reader's own access token. */
  readerToken?: true;
  title?: string;
  version?: string;
  owner?: string;
  repository?: string;
  revision?: string;
  published?: Published;
  specVersion?: string;
  /** What the served document has in front of each path key. */
  base?: string;
  operations: number;
  /** How many of them the service has confirmed, and how many could be at another address. */
  confirmed: number;
  unconfirmed: number;
  /** How many have an address only inside their cluster. They are not among the `unreachable`. */
  internal: number;
  unreachable: readonly UnreachableOperation[];
  warnings: string[];
  /** When the service last gave this document, in milliseconds since 1970. */
  fetchedAt?: number;
  etag?: string;
}
