import { readFile, stat } from 'node:fs/promises';
import { gunzipSync } from 'node:zlib';
import { request } from '../net/client.js';
import { DocumentError } from '../openapi/reading/document-error.js';
import { freshnessHeaders } from '../openapi/reading/freshness.js';

const MAX_MIB = 32;
const MAX_BYTES = MAX_MIB * 1024 * 1024;
const TIMEOUT_SECONDS = 60;

export interface Fetched {
  bytes: Uint8Array;
  contentType?: string;
  /** Set by a Gatefold that has only an earlier copy: the service's name, percent-encoded. */
  stale?: string;
}

const FILE_PROBLEMS = new Map([
  ['ENOENT', 'there is no such file.'],
  ['ENOTDIR', 'there is no such file.'],
  ['EISDIR', 'it is a folder. Name the document in it.'],
  ['EACCES', 'you may not read it.'],
]);

/** The content of a file or an HTTP address, unzipped and within a size limit. Throws a DocumentError. */
export async function fetchBytes(url: URL, { followRedirects = true } = {}): Promise<Fetched> {
  try {
    const { bytes, ...about } =
      url.protocol === 'file:' ? await fromFile(url) : await fromHttp(url, followRedirects);
    const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
    return { bytes: isGzip ? gunzipSync(bytes, { maxOutputLength: MAX_BYTES }) : bytes, ...about };
  } catch (error) {
    throw error instanceof DocumentError ? error : new DocumentError(causeOf(error as NodeJS.ErrnoException));
  }
}

const TOO_LARGE = `it is larger than ${MAX_MIB} MiB.`;

function causeOf({ code = '', message }: NodeJS.ErrnoException): string {
  if (code === 'ERR_BUFFER_TOO_LARGE' || code === 'too-large') return TOO_LARGE;
  if (code === 'timeout') return `it did not answer within ${TIMEOUT_SECONDS} seconds.`;
  if (code === 'ECONNREFUSED') return 'the connection was refused. Is the server running?';
  if (code.startsWith('Z_')) return `its gzip data is damaged (${message}).`;
  return FILE_PROBLEMS.get(code) ?? `${message || code}.`;
}

async function fromFile(url: URL): Promise<Fetched> {
  if ((await stat(url)).size > MAX_BYTES) throw new DocumentError(TOO_LARGE);
  return { bytes: await readFile(url) };
}

async function fromHttp(url: URL, followRedirects: boolean): Promise<Fetched> {
  const { status, headers, body } = await request({
    url: url.href,
    headers: {
      accept: 'application/json, application/yaml;q=0.9, */*;q=0.8',
      [freshnessHeaders.refresh]: 'true',
    },
    maxSize: MAX_BYTES,
    redirects: followRedirects ? 5 : 0,
    timeout: TIMEOUT_SECONDS * 1000,
    via: 'environment',
  });
  if (status === 401)
    throw new DocumentError('it answered 401. Give credentials as http://user:password@host/.');
  if (status < 200 || status > 299) throw new DocumentError(`it answered ${status}.${reasonIn(body)}`);
  return {
    bytes: body,
    contentType: headers['content-type'],
    stale: headers[freshnessHeaders.stale] as string | undefined,
  };
}

/** Gatefold and Spring put it in the `message` of a JSON body. */
function reasonIn(body: Buffer): string {
  try {
    const { message } = JSON.parse(body.toString()) as { message?: unknown };
    return typeof message === 'string' && message ? ` ${message.slice(0, 300)}` : '';
  } catch {
    return '';
  }
}
