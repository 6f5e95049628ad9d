import { ServerResponse, type IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { finished, type Duplex } from 'node:stream';
import type { HeaderList } from '../proxy/header-list.js';
import { afterResponses, responseOn } from './pipelining.js';

/** A client is to send nothing until its handshake is answered (RFC 6455, 4.1). This much is kept all the same. */
const mostEarlyBytes = 1024 ** 2;

/**
 * The response to a WebSocket handshake. Node gives such a request none and stops watching its connection, but
 * every answer other than 101 needs one, and a client that leaves must be noticed.
 */
export class HandshakeResponse extends ServerResponse {
  #early: Buffer[] = [];
  #earlySize = 0;

  /** It gets the socket once the responses before it have ended. */
  static create(socket: Socket, request: IncomingMessage, head: Buffer): HandshakeResponse {
    const response = new HandshakeResponse(request);
    response.shouldKeepAlive = false;
    response.on('finish', () => socket.destroySoon());
    response.#keep(head);
    socket.on('data', response.#keep).on('end', response.#leave).on('error', response.#leave);
    socket.on('drain', () => responseOn(socket)?.emit('drain'));
    // If the parser had paused the socket for an earlier request, nothing else would start it again.
    socket._read(0);
    afterResponses(socket, () => response.assignSocket(socket));
    return response;
  }

  /** Answers 101, and from then on passes bytes both ways between the client and the service. */
  join(tunnel: Duplex, headers: HeaderList): void {
    const { socket } = this.req;
    headers.set('Connection', 'Upgrade');
    headers.set('Upgrade', 'websocket');
    const lines = [...headers].map(([name, value]) => `${name}: ${value.replace(/[\r\n]/g, ' ')}\r\n`);
    this.statusCode = 101;
    socket.write(`HTTP/1.1 101 Switching Protocols\r\n${lines.join('')}\r\n`, 'latin1');
    socket.off('data', this.#keep).off('end', this.#leave);
    for (const chunk of this.#early.splice(0)) tunnel.write(chunk);
    socket.once('close', () => tunnel.destroy());
    // Once one side has ended and its last bytes are out, the other may not keep its half open.
    const close = (): void => socket.destroySoon();
    finished(tunnel, { readable: false }, close);
    finished(tunnel, { writable: false }, close);
    socket.pipe(tunnel).pipe(socket);
  }

  readonly #keep = (chunk: Buffer): void => {
    if (chunk.length > 0) this.#early.push(chunk);
    if ((this.#earlySize += chunk.length) > mostEarlyBytes) this.#leave();
  };

  readonly #leave = (): void => void this.req.socket.destroy();
}
