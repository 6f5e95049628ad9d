import { Router, type Request, type Response } from 'express';
import { atMost } from '../catalog/at-most.js';
import { DerivedDocuments } from '../catalog/derived-documents.js';
import { splitUrl } from '../catalog/prefix.js';
import type { MissingEntry, View } from '../catalog/view.js';
import { shownGateway } from '../config/settings/hub.js';
import type { Naming } from '../openapi/upgrade/clashes.js';
import { GatewayError } from '../proxy/gateway-error.js';
import { leavingSignal, noSuchService, publicRoot, type HubParts } from './hub-parts.js';
import { optionalParameter, requiredParameter } from './query-parameter.js';
import { sendDocument } from './send-document.js';

/** After this many milliseconds a reader gets the last copy, if there is one. */
const slowServiceWait = 2000;

/** Each service's document, at its entry's URL and by its id, and all of them merged into one. */
export function documentRoutes({ settings, viewOf, workers }: HubParts): Router {
  const derived = new DerivedDocuments(workers);
  const idAt = (request: Request): string | undefined => viewOf(request).idAt(...splitUrl(request.url));

  async function sendService(request: Request, response: Response, id: string, root: string): Promise<void> {
    const view = viewOf(request);
    const left = leavingSignal(response);
    await askService(view, id, request);
    const document = await view.document(id);
    if (document)
      return sendDocument(request, response, await derived.rebased(await document.packed(), root, left));
    const entry = view.entry(id);
    throw entry
      ? new GatewayError(502, entry.error ?? 'The service has given no document')
      : noSuchService(id);
  }

  async function sendMerged(request: Request, response: Response): Promise<void> {
    const view = viewOf(request);
    const names = namingOf(request);
    const left = leavingSignal(response);
    await view.refresh(request.query.refresh === 'true' ? 'forced' : 'listed');
    const { documents, missing } = await view.documents();
    if (documents.length === 0 && missing.some(({ loading }) => loading)) throw stillLoading(missing);
    const stale = documents.flatMap(({ id, name, status, error = 'The service has not been asked yet.' }) =>
      status === 'stale' ? { id, name, reason: error } : [],
    );
    const title = settings().docs.title ?? settings().applicationName ?? 'Gateway';
    const root = shownGateway(settings().hub, view) ?? publicRoot(request, settings());
    const merged = await derived.merged({ services: documents, title, root, names, missing, stale }, left);
    if (missing.length > 0) response.set('X-Gatefold-Missing', String(missing.length));
    sendDocument(request, response, merged);
  }

  const atEntryUrl = Router().use((request, response, next) => {
    const id = idAt(request);
    if (id === undefined) return next('router');
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      throw new GatewayError(405, 'A document can only be read', { headers: { Allow: 'GET, HEAD' } });
    }
    return sendService(request, response, id, publicRoot(request, settings()));
  });

  return Router()
    .use(atEntryUrl)
    .get('/_gatefold/document', (request, response) =>
      sendService(request, response, requiredParameter(request, 'service'), baseOf(request)),
    )
    .get('/_gatefold/openapi.json', sendMerged);
}

/** The service is asked every time, so that a reload after a deployment shows the new version. */
async function askService(view: View, id: string, { query }: Request): Promise<void> {
  if (query.refresh === 'true') return view.refresh('forced', id);
  const check = view.refresh('current', id);
  if (query.wait !== 'false') await atMost(slowServiceWait, check);
  if (!(await view.document(id))) await check;
}

function stillLoading(missing: MissingEntry[]): GatewayError {
  const names = missing.slice(0, 10).map(({ name }) => name);
  const others = missing.length > names.length ? ` and ${missing.length - names.length} more` : '';
  return new GatewayError(
    503,
    `There is no document yet of ${names.join(', ')}${others}. Try again in a moment`,
    {
      headers: { 'Retry-After': '2' },
    },
  );
}

function namingOf(request: Request): Naming | undefined {
  const names = optionalParameter(request, 'names');
  if (names === undefined || names === 'shortest' || names === 'stable') return names;
  throw new GatewayError(400, 'The query parameter "names" must be "shortest" or "stable"');
}

function baseOf(request: Request): string {
  const base = optionalParameter(request, 'base') ?? '';
  if (base.length <= 500 && /^(\/[\w\-.~%!$&'()*+,;=:@]+)*$/.test(base)) return base;
  throw new GatewayError(400, 'The query parameter "base" must be a path such as /outer');
}
