import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';

/** Node goes on parsing while requests wait, so a connection with more than this many is closed. */
const mostWaiting = 4096;

const waiting = new WeakMap<Socket, number>();

/** The response that has the connection now. It may be one that Node has made itself, such as a 417. */
export const responseOn = (socket: Socket): ServerResponse | null | undefined =>
  (socket as { _httpMessage?: ServerResponse | null })._httpMessage;

/** Calls `then` when every response on a connection has ended, unless the connection ends with them. */
export function afterResponses(socket: Socket, then: () => void): void {
  if (!socket.writable) return;
  const response = responseOn(socket);
  if (response) response.once('close', () => afterResponses(socket, then));
  else then();
}

/**
 * Holds a pipelined request back until its response has the connection. Node would start them all at once, and
 * never tell those that wait that their client has left. Their effects also stay in order (RFC 9112, 9.3.2).
 */
export function inTurn(
  response: ServerResponse,
  start: (request: IncomingMessage, response: ServerResponse) => void,
): void {
  const { socket } = response.req;
  const count = (change: number): number =>
    waiting.set(socket, (waiting.get(socket) ?? 0) + change).get(socket)!;
  if (count(1) > mostWaiting) return void socket.destroy();
  response.once('socket', () => {
    count(-1);
    // Node is still in the middle of handing the socket over.
    process.nextTick(() => socket.writable && start(response.req, response));
  });
}
