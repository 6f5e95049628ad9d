import { METHODS } from 'node:http';
import { pipeline } from 'node:stream';
import { Router, type Request, type Response } from 'express';
import { isHubPath } from '../catalog/hub-paths.js';
import type { ExchangeInit } from '../proxy/exchange.js';
import { GatewayError } from '../proxy/gateway-error.js';
import { HeaderList } from '../proxy/header-list.js';
import type { Reply } from '../proxy/reply.js';
import { isActuatorPath } from './actuator/actuator.js';
import { exchangeOf, type HubParts } from './hub-parts.js';

const wrapped = 'x-relay-header-';

/**
 * The only headers that a caller may wrap. All others travel as themselves, so whatever a proxy in front
 * sets or strips (X-Forwarded-For, the user's name) holds for the relayed request too.
 */
const wrappable = ['authorization', 'cookie', 'origin', 'referer', 'user-agent', 'date', 'accept-charset'];

/** These describe the call to the relay itself; its Authorization is the documentation's password. */
const ownHeader = /^(x-relay-|(authorization|origin|referer|connection|upgrade|expect)$)/i;

/** Whatever the service answered, a browser never shows or runs it as a page of this origin. */
const inertHeaders = {
  'Content-Type': 'application/octet-stream',
  'Content-Disposition': 'attachment',
  'Content-Security-Policy': "sandbox; default-src 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
  'X-Accel-Buffering': 'no',
};

/** The typed cookies, then those of the browser's that they do not replace. */
function mergeCookies(typed: string, stored: string[]): string {
  const pairsOf = (header: string): string[] => header.split(';').map((pair) => pair.trim());
  const nameOf = (pair: string): string | undefined => pair.split('=')[0];
  const replaced = new Set(pairsOf(typed).map(nameOf));
  return [typed, ...stored.flatMap(pairsOf).filter((pair) => !replaced.has(nameOf(pair)))].join('; ');
}

function relayedHeaders(received: HeaderList): HeaderList {
  const headers = new HeaderList([...received].filter(([name]) => !ownHeader.test(name)).flat());
  for (const name of wrappable) {
    const value = received.get(wrapped + name);
    if (value === undefined) continue;
    headers.set(name, name === 'cookie' ? mergeCookies(value, received.getAll(name)) : value);
  }
  return headers;
}

function relayedRequest(request: Request, { settings, catalog }: HubParts): ExchangeInit {
  const { management, server } = settings();
  const method = request.get('x-relay-method');
  const url = request.get('x-relay-url') ?? '';
  // Another site cannot send these headers without a preflight, which nothing here grants.
  if (!method || (request.get('sec-fetch-site') ?? 'same-origin') !== 'same-origin') {
    throw new GatewayError(403, 'The relay takes requests from the portal only');
  }
  if (!METHODS.includes(method) || method === 'CONNECT') {
    throw new GatewayError(400, `The relay cannot send the method "${method}"`);
  }
  if (!/^\/[!-~]*$/.test(url) || url.includes('#')) {
    throw new GatewayError(
      400,
      'X-Relay-Url must be a percent-encoded path on this gateway, such as /orders/7',
    );
  }
  // From outside, these never reach a route, even one that would match them.
  const path = url.replace(/\?.*/, '');
  if (
    isHubPath(path) ||
    catalog.isDocumentUrl(path, url.slice(path.length)) ||
    isActuatorPath(path, management)
  ) {
    throw new GatewayError(
      400,
      `${path} is one of the gateway's own paths, and the relay reaches only routes`,
    );
  }
  const headers = relayedHeaders(new HeaderList(request.rawHeaders));
  const hasBody = headers.has('transfer-encoding') || Number(headers.get('content-length')) > 0;
  if (!hasBody) headers.delete('content-length');
  const { id, client, cancellation } = exchangeOf(request);
  return {
    id,
    client,
    cancellation,
    method,
    url: server.basePath + url,
    headers,
    body: hasBody ? request : undefined,
  };
}

function sendWrapped({ status, headers, body }: Reply, response: Response): void {
  response.set({ ...inertHeaders, 'X-Relay-Status': String(status) });
  for (const [name, value] of headers) {
    // The browser stores cookies and undoes compression, as it does for a direct call.
    const isForBrowser = /^(set-cookie|content-encoding)$/i.test(name);
    response.appendHeader(isForBrowser ? name : wrapped + name, value);
  }
  if (!body || Buffer.isBuffer(body)) return void response.end(body);
  response.flushHeaders();
  // A broken stream destroys the response, which is how the page learns of it.
  pipeline(body, response, () => {});
}

/** Sends what a browser cannot, such as a cookie or a GET body, through the route table and its filters. */
export function relayRoutes(parts: HubParts): Router {
  return Router().post('/_gatefold/relay', async (request, response) => {
    sendWrapped(await parts.traffic.send(relayedRequest(request, parts)), response);
  });
}
