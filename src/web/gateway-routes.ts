import { Router } from 'express';
import { withoutInternalOrigin } from '../catalog/addressing/origins.js';
import { shownGateway } from '../config/settings/hub.js';
import type { Gateways } from './api/gateways.js';
import type { HubParts } from './hub-parts.js';

/** Where the reader's calls can go. */
export function gatewayRoutes({ settings, viewOf }: HubParts): Router {
  return Router().get('/_gatefold/gateways', (request, response) => {
    const { hub, docs } = settings();
    const view = viewOf(request);
    const environments = Object.entries(docs.environments)
      .filter(([name]) => view.mayCall(name))
      .map(([name, url]) => ({ name, url: view.isInternal ? url : withoutInternalOrigin(url) }));
    const gateways: Gateways = { url: shownGateway(hub, view), environments };
    response.set('Cache-Control', 'private, no-cache').json(gateways);
  });
}
