import pLimit from 'p-limit';
import type { View } from '../catalog/view.js';
import { deadlineFor, type TaskOptions, type WorkerPool } from '../catalog/worker-pool.js';
import type { ExportedFile } from '../export/export-documents.js';
import { GatewayError } from '../proxy/gateway-error.js';
import type { ExportRequest } from './api/export.js';
import type { ExportInput, exportServed } from './export-task.js';

/** The names of the services that an export lacks, and of those that it has an old copy of. */
interface Gaps {
  skipped: string[];
  stale: string[];
}

export type PreparedExport = Gaps & { input: ExportInput };
export type FinishedExport = Gaps & ExportedFile;

const MAX_WAITING = 8;

/** Makes files of what a reader sees. One at a time bounds the memory, and leaves the other threads to the catalog. */
export class Exporter {
  readonly #limit = pLimit(1);

  constructor(private readonly workers: WorkerPool) {}

  /** A file outlives the next refresh, so this waits for every service that it is about. */
  async prepare(view: View, wanted: ExportRequest): Promise<PreparedExport> {
    const parts = await Promise.all(
      [...new Set([wanted.service].flat())].map(async (id) => {
        await view.refresh('current', id);
        const part = await view.documents(id);
        if (part.documents.length + part.missing.length > 0) return part;
        throw new GatewayError(
          404,
          `There is no service ${id === undefined ? 'to export' : JSON.stringify(id)}`,
        );
      }),
    );
    // A former id and the current one name the same service.
    const documents = [
      ...new Map(parts.flatMap((part) => part.documents).map((each) => [each.id, each])).values(),
    ];
    const skipped = parts.flatMap(({ missing }) => missing.map(({ name }) => name));
    if (documents.length === 0)
      throw new GatewayError(502, `There is no document yet of ${skipped.join(', ')}`);
    const services = documents.map(({ id, name, gzip }) => ({ id, name, gzip }));
    const stale = documents.filter(({ status }) => status === 'stale').map(({ name }) => name);
    return { input: { ...wanted, services }, skipped, stale };
  }

  /** Nothing may be awaited between this and `run`, or a burst would all find the same room. */
  checkRoom(): void {
    if (this.#limit.pendingCount < MAX_WAITING) return;
    throw new GatewayError(503, 'Too many exports are waiting. Try again in a moment', {
      headers: { 'retry-after': '5' },
    });
  }

  async run({ input, ...gaps }: PreparedExport, options: TaskOptions<number>): Promise<FinishedExport> {
    const deadline = deadlineFor(input.services.length);
    const file = await this.#limit(() =>
      this.workers.run<typeof exportServed>('hub/export-task.js', 'exportServed', input, {
        ...options,
        deadline,
      }),
    );
    return { ...file, ...gaps };
  }
}
