import { createHash } from 'node:crypto';
import { planAddresses } from './addressing/plan.js';
import type { Copy } from './copy.js';
import type { ServedDocument, UnreachableOperation } from './entry.js';
import type { Source } from './selection/source.js';
import type { CatalogContext } from './context.js';
import type { publishDocument } from './tasks/publish.js';
import type { SearchRow } from './tasks/search-rows.js';
import { Validation } from './validation.js';
import type { WorkerPool } from './worker-pool.js';

/** A copy with its addresses proved and written in. */
export interface Publication {
  /** A hash of all that went into it. */
  inputs: string;
  document: ServedDocument;
  base: string;
  operations: number;
  unreachable: UnreachableOperation[];
  searchRows: SearchRow[];
  validation: Validation;
}

interface Publishing {
  source: Source;
  context: CatalogContext;
  workers: WorkerPool;
  previous?: Publication;
}

/** Gives `previous` itself if neither the document nor any of its addresses has changed. */
export async function publish(copy: Copy, publishing: Publishing): Promise<Publication> {
  const { source, context, workers, previous } = publishing;
  const plan = await planAddresses(source, copy, context);
  const { title, description, version, contact } = source.settings;
  const info = { title, description, version, contact };
  const inputs = createHash('sha1')
    .update(JSON.stringify([copy.hash, plan, info]))
    .digest('base64url');
  if (previous?.inputs === inputs) return previous;

  const { gzip, etag, searchRows } = await workers.run<typeof publishDocument>(
    'catalog/tasks/publish.js',
    'publishDocument',
    { gzip: copy.gzip, plan, info },
  );
  const unreachable = copy.outline.operations.flatMap(({ method }, index) => {
    const { servicePath = '', unreachable: reason } = plan.operations[index]?.address ?? {};
    return reason === undefined ? [] : [{ method, servicePath, reason }];
  });
  const isSameSource = previous?.document.sourceHash === copy.hash;
  if (!isSameSource) previous?.validation.cancel();
  return {
    inputs,
    document: { gzip: Buffer.from(gzip.buffer, gzip.byteOffset, gzip.length), etag, sourceHash: copy.hash },
    base: plan.base,
    operations: plan.operations.filter((operation) => operation !== null).length,
    unreachable,
    searchRows,
    validation: isSameSource ? previous.validation : new Validation(copy.gzip, workers),
  };
}
