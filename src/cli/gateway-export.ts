import { messageOf } from '../core/errors.js';
import { asBaseUrl } from '../export/base-url.js';
import type { ExportedFile } from '../export/export-documents.js';
import type { Report } from '../export/format.js';
import type { Gaps } from '../export/load-document.js';
import type { ExportRequest } from '../hub/api/export.js';
import { readExport } from '../hub/api/read-export.js';
import { percentDecoded } from '../openapi/reference.js';

/** Has a running gateway write the export. `address` is its root or its portal, with any credentials. */
export async function exportFromGateway(
  address: string,
  { audience, ...request }: ExportRequest & { audience?: string },
  report: Report,
): Promise<ExportedFile & Gaps> {
  const root = asBaseUrl(address)?.replace(/\/doc\.html$/, '');
  if (!root) throw new Error("Give --gateway the gateway's http:// or https:// URL.");
  try {
    const query = audience === undefined ? '' : `?audience=${encodeURIComponent(audience)}`;
    const response = await fetch(`${root}/_gatefold/export${query}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...authorization(new URL(address)) },
      body: JSON.stringify({ baseUrl: root, ...request }),
      redirect: 'manual',
    });
    if (!response.ok) throw new Error(await refusalOf(response));
    if (response.headers.get('content-type') !== 'application/octet-stream') throw new Error(NOT_A_GATEWAY);
    const { content, ...file } = await readExport(response, report);
    return { ...file, bytes: new Uint8Array(await content.arrayBuffer()) };
  } catch (error) {
    const cause = (error as Error).cause ?? error;
    throw new Error(`Cannot export from ${root}: ${messageOf(cause)}`, { cause: error });
  }
}

const NOT_A_GATEWAY = 'Is this the folder that holds doc.html?';

function authorization({ username, password }: URL): { authorization?: string } {
  const credentials = Buffer.from(percentDecoded(`${username}:${password}`)).toString('base64');
  return username ? { authorization: `Basic ${credentials}` } : {};
}

async function refusalOf(response: Response): Promise<string> {
  if (response.status === 401) return 'it answered 401. Give credentials as http://user:password@host/.';
  const body = (await response.json().catch(() => undefined)) as { message?: string } | undefined;
  return body?.message ?? `it answered ${response.status}. ${NOT_A_GATEWAY}`;
}
