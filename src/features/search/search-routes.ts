import { Router, type Request } from 'express';
import { GatewayError } from '../../gateway/proxy/gateway-error.js';
import type { SearchKind, SearchReply } from '../../web/api/search.js';
import type { SearchHit } from '../../web/api/services.js';
import { leavingSignal, type HubParts } from '../../web/hub-parts.js';
import { optionalParameter } from '../../web/query-parameter.js';
import type { SearchRequest } from './search.js';
import { searchKinds } from './search-index.js';
import { searchView } from './search-view.js';

const limits = { limit: { min: 1, max: 1000, unset: 50 }, offset: { min: 0, max: 100_000, unset: 0 } };

function numberParameter(request: Request, name: keyof typeof limits): number {
  const { min, max, unset } = limits[name];
  const value = Number(optionalParameter(request, name) ?? unset);
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new GatewayError(400, `The query parameter "${name}" must be a whole number from ${min} to ${max}`);
}

function kindsOf(request: Request): SearchKind[] {
  const wanted = optionalParameter(request, 'kind');
  const kinds = searchKinds.filter((kind) => wanted === undefined || kind === wanted);
  if (kinds.length > 0) return kinds;
  throw new GatewayError(400, `The query parameter "kind" must be one of: ${searchKinds.join(', ')}`);
}

export function searchRoutes(parts: HubParts): Router {
  function answer(
    request: Request,
    rest: Pick<SearchRequest, 'kinds' | 'offset' | 'signal'>,
  ): Promise<SearchReply> {
    const query = optionalParameter(request, 'q') ?? '';
    const service = optionalParameter(request, 'service');
    const limit = numberParameter(request, 'limit');
    return searchView(parts.viewOf(request), { query, limit, service, ...rest }, parts.workers);
  }

  return Router()
    .get('/_gatefold/search/results', async (request, response) => {
      const reply = await answer(request, {
        kinds: kindsOf(request),
        offset: numberParameter(request, 'offset'),
        signal: leavingSignal(response),
      });
      response.set('Cache-Control', 'private, no-cache').json(reply);
    })
    .get('/_gatefold/search', async (request, response) => {
      const { hits } = await answer(request, { kinds: ['operation'], signal: leavingSignal(response) });
      const rows = hits.map((hit): SearchHit => {
        const { service, serviceName, key, method = '', path = '', title, matched } = hit;
        const { origin, tags = [], deprecated = false } = hit;
        return { service, serviceName, key, method, origin, path, summary: title, tags, deprecated, matched };
      });
      response.set('Cache-Control', 'private, no-cache').json(rows);
    });
}
