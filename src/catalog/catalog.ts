import type { RouteTable } from '../routing/route-table.js';
import type { CatalogEntry, ServedDocument } from './entry.js';
import type { WorkerPool } from './worker-pool.js';

export type { CatalogEntry, ServedDocument };

export interface Catalog {
  readonly workers: WorkerPool;
  update(table: RouteTable): void;
  start(): void;
  isDocumentUrl(path: string, query: string): boolean;
  entries(): CatalogEntry[];
  /** Fetches again, and waits for the result. */
  refresh(options?: { id?: string; force?: boolean }): Promise<void>;
  /** The current copy. Waits only if the first fetch has not ended. */
  document(id: string): Promise<ServedDocument | undefined>;
  onDocument(listener: (entry: CatalogEntry, document: ServedDocument) => void): void;
  close(): Promise<void>;
}
