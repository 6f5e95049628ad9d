import { once } from 'node:events';
import { createServer, IncomingMessage, ServerResponse, type Server, type ServerOptions } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import { ConfigError, messageOf, type Origin } from '../config/problem.js';
import type { Settings } from '../config/settings.js';
import { isWebSocketUpgrade } from '../proxy/upstreams.js';
import { refuseMalformed } from './malformed-requests.js';

/**
 * Node hands every request with an `Upgrade` header to the `upgrade` event, body unparsed. Java's
 * HttpClient offers `h2c` on ordinary requests, so only WebSockets may count as upgrades.
 */
class Request extends IncomingMessage {
  declare asksToUpgrade: boolean;

  get upgrade(): boolean {
    if (!this.asksToUpgrade) return false;
    return this.method === 'CONNECT' || (this.method === 'GET' && isWebSocketUpgrade(this.headers.upgrade));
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

/** The HTTP or HTTPS server, with its limits and its orderly end. */
export class Listener {
  readonly #server: Server;
  /** Every open connection, with the last response that was begun on it. */
  readonly #connections = new Map<Socket, ServerResponse | undefined>();
  #isDraining = false;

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
    const onRequest = (request: IncomingMessage, response: ServerResponse): void => {
      this.#connections.set(request.socket, response);
      if (this.#isDraining) response.shouldKeepAlive = false;
      handle(request, response);
    };

    this.#server = server.ssl
      ? createTlsServer({ ...options, ...server.ssl, handshakeTimeout: limits.headersTimeout }, onRequest)
      : createServer(options, onRequest);
    this.#server.on(server.ssl ? 'secureConnection' : 'connection', (socket: Socket) => {
      this.#connections.set(socket, undefined);
      socket.on('close', () => this.#connections.delete(socket));
    });
    this.#server.on('upgrade', (request, socket: Socket, head) =>
      onRequest(request, responseOn(socket, request, head)),
    );
    this.#server.on('clientError', (error, socket: Socket) => {
      const response = this.#connections.get(socket);
      refuseMalformed(error, socket, limits, Boolean(response?.headersSent && !response.writableFinished));
    });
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
    const bound = this.#server.address() as AddressInfo;
    const host = /^(::|0\.0\.0\.0)$/.test(bound.address) ? 'localhost' : bound.address;
    return new URL(`${ssl ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${bound.port}`);
  }

  get port(): number {
    return (this.#server.address() as AddressInfo).port;
  }

  /** Stops accepting, and lets requests finish. What still runs after `timeout` is cut off. */
  async drain(timeout: number): Promise<void> {
    if (!this.#server.listening) return;
    this.#isDraining = true;
    const closed = new Promise((resolve) => this.#server.close(resolve));
    for (const [socket, response] of this.#connections) {
      if (response && !response.headersSent) response.shouldKeepAlive = false;
      // Node does not count a connection as idle before its first request.
      if (socket.bytesRead === 0) socket.destroy();
    }
    const sweep = setInterval(() => this.#server.closeIdleConnections(), 50);
    const deadline = setTimeout(() => this.#connections.forEach((_, socket) => socket.destroy()), timeout);
    await closed;
    clearInterval(sweep);
    clearTimeout(deadline);
  }
}

/** Node gives an upgrade request no response, but it needs one for every answer other than 101. */
function responseOn(socket: Socket, request: IncomingMessage, head: Buffer): ServerResponse {
  const response = new ServerResponse(request);
  socket.on('error', () => socket.destroy());
  socket.on('drain', () => response.emit('drain'));
  if (head.length > 0) socket.unshift(head);
  response.shouldKeepAlive = false;
  response.assignSocket(socket);
  response.on('finish', () => socket.destroySoon());
  return response;
}
