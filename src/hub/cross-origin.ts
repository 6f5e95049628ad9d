import type { RequestHandler } from 'express';
import { finalReply } from '../proxy/reply.js';
import { addCorsHeaders } from '../routing/cors.js';
import type { Traffic } from '../routing/traffic.js';
import { exchangeOf } from './hub-parts.js';

/**
 * A page on another origin may read a list or a document if the gateway's CORS settings say so. Any other
 * just gets no CORS headers.
 */
export const crossOrigin =
  (traffic: Traffic): RequestHandler =>
  (request, response, next) => {
    const verdict = traffic.rules.cors.judge(exchangeOf(request));
    if (!verdict) return next();
    const carrier = finalReply(verdict.status ?? 200);
    addCorsHeaders(carrier, verdict);
    for (const [name, value] of carrier.headers) response.append(name, value);
    if (request.method === 'OPTIONS') response.status(carrier.status).end();
    else next();
  };
