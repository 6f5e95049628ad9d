import type { IncomingMessage, ServerResponse } from 'node:http';
import { parsedBody } from '../gateway/listener/parsed-body.js';
import { identifyClient } from '../gateway/proxy/client.js';
import { Exchange } from '../gateway/proxy/exchange.js';
import { HeaderList } from '../gateway/proxy/header-list.js';
import { openCheckedRouter, wireGateway } from './gateway.js';
import type { GatewayOptions } from './router.js';

/** A middleware for Express 4 and 5. */
export interface Hub {
  (request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void): void;
  /** Stops the work in the background, and closes the connections to services. */
  close(): Promise<void>;
}

/** What Express adds to a request. */
interface AppRequest extends IncomingMessage {
  baseUrl?: string;
  originalUrl?: string;
}

/**
 * The portal and the calls that it sends, below the path at which an Express app mounts it. Every other request
 * goes on to the app. Rejects with a `ConfigError` that lists every fault.
 *
 * @example
 * app.use('/docs', await createHub({ properties: { 'gatefold.hub.gateway': 'http://gateway:8080' } }));
 */
export async function createHub(options: GatewayOptions = {}): Promise<Hub> {
  const router = await openCheckedRouter(options);
  const gateway = await wireGateway(router, { isMounted: true });
  await gateway.start();
  let isClosed = false;

  async function answer(request: AppRequest, response: ServerResponse): Promise<boolean> {
    const { server, docs } = router.settings;
    const { method, url = '/', baseUrl: prefix = '', originalUrl = url } = request;
    const client = identifyClient(request, router.traffic.rules.trustedProxies);
    const exchange = new Exchange({
      method,
      url,
      client,
      headers: new HeaderList(request.rawHeaders.slice()),
    });
    const isEntrance =
      exchange.path === '/' ? prefix !== '' : exchange.path === '/doc.html' && server.basePath !== '';
    if (isEntrance && docs.enabled && (method === 'GET' || method === 'HEAD')) {
      // Relative, so that it holds behind a proxy that the app knows nothing of.
      const last = /[^/]*$/.exec(originalUrl.split('?')[0]!)![0];
      const folder = exchange.path === '/' && last !== '' ? `./${last}` : '.';
      response.writeHead(302, { Location: `${folder}${server.basePath}/doc.html` }).end();
    } else if (await gateway.takes(exchange)) {
      gateway.door.handle(request, response, { prefix, body: parsedBody(request) });
    } else {
      return false;
    }
    return true;
  }

  const middleware = (
    request: IncomingMessage,
    response: ServerResponse,
    next: (error?: unknown) => void,
  ): void => {
    if (isClosed) return next();
    answer(request, response).then((isAnswered) => isAnswered || next(), next);
  };
  return Object.assign(middleware, {
    close(): Promise<void> {
      isClosed = true;
      return gateway.close();
    },
  });
}
