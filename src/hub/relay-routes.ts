import { METHODS } from 'node:http';
import { Router, type Request, type Response } from 'express';
import { GatewayError } from '../proxy/gateway-error.js';
import { HeaderList } from '../proxy/header-list.js';
import type { Reply } from '../proxy/reply.js';
import { percentDecode } from '../proxy/request-path.js';
import { writeBody } from '../proxy/write-body.js';
import type { Gateways } from './api/gateways.js';
import { cookiesFor, cookiesToKeep, isRelayedCookie, pairsOf } from './external/relayed-cookies.js';
import { exchangeOf, type HubParts } from './hub-parts.js';
import type { RelayedCall } from './relayed-call.js';

const wrapped = 'x-relay-header-';

/**
 * The only headers that a caller may wrap. All others travel as themselves, so whatever a proxy in front
 * sets or strips (X-Forwarded-For, the user's name) holds for the relayed request too.
 */
const wrappable = [
  'authorization',
  'cookie',
  'origin',
  'referer',
  'user-agent',
  'date',
  'accept-charset',
  'content-type',
];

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
function mergeCookies(typed: string | undefined, stored: string[]): string {
  if (typed === undefined) return stored.join('; ');
  const nameOf = (pair: string): string | undefined => pair.split('=')[0];
  const replaced = new Set(pairsOf(typed).map(nameOf));
  return [typed, ...stored.filter((pair) => !replaced.has(nameOf(pair)))].join('; ');
}

/** `cookieScope` names the gateway whose cookies are kept apart, if they are. */
function relayedHeaders(received: HeaderList, path: string, cookieScope: string | undefined): HeaderList {
  const headers = new HeaderList([...received].filter(([name]) => !ownHeader.test(name)).flat());
  for (const name of wrappable) {
    const value = received.get(wrapped + name);
    if (value !== undefined) headers.set(name, value);
  }
  const all = received.getAll('cookie').flatMap(pairsOf);
  const plain = cookieScope === undefined ? all.filter((pair) => !isRelayedCookie(pair)) : [];
  const stored = [...cookiesFor(all, cookieScope ?? '', path), ...plain];
  const cookies = mergeCookies(received.get(`${wrapped}cookie`), stored);
  headers.set('cookie', ...(cookies ? [cookies] : []));
  return headers;
}

function relayedRequest(request: Request, parts: HubParts, cookieScope: string | undefined): RelayedCall {
  const { basePath } = parts.settings().server;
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
  if (parts.isOwnPath!(path, url.slice(path.length))) {
    throw new GatewayError(
      400,
      `${path} is one of the gateway's own paths, and the relay reaches only routes`,
    );
  }
  const reader = exchangeOf(request);
  const { id, client, cancellation, body, headers: received } = reader;
  const headers = relayedHeaders(received, basePath + path, cookieScope);
  if (!body) headers.delete('content-length');
  return { id, client, cancellation, method, url: basePath + url, headers, body, reader };
}

function sendWrapped({ status, headers, body }: Reply, response: Response): void {
  response.set({ ...inertHeaders, 'X-Relay-Status': String(status) });
  for (const [name, value] of headers) {
    // The browser stores cookies and undoes compression, as it does for a direct call.
    const isForBrowser = /^(set-cookie|content-encoding)$/i.test(name);
    response.appendHeader(isForBrowser ? name : wrapped + name, value);
  }
  writeBody({ body }, response);
}

/** Sends what a browser cannot: a cookie, a GET body, or a call to another gateway. */
export function relayRoutes(parts: HubParts): Router {
  const isRelayOnly = (): boolean => parts.settings().hub !== undefined || parts.isMounted === true;
  return Router()
    .get('/_gatefold/gateways', (_request, response) => {
      const { hub, docs } = parts.settings();
      const environments = Object.entries(docs.environments).map(([name, url]) => ({ name, url }));
      const gateways: Gateways = { url: hub?.publicUrl, relayOnly: isRelayOnly(), environments };
      response.set('Cache-Control', 'no-cache').json(gateways);
    })
    .post('/_gatefold/relay', async (request, response) => {
      const named = request.get('x-relay-environment');
      const environment = named ? percentDecode(named) : undefined;
      const cookieScope = environment ?? (isRelayOnly() ? '' : undefined);
      const init = relayedRequest(request, parts, cookieScope);
      const reply = await parts.send!(init, environment);
      if (cookieScope !== undefined) {
        const kept = cookiesToKeep(
          reply.headers,
          cookieScope,
          init.url.replace(/\?.*/, ''),
          init.client?.scheme === 'https',
        );
        reply.headers.set('Set-Cookie', ...kept);
      }
      sendWrapped(reply, response);
    });
}
