import { Router, type Request, type Response } from 'express';
import { Gate } from '../../catalog/gate.js';
import { impactPath } from '../../web/api/impact.js';
import { uploadedDocument } from '../../web/document-upload.js';
import { leavingSignal } from '../../web/hub-parts.js';
import { optionalParameter, requiredParameter } from '../../web/query-parameter.js';
import { daysOf } from '../usage/traffic-routes.js';
import { ImpactCheck, type ImpactParts } from './impact-check.js';
import { PromotionCheck } from './promotion-check.js';

export function impactRoutes(parts: ImpactParts): Router {
  const uploads = new Gate('documents for impact', { running: 2, waiting: 64 });
  const checkFor = (request: Request, response: Response): ImpactCheck =>
    new ImpactCheck(parts, request, { days: daysOf(request), signal: leavingSignal(response) });

  return Router()
    .get(impactPath, async (request, response) => {
      const [from, id] = [requiredParameter(request, 'from'), optionalParameter(request, 'service')];
      const impact = await new PromotionCheck(checkFor(request, response)).from(from, id);
      response.set('Cache-Control', 'no-store').json(impact);
    })
    .post(impactPath, async (request, response) => {
      const [check, name] = [checkFor(request, response), requiredParameter(request, 'service')];
      const impact = await uploads.run(async () =>
        check.ofDocument(name, await uploadedDocument(request, parts.settings().docs.maxSize)),
      );
      response.set('Cache-Control', 'no-store').json(impact);
    });
}
