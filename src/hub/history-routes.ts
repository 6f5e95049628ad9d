import { type Request, Router } from 'express';
import type { Version } from '../catalog/history/archive.js';
import { GatewayError } from '../proxy/gateway-error.js';
import type { ChangesResponse, HistoryResponse, VersionSummary } from './api/history.js';
import type { HubParts } from './hub-parts.js';

export function historyRoutes({ settings, catalog, history }: HubParts): Router {
  /** A service that is hidden or gone keeps its history, but nobody may read it. */
  function serviceOf(request: Request): string {
    const id = parameter(request, 'service');
    if (catalog.entries().some((entry) => entry.id === id)) return id;
    throw new GatewayError(404, `There is no service ${JSON.stringify(id)}`);
  }

  async function versionsOf(service: string): Promise<Version[]> {
    if (!settings().history.enabled) return [];
    return history.versions(service).catch((cause: unknown) => {
      throw new GatewayError(503, 'The history cannot be read now; /actuator/health says why', { cause });
    });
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
    const from = versionNamed(parameter(request, 'from'), versions);
    const to = versionNamed(parameter(request, 'to'), versions);
    const body: ChangesResponse = await history.compare(from, to);
    response.set('cache-control', 'no-cache').json(body);
  });

  return router;
}

function parameter(request: Request, name: string): string {
  const value = request.query[name];
  if (typeof value === 'string') return value;
  throw new GatewayError(400, `Give the query parameter "${name}" once`);
}

function versionNamed(number: string, versions: Version[]): Version {
  const version = versions.find((candidate) => String(candidate.number) === number);
  if (version) return version;
  throw new GatewayError(404, `Version ${JSON.stringify(number)} of this service is not in the history`);
}

function summaryOf({ number, recordedAt, label, operations, breaking, compatible }: Version): VersionSummary {
  return { number, recordedAt, label, operations, breaking, compatible };
}
