import type { Reason } from '../../openapi/address.js';
import type { FetchedDocument } from '../fetched-document.js';
import type { Retrieved } from './content.js';
import type { DocumentLocation } from './document-location.js';
import type { Group } from './groups.js';
import type { ServiceClient, ServiceReply } from './service-client.js';

/** One of a service's documents. A group can fail while its siblings load. */
export interface Found {
  group?: Pick<Group, 'id' | 'name'>;
  /** On the gateway, with its base path. A file or a fixed URL has none. */
  url?: string;
  copy?: FetchedDocument;
  error?: string;
  errorReason?: Reason;
}

/** What the catalog gives a source for one check of one instance. */
export interface Loading {
  client: ServiceClient;
  maxSize: number;
  /** What the last check found, which is looked for first. */
  previous: readonly Found[];
  /** If all of `previous` is unchanged, look for no new group. */
  quick?: boolean;
  /** Leave out the places of frameworks other than Spring and FastAPI, except one that held the document. */
  brief?: boolean;
  read(retrieved: Retrieved | ServiceReply, place: DocumentLocation): Promise<FetchedDocument>;
}
