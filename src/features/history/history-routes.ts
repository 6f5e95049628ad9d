import type { IncomingMessage } from 'node:http';
import { type Request, Router } from 'express';
import { messageOf } from '../../core/errors.js';
import { GatewayError } from '../../gateway/proxy/gateway-error.js';
import type { ChangesResponse, HistoryResponse, RecentResponse } from '../../web/api/history.js';
import { leavingSignal, noSuchService, type HubParts } from '../../web/hub-parts.js';
import { requiredParameter } from '../../web/query-parameter.js';
import type { HistoryView } from './history-view.js';

export interface HistoryParts extends HubParts {
  historyOf(this: void, request: IncomingMessage): HistoryView;
}

export function historyRoutes({ settings, viewOf, historyOf }: HistoryParts): Router {
  /** A service that is hidden or gone keeps its history, but nobody may read it. */
  async function serviceOf(request: Request): Promise<string> {
    const id = requiredParameter(request, 'service');
    const view = viewOf(request);
    // Which groups there are, and what is hidden of them, is known only with a document.
    await view.document(id);
    const entry = view.entry(id);
    if (entry) return entry.id;
    throw noSuchService(id);
  }

  const router = Router();

  router.get('/_gatefold/history', async (request, response) => {
    const service = await serviceOf(request);
    const { enabled } = settings().history;
    const shown = enabled ? await historyOf(request).of(service).catch(refuse) : { versions: [] };
    const body: HistoryResponse = { enabled, ...shown };
    response.set('cache-control', 'private, no-cache').json(body);
  });

  router.get('/_gatefold/history/changes', async (request, response) => {
    const left = leavingSignal(response);
    const service = await serviceOf(request);
    const history = historyOf(request);
    const kept = settings().history.enabled ? await history.numbers(service).catch(refuse) : [];
    const [from, to] = [versionIn(kept, request, 'from'), versionIn(kept, request, 'to')];
    const body: ChangesResponse = await history.compare(service, from, to, left).catch(refuse);
    response.set('cache-control', 'private, no-cache').json(body);
  });

  router.get('/_gatefold/history/recent', async (request, response) => {
    const since = new Date(requiredParameter(request, 'since'));
    if (Number.isNaN(since.getTime())) {
      throw new GatewayError(400, 'The query parameter "since" must be a time such as 2026-03-02T09:30:00Z');
    }
    const { enabled } = settings().history;
    const now = new Date().toISOString();
    const { services, missing } = enabled
      ? await historyOf(request).since(since)
      : { services: [], missing: [] };
    const body: RecentResponse = {
      enabled,
      now,
      services,
      missing: missing.length > 0 ? missing : undefined,
    };
    response.set('cache-control', 'private, no-cache').json(body);
  });

  return router;
}

/** The store's and the archive's messages name the cause, and hold no path or address. */
function refuse(cause: unknown): never {
  throw new GatewayError(503, `The history cannot be read. ${messageOf(cause)}`, { cause });
}

function versionIn(kept: number[], request: Request, parameter: string): number {
  const text = requiredParameter(request, parameter);
  const number = kept.find((candidate) => String(candidate) === text);
  if (number !== undefined) return number;
  throw new GatewayError(404, `Version ${JSON.stringify(text)} of this service is not in the history`);
}
