import { Router } from 'express';
import type { HubParts } from './hub-parts.js';

/** The audiences that the reader may preview, with `audience=NAME` in the query of any request to the hub. */
export function audienceRoutes({ previewsOf }: HubParts): Router {
  return Router().get('/_gatefold/audiences', (request, response) => {
    response.set('Cache-Control', 'private, no-cache').json(previewsOf(request));
  });
}
