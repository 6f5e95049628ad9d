/**
 * An export is one request, so it works on any worker or replica, and leaving cancels it.
 *
 * - `GET /_gatefold/export/formats` gives `ExportFormatInfo[]`.
 * - `GET /_gatefold/export?format=F[&service=ID]...[&language=zh]` gives the file.
 * - `POST /_gatefold/export` takes an `ExportRequest` as JSON and answers with lines of JSON, each an
 *   `ExportEvent`. The bytes of the file follow the line that names it. See `readExport`.
 */
export interface ExportFormatInfo {
  /** Such as 'markdown' or 'openapi-json'. */
  id: string;
  label: string;
  extension: string;
}

export interface ExportRequest {
  format: string;
  /** The id of one service, or of several. Without it, all are exported. */
  service?: string | string[];
  /** The gateway's address as the caller sees it, sub-path included. `gatefold.public-url` wins over it. */
  baseUrl?: string;
  /** The language of headings and column names. */
  language?: 'en' | 'zh';
  /** In OpenAPI, `stable` names never depend on the other services. */
  names?: 'shortest' | 'stable';
}

export interface ExportedFileInfo {
  fileName: string;
  mediaType: string;
  /** In bytes. */
  size: number;
  /** Names of services that were left out because they have no document. */
  skipped: string[];
  /** Names of services that do not answer, and were exported from their last good copy. */
  stale: string[];
  warnings: string[];
}

/** `progress` goes from 0 to 1. */
export type ExportEvent = { progress: number } | { error: string } | { file: ExportedFileInfo };
