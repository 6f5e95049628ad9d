import { unpack } from '../../catalog/tasks/packing.js';
import { exportDocuments, type ExportedFile, type ExportOptions } from './export-documents.js';

export interface ExportInput extends ExportOptions {
  services: { id: string; name: string; gzip: Uint8Array }[];
}

/** Runs in a worker thread. */
export function exportServed(
  { services, ...options }: ExportInput,
  report: (progress: number) => void,
): Promise<ExportedFile> {
  const documents = services.map(({ id, name, gzip }) => ({ id, name, document: unpack(gzip) }));
  return exportDocuments(documents, options, report);
}
