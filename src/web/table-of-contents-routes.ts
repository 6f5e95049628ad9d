import { Router } from 'express';
import { ResultCache } from '../catalog/result-cache.js';
import type { Packed } from '../catalog/tasks/packing.js';
import { GatewayError } from '../gateway/proxy/gateway-error.js';
import { leavingSignal, noSuchService, type HubParts } from './hub-parts.js';
import { requiredParameter } from './query-parameter.js';
import { sendDocument } from './send-document.js';
import type { tableOfContents } from './table-of-contents-task.js';

const maxBytes = 8 * 2 ** 20;

/** What the portal shows of a service while its whole document is on the way. It asks no service again. */
export function tableOfContentsRoutes({ viewOf, workers }: HubParts): Router {
  const cache = new ResultCache<Packed>(maxBytes, ({ gzip }) => gzip.length);
  return Router().get('/_gatefold/toc', async (request, response) => {
    const id = requiredParameter(request, 'service');
    const left = leavingSignal(response);
    const view = viewOf(request);
    const document = await view.document(id);
    if (!document)
      throw view.entry(id) ? new GatewayError(502, 'The service has given no document') : noSuchService(id);
    const { gzip, etag } = await document.packed();
    const cut = (signal: AbortSignal): Promise<Packed> =>
      workers.run<typeof tableOfContents>('web/table-of-contents-task.js', 'tableOfContents', gzip, {
        signal,
        maxWaiting: 16,
      });
    sendDocument(request, response, await cache.get(etag, cut, left));
  });
}
