import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Endpoint } from '../hub/endpoint.js';
import { ClientLeftError } from '../proxy/cancellation.js';
import { identifyClient, isValidHost } from '../proxy/client.js';
import { Exchange } from '../proxy/exchange.js';
import { GatewayError } from '../proxy/gateway-error.js';
import { HeaderList } from '../proxy/header-list.js';
import { discard, finalReply, type Reply } from '../proxy/reply.js';
import { isUnder } from '../proxy/request-path.js';
import { checkPath, type Traffic } from '../routing/traffic.js';
import type { Observer } from '../telemetry/observer.js';
import { inWriteBatch } from './write-batch.js';
import { writeReply } from './write-reply.js';

/** How long the rest of an unwanted upload is read, so that its sender gets to see the reply. */
const lingerTime = 5000;

/** A client's request id goes into logs and replies, so anything odd is replaced. */
const plainId = /^[\w.:=-]{1,128}$/;

/** An absolute-form target (RFC 9112, 3.2.2) counts only for its path: the routes alone choose the upstream. */
const originForm = (target: string): string =>
  target.startsWith('/') ? target : target.replace(/^https?:\/\/[^/?#]*\/?/i, '/');

function drainUpload(request: IncomingMessage): void {
  const timer = setTimeout(() => request.complete || request.socket.destroy(), lingerTime).unref();
  request.removeAllListeners('readable').on('data', () => {});
  request.once('close', () => clearTimeout(timer)).resume();
}

interface Parts {
  traffic: Traffic;
  endpoints: readonly Endpoint[];
  observer: Observer;
  /** Where `/` leads if no route claims it. */
  homePage(): string | undefined;
}

/** Meets every request, and hands it to one of the gateway's own endpoints or to the routes. */
export class FrontDoor {
  constructor(private readonly parts: Parts) {}

  handle(request: IncomingMessage, response: ServerResponse): void {
    const { traffic, observer } = this.parts;
    const startedAt = performance.now();
    const exchange = this.#exchangeFor(request);
    const { id, method, path, client } = exchange;

    response.on('close', () => {
      if (!response.writableFinished) exchange.cancellation.cancel(new ClientLeftError());
      else if (exchange.body && !request.complete) drainUpload(request);
      const status = response.headersSent || response.statusCode === 101 ? response.statusCode : 499;
      const millis = performance.now() - startedAt;
      observer.record({
        id,
        method,
        path,
        routeId: exchange.routeId,
        status,
        millis,
        address: client.address,
      });
    });

    try {
      if (exchange.headers.getAll('Host').length > 1 || !isValidHost(request.headers.host || client.host)) {
        throw new GatewayError(400, 'The request needs exactly one valid Host header');
      }
      if (this.#handOver(exchange, request, response)) return;
    } catch (error) {
      return this.#answer(traffic.replyTo(error, exchange), exchange, response);
    }
    void traffic
      .handle(exchange)
      .then((reply) => inWriteBatch(() => this.#answer(reply, exchange, response)));
  }

  #exchangeFor(request: IncomingMessage): Exchange {
    const { headers } = request;
    const givenId = headers['x-request-id'];
    const id = typeof givenId === 'string' && plainId.test(givenId) ? givenId : undefined;
    const list = new HeaderList(request.rawHeaders.slice());
    // The service is to log the same id as the gateway.
    if (id !== givenId) list.delete('X-Request-Id');
    const hasBody = headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
    return new Exchange({
      id,
      method: request.method,
      url: originForm(request.url!),
      headers: list,
      body: hasBody ? request : undefined,
      client: identifyClient(request, this.parts.traffic.rules.trustedProxies),
    });
  }

  #handOver(exchange: Exchange, request: IncomingMessage, response: ServerResponse): boolean {
    const { basePath } = this.parts.traffic.rules;
    if (!isUnder(exchange.path, basePath)) return false;
    const path = exchange.path.slice(basePath.length);
    const endpoint = this.parts.endpoints.find((each) => each.claims(path, exchange.query));
    if (!endpoint) return false;
    checkPath(exchange.path);
    request.url = path + exchange.query;
    response.setHeader('X-Request-Id', exchange.id);
    endpoint.handle(request, response, exchange);
    return true;
  }

  /** The address is relative, so that it holds under a sub-path that the gateway knows nothing of. */
  #orHomePage(reply: Reply, { routeId, method, originalPath }: Exchange): Reply {
    if (routeId !== undefined || reply.status !== 404 || (method !== 'GET' && method !== 'HEAD'))
      return reply;
    const { basePath } = this.parts.traffic.rules;
    const page = this.parts.homePage();
    if (page === undefined || (originalPath !== `${basePath}/` && originalPath !== basePath)) return reply;
    const folder = originalPath === basePath ? `${basePath.split('/').at(-1)}/` : '';
    return finalReply(302, { Location: folder + page });
  }

  #answer(given: Reply, exchange: Exchange, response: ServerResponse): void {
    try {
      const reply = this.#orHomePage(given, exchange);
      if (!reply.headers.has('X-Request-Id')) reply.headers.append('X-Request-Id', exchange.id);
      writeReply(reply, response);
    } catch (error) {
      // A plugin may return what is no reply, or set a header that HTTP cannot carry.
      if (given) discard(given);
      const failure = this.parts.traffic.replyTo(error, exchange);
      if (response.headersSent) return void response.destroy();
      response.statusMessage = '';
      writeReply(failure, response);
    }
  }
}
