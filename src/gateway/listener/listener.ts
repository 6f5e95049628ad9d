import { once } from 'node:events';
import {
  createServer,
  IncomingMessage,
  type Server,
  type ServerResponse,
  type ServerOptions,
} from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import { ConfigError, type Origin } from '../../config/problem.js';
import type { Settings } from '../../config/settings.js';
import { messageOf } from '../../core/errors.js';
import { declaresBody } from '../proxy/body.js';
import { isWebSocketUpgrade } from '../proxy/upstreams.js';
import { HandshakeResponse } from './handshake-response.js';
import { refuseMalformed } from './malformed-requests.js';
import { inTurn } from './pipelining.js';

/**
 * Node hands every request with an `Upgrade` header to the `upgrade` event, body unparsed. Java's
 * HttpClient offers `h2c` on ordinary requests, so only a WebSocket handshake, which has no body, counts as one.
 */
class Request extends IncomingMessage {
  declare asksToUpgrade: boolean;

  get upgrade(): boolean {
    if (!this.asksToUpgrade) return false;
    if (this.method === 'CONNECT') return true;
    return this.method === 'GET' && isWebSocketUpgrade(this.headers.upgrade) && !declaresBody(this.headers);
  }

  set upgrade(value: boolean) {
    this.asksToUpgrade = value;
  }
}

const listenFailures: Record<string, string> = {
  EADDRINUSE: 'is already in use. Stop what holds it, or choose another with --port',
  EACCES: 'may not be used by this user. Choose one above 1023 with --port',
  EADDRNOTAVAIL: 'cannot be opened, because server.address is no address of this machine',
};

/** How long, once draining has begun, a connection that has sent nothing yet may take to begin its request. */
const firstRequestWait = 1000;

/** The HTTP or HTTPS server, with its limits and its orderly end. */
export class Listener {
  readonly #server: Server;
  /** Every open connection, with the last response that was begun on it. */
  readonly #connections = new Map<Socket, ServerResponse | undefined>();
  #isDraining = false;
  #closed: Promise<unknown> | undefined;

  constructor(
    private readonly settings: Settings,
    handle: (request: IncomingMessage, response: ServerResponse) => void,
  ) {
    const { limits, server } = settings;
    const options: ServerOptions = {
      IncomingMessage: Request,
      maxHeaderSize: limits.headerSize,
      headersTimeout: limits.headersTimeout,
      keepAliveTimeout: limits.idleTimeout,
      // An upload may take any time, as long as it moves.
      requestTimeout: 0,
      connectionsCheckingInterval: Math.ceil(Math.min(1000, limits.headersTimeout / 2)),
    };
    const start = (request: IncomingMessage, response: ServerResponse): void => {
      if (this.#isDraining) response.shouldKeepAlive = false;
      handle(request, response);
    };
    const onRequest = (request: IncomingMessage, response: ServerResponse): void => {
      if (request.socket.destroyed) return;
      this.#connections.set(request.socket, response);
      if (response.socket) start(request, response);
      else inTurn(response, start);
    };

    this.#server = server.ssl
      ? createTlsServer({ ...options, ...server.ssl, handshakeTimeout: limits.headersTimeout }, onRequest)
      : createServer(options, onRequest);
    this.#server.on(server.ssl ? 'secureConnection' : 'connection', (socket: Socket) => {
      this.#connections.set(socket, undefined);
      socket.on('close', () => this.#connections.delete(socket));
    });
    this.#server.on('upgrade', (request, socket: Socket, head) =>
      onRequest(request, HandshakeResponse.create(socket, request, head)),
    );
    this.#server.on('clientError', (error, socket: Socket) =>
      refuseMalformed(error, socket, limits, this.#connections.get(socket)),
    );
  }

  /** Gives the URL at which this machine reaches it. `origin` is where the port was configured. */
  async listen(origin: Origin | undefined): Promise<URL> {
    const { port, address, ssl } = this.settings.server;
    try {
      await once(this.#server.listen({ port, host: address, backlog: 4096 }), 'listening');
    } catch (error) {
      const fault =
        listenFailures[(error as NodeJS.ErrnoException).code ?? ''] ??
        `cannot be opened: ${messageOf(error)}`;
      throw new ConfigError([
        { severity: 'error', code: 'cannot-listen', message: `port ${port} ${fault}.`, ...origin },
      ]);
    }
    this.#closed = new Promise((resolve) => this.#server.once('close', resolve));
    const bound = this.#server.address() as AddressInfo;
    const host = /^(::|0\.0\.0\.0)$/.test(bound.address) ? 'localhost' : bound.address;
    return new URL(`${ssl ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${bound.port}`);
  }

  get port(): number {
    return (this.#server.address() as AddressInfo).port;
  }

  /** Stops accepting, and lets requests finish. What still runs after `timeout` is cut off. */
  async drain(timeout: number): Promise<void> {
    if (!this.#closed) return;
    this.#isDraining = true;
    // In a worker, Node's cluster module has closed it already.
    if (this.#server.listening) this.#server.close();
    for (const response of this.#connections.values()) {
      if (response && !response.headersSent) response.shouldKeepAlive = false;
    }
    const silentUntil = performance.now() + firstRequestWait;
    const sweep = setInterval(() => {
      this.#server.closeIdleConnections();
      if (performance.now() < silentUntil) return;
      // Node does not count a connection as idle before its first request.
      for (const socket of this.#connections.keys()) if (socket.bytesRead === 0) socket.destroy();
    }, 50);
    const deadline = setTimeout(() => this.#connections.forEach((_, socket) => socket.destroy()), timeout);
    await this.#closed;
    clearInterval(sweep);
    clearTimeout(deadline);
  }
}
