import { realpath } from 'node:fs/promises';
import { dirname, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { getHeapStatistics } from 'node:v8';
import { asArray, asObject, asText, type Json } from '../openapi/json.js';
import { bundleDocument } from '../openapi/reading/bundle.js';
import { DocumentError } from '../openapi/reading/document-error.js';
import { readDocument, type ReadDocument } from '../openapi/reading/read.js';
import { percentDecoded } from '../openapi/reference.js';
import type { Gaps } from './format.js';
import { fetchBytes } from './fetch-bytes.js';

export interface LoadedDocument extends ReadDocument, Gaps {
  /** A file that it refers to could not be read. A warning names it. */
  hasUnreadParts: boolean;
}

/** Without any password. */
export const nameOfSource = (fileOrUrl: string): string => fileOrUrl.replace(/^(https?:\/\/)[^/]*@/i, '$1');

export function isHttpUrl(text: string): boolean {
  return /^https?:\/\//i.test(text);
}

/** Runs a step that reads a file or URL, and puts its name, without any password, before the cause of a failure. */
async function reading<Result>(fileOrUrl: string, step: (url: URL) => Promise<Result>): Promise<Result> {
  try {
    if (isHttpUrl(fileOrUrl) && !URL.canParse(fileOrUrl)) throw new DocumentError('it is not a valid URL.');
    return await step(isHttpUrl(fileOrUrl) ? new URL(fileOrUrl) : pathToFileURL(fileOrUrl));
  } catch (error) {
    if (!(error instanceof DocumentError)) throw error;
    throw new DocumentError(`Cannot read ${nameOfSource(fileOrUrl)}: ${error.message}`);
  }
}

/** Reads a document and what it refers to. Throws a DocumentError that names the document and the cause. */
export function loadDocument(fileOrUrl: string): Promise<LoadedDocument> {
  return reading(fileOrUrl, async (url) => {
    const { bytes, contentType, stale } = await fetchBytes(url);
    const heapSize = getHeapStatistics().heap_size_limit;
    const { document, warnings } = readDocument(bytes, { contentType, heapSize });
    const bundled = await bundleDocument(document, url, (sibling) => readSibling(sibling, url), heapSize);
    return {
      document,
      warnings: [...warnings, ...bundled.warnings],
      hasUnreadParts: bundled.warnings.length > 0,
      skipped: namesIn(document['x-gatefold-missing']),
      stale: stale ? [percentDecoded(stale)] : namesIn(document['x-gatefold-stale']),
    };
  });
}

/** A merged document lists its gaps itself, so they are known of a saved file too. */
const namesIn = (gaps: Json | undefined): string[] =>
  asArray(gaps).map((gap) => asText(asObject(gap).name) ?? 'a service');

/** Neither a link nor a redirect may lead away from where the document is. */
async function readSibling(sibling: URL, document: URL): Promise<Uint8Array> {
  if (sibling.protocol === 'file:') {
    const folder = await realpath(dirname(fileURLToPath(document)));
    const file = await realpath(sibling).catch(() => undefined);
    if (file && !file.startsWith(folder + sep))
      throw new DocumentError("it is a link out of the document's folder.");
  }
  return (await fetchBytes(sibling, { followRedirects: false })).bytes;
}
