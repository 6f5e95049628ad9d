import { messageOf } from '../core/errors.js';
import { asBaseUrl } from '../features/export/base-url.js';
import type { ExportedFile } from '../features/export/export-documents.js';
import type { Gaps, Report } from '../features/export/format.js';
import { messageIn, request, type HttpReply } from '../net/client.js';
import { percentDecoded } from '../openapi/reference.js';
import type { ExportRequest } from '../web/api/export.js';
import { readExport } from '../web/api/read-export.js';

/** Has a running gateway write the export. `address` is its root or its portal, with any credentials. */
export async function exportFromGateway(
  address: string,
  { audience, ...wanted }: ExportRequest & { audience?: string },
  report: Report,
): Promise<ExportedFile & Gaps> {
  const root = asBaseUrl(address)?.replace(/\/doc\.html$/, '');
  if (!root) throw new Error("Give --gateway the gateway's http:// or https:// URL.");
  try {
    const query = audience === undefined ? '' : `?audience=${encodeURIComponent(audience)}`;
    const { username, password } = new URL(address);
    const reply = await request({
      url: `${root}/_gatefold/export${query}`,
      method: 'POST',
      auth: username ? { username: percentDecoded(username), password: percentDecoded(password) } : undefined,
      body: { baseUrl: root, ...wanted },
      // The hub has its own limits on the time and the size of an export.
      timeout: 3_600_000,
      maxSize: 2 ** 30,
      via: 'environment',
      onChunk(chunk) {
        const progress = /^\{"progress":([\d.]+)/.exec(chunk.toString('latin1', 0, 40))?.[1];
        if (progress) report(Number(progress));
      },
    });
    if (reply.status !== 200) throw new Error(refusalOf(reply));
    if (reply.headers['content-type'] !== 'application/octet-stream') throw new Error(NOT_A_GATEWAY);
    const { content, ...file } = await readExport(new Response(reply.body), () => {});
    return { ...file, bytes: new Uint8Array(await content.arrayBuffer()) };
  } catch (error) {
    throw new Error(`Cannot export from ${root}: ${messageOf(error)}`, { cause: error });
  }
}

const NOT_A_GATEWAY = 'Is this the folder that holds doc.html?';

function refusalOf({ status, body }: HttpReply): string {
  if (status === 401) return 'it answered 401. Give credentials as http://user:password@host/.';
  return messageIn(body) ?? `it answered ${status}. ${NOT_A_GATEWAY}`;
}
