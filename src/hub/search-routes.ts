import { Router } from 'express';
import { search } from '../catalog/search.js';
import { GatewayError } from '../proxy/gateway-error.js';
import type { SearchHit } from './api/services.js';
import type { HubParts } from './hub-parts.js';
import { optionalParameter } from './query-parameter.js';

const maxLimit = 1000;

export function searchRoutes(parts: HubParts): Router {
  return Router().get('/_gatefold/search', async (request, response) => {
    const query = optionalParameter(request, 'q') ?? '';
    const id = optionalParameter(request, 'service');
    const limit = Number(optionalParameter(request, 'limit') ?? 50);
    if (!Number.isInteger(limit) || limit < 1 || limit > maxLimit) {
      throw new GatewayError(400, `The query parameter "limit" must be a whole number from 1 to ${maxLimit}`);
    }
    const view = parts.viewOf(request);
    await view.refresh('loaded');
    const documents = (await view.searchables()).filter(({ service }) => id === undefined || service === id);
    const hits: SearchHit[] = await search(documents, query, limit);
    response.set('Cache-Control', 'private, no-cache').json(hits);
  });
}
