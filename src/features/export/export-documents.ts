import { unpack } from '../../catalog/tasks/packing.js';
import { asObject, asText } from '../../openapi/json.js';
import type { ServiceDocument } from '../../openapi/merge.js';
import type { Naming } from '../../openapi/upgrade/clashes.js';
import type { Gaps, Language, Report } from './format.js';
import { formatNamed } from './formats.js';
import { wordsIn } from './words.js';

export interface ExportOptions {
  format: string;
  gaps?: Gaps;
  baseUrl?: string;
  language?: Language;
  /** How schemas, operations and tags are named in OpenAPI. */
  names?: Naming;
}

export interface ExportedFile {
  fileName: string;
  mediaType: string;
  bytes: Uint8Array;
  warnings: string[];
}

/** Writes one file for the given services. `report` is called at most once for each per cent. */
export async function exportDocuments(
  services: ServiceDocument[],
  { format, gaps, baseUrl, names, language = 'en' }: ExportOptions,
  report: Report = () => {},
): Promise<ExportedFile> {
  const chosen = formatNamed(format);
  const only = services.length === 1 ? services[0] : undefined;
  const title = only
    ? (asText(asObject(only.document.info).title) ?? only.name)
    : wordsIn(language).reference;
  const { write } = await chosen.load();
  const warnings: string[] = [];
  if (names === 'stable' && !format.startsWith('openapi'))
    warnings.push('Stable names have no effect on this format.');
  const content = write({ services, gaps, title, baseUrl, language, names, warnings }, byPerCent(report));
  return {
    fileName: `${safeFileName(only?.id ?? '') || 'api'}.${chosen.extension}`,
    mediaType: chosen.mediaType,
    bytes: typeof content === 'string' ? new TextEncoder().encode(content) : content,
    warnings,
  };
}

export type ExportInput = ExportOptions & { services: { id: string; name: string; gzip: Uint8Array }[] };

/** Runs in a worker thread. */
export function exportServed({ services, ...options }: ExportInput, report: Report): Promise<ExportedFile> {
  const documents = services.map(({ id, name, gzip }) => ({ id, name, document: unpack(gzip) }));
  return exportDocuments(documents, options, report);
}

function byPerCent(report: Report): Report {
  let reported = 0;
  return (progress) => {
    const perCent = Math.floor(progress * 100);
    if (perCent > reported) report((reported = perCent) / 100);
  };
}

function safeFileName(name: string): string {
  return (name.slice(0, 80).match(/[\p{L}\p{N}_]+/gu) ?? []).join('-');
}
