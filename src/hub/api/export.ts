/**
 * Exports run as jobs:
 *
 * - `GET /_gatefold/exports/formats` gives `ExportFormatInfo[]`.
 * - `POST /_gatefold/exports` takes an `ExportRequest` as JSON and answers 202 with an `ExportJob`.
 * - `GET /_gatefold/exports/ID` gives the `ExportJob`; poll it until it is done or has failed.
 * - `GET /_gatefold/exports/ID/file` is the download, and `DELETE /_gatefold/exports/ID` cancels.
 */
export interface ExportFormatInfo {
  /** 'markdown', 'html', 'docx', 'openapi-json', 'openapi-yaml' or 'postman'. */
  id: string;
  label: string;
  extension: string;
}

export interface ExportRequest {
  format: string;
  /** The id of one service. Without it, all are exported. */
  service?: string;
  /** The gateway's address as the browser sees it, sub-path included. `gatefold.public-url` wins over it. */
  baseUrl?: string;
  /** The language of headings and column names. */
  language?: 'en' | 'zh';
}

export interface ExportJob {
  id: string;
  state: 'waiting' | 'running' | 'done' | 'failed';
  /** From 0 to 1. */
  progress: number;
  /** Names of services that were left out because they have no document. */
  skipped: string[];
  fileName?: string;
  error?: string;
}
