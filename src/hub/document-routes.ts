import { Router, type Request, type Response } from 'express';
import { DerivedDocuments } from '../catalog/derived-documents.js';
import { splitUrl } from '../catalog/prefix.js';
import { GatewayError } from '../proxy/gateway-error.js';
import { crossOrigin } from './cross-origin.js';
import { freshDocument, freshEntries } from './freshness.js';
import { publicRoot, type HubParts } from './hub-parts.js';
import { optionalParameter, requiredParameter } from './query-parameter.js';
import { sendDocument } from './send-document.js';

/** Each service's document, at its entry's URL and by its id, and all of them merged into one. */
export function documentRoutes({ settings, catalog, traffic }: HubParts): Router {
  const derived = new DerivedDocuments(catalog.workers);
  const idAt = ({ url }: Request): string | undefined => catalog.idAt(...splitUrl(url));

  async function sendService(request: Request, response: Response, id: string, root: string): Promise<void> {
    const isForced = request.query.refresh === 'true';
    if (isForced) await catalog.refresh({ id, force: true });
    const document = await (isForced ? catalog.document(id) : freshDocument(catalog, id));
    if (document) return sendDocument(request, response, await derived.rebased(document, root));
    const entry = catalog.entries().find((each) => each.id === id);
    if (!entry) throw new GatewayError(404, `There is no service ${JSON.stringify(id)}`);
    throw new GatewayError(502, entry.error ?? 'The service has given no document');
  }

  const atEntryUrl = Router()
    .use((request, _response, next) => next(idAt(request) === undefined ? 'router' : undefined))
    .use(crossOrigin(traffic), (request, response) => {
      if (request.method !== 'GET' && request.method !== 'HEAD') {
        throw new GatewayError(405, 'A document can only be read', { headers: { Allow: 'GET, HEAD' } });
      }
      return sendService(request, response, idAt(request)!, publicRoot(request, settings()));
    });

  return Router()
    .use(atEntryUrl)
    .get('/_gatefold/document', (request, response) =>
      sendService(request, response, requiredParameter(request, 'service'), baseOf(request)),
    )
    .all('/_gatefold/openapi.json', crossOrigin(traffic))
    .get('/_gatefold/openapi.json', async (request, response) => {
      const entries = (await freshEntries(catalog)).filter(({ status }) => status !== 'down');
      const documents = await Promise.all(entries.map(({ id }) => catalog.document(id)));
      const services = entries.flatMap(({ id, name }, index) => {
        const document = documents[index];
        return document ? [{ id, name, ...document }] : [];
      });
      const merged = await derived.merged(services, settings().applicationName ?? 'Gateway');
      sendDocument(request, response, await derived.rebased(merged, publicRoot(request, settings())));
    });
}

function baseOf(request: Request): string {
  const base = optionalParameter(request, 'base') ?? '';
  if (base.length <= 500 && /^(\/[\w\-.~%!$&'()*+,;=:@]+)*$/.test(base)) return base;
  throw new GatewayError(400, 'The query parameter "base" must be a path such as /outer');
}
