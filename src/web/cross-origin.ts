import type { RequestHandler } from 'express';
import { GatewayError } from '../gateway/proxy/gateway-error.js';
import { finalReply } from '../gateway/proxy/reply.js';
import { addCorsHeaders } from '../gateway/routing/cors.js';
import type { Traffic } from '../gateway/routing/traffic.js';
import { exchangeOf } from './hub-parts.js';

/**
 * A page on another origin may read from the hub if the gateway's CORS settings say so. Any other just gets no
 * CORS headers. This comes before the login, since a preflight never carries one.
 */
export const crossOrigin =
  (traffic: Traffic): RequestHandler =>
  (request, response, next) => {
    const asked =
      request.method === 'OPTIONS' && request.get('Origin') && request.get('Access-Control-Request-Method');
    const method = asked || request.method;
    // The relay counts on this: no other site gets leave to send it headers.
    if (method !== 'GET' && method !== 'HEAD') {
      return next(
        asked ? new GatewayError(403, 'Another origin may only read the documentation') : undefined,
      );
    }
    const verdict = traffic.rules.cors.judge(exchangeOf(request));
    if (!verdict) return next();
    const carrier = finalReply(verdict.status ?? 200);
    addCorsHeaders(carrier, verdict);
    for (const [name, value] of carrier.headers) response.append(name, value);
    if (asked) response.status(carrier.status).end();
    else next();
  };
