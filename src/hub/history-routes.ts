import { type Request, Router } from 'express';
import type { Version } from '../catalog/history/archive.js';
import { messageOf } from '../config/problem.js';
import { GatewayError } from '../proxy/gateway-error.js';
import type { ChangesResponse, HistoryResponse, VersionSummary } from './api/history.js';
import type { HubParts } from './hub-parts.js';
import { requiredParameter } from './query-parameter.js';

export function historyRoutes({ settings, catalog, history }: HubParts): Router {
  /** A service that is hidden or gone keeps its history, but nobody may read it. */
  function serviceOf(request: Request): string {
    const id = requiredParameter(request, 'service');
    if (catalog.entries().some((entry) => entry.id === id)) return id;
    throw new GatewayError(404, `There is no service ${JSON.stringify(id)}`);
  }

  async function versionsOf(service: string): Promise<Version[]> {
    return settings().history.enabled ? history.versions(service).catch(refuse) : [];
  }

  const router = Router();

  router.get('/_gatefold/history', async (request, response) => {
    const service = serviceOf(request);
    const versions = await versionsOf(service);
    const body: HistoryResponse = {
      enabled: settings().history.enabled,
      versions: versions.map(summaryOf),
      returnedTo: history.returnedTo(service),
    };
    response.set('cache-control', 'no-cache').json(body);
  });

  router.get('/_gatefold/history/changes', async (request, response) => {
    const versions = await versionsOf(serviceOf(request));
    const from = versionNamed(requiredParameter(request, 'from'), versions);
    const to = versionNamed(requiredParameter(request, 'to'), versions);
    const body: ChangesResponse = await history.compare(from, to).catch(refuse);
    response.set('cache-control', 'no-cache').json(body);
  });

  return router;
}

/** The store's and the archive's messages name the cause, and hold no path or address. */
function refuse(cause: unknown): never {
  throw new GatewayError(503, `The history cannot be read. ${messageOf(cause)}`, { cause });
}

function versionNamed(number: string, versions: Version[]): Version {
  const version = versions.find((candidate) => String(candidate.number) === number);
  if (version) return version;
  throw new GatewayError(404, `Version ${JSON.stringify(number)} of this service is not in the history`);
}

function summaryOf({ number, recordedAt, label, operations, breaking, compatible }: Version): VersionSummary {
  return { number, recordedAt, label, operations, breaking, compatible };
}
