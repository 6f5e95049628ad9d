import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import { connect, isIPv6, type Socket } from 'node:net';
import type { EgressProxy } from '../../config/settings/http-client.js';
import { messageOf } from '../../core/errors.js';

/** The egress proxy gave no connection to a service. */
export class EgressProxyError extends Error {
  readonly code: string;

  constructor(reason: string, isTimeout: boolean) {
    super(`the egress proxy (httpclient.proxy) gave no connection: ${reason}`);
    this.code = isTimeout ? 'EGRESS_TIMEOUT' : 'EGRESS_PROXY';
  }
}

interface Destination {
  host: string;
  port: number;
}

/** A connection to a service through the proxy, which also looks its name up. A `timeout` of 0 is none. */
export async function openTunnel(
  proxy: EgressProxy,
  destination: Destination,
  timeout: number,
): Promise<Socket> {
  const socket = connect({ host: proxy.host, port: proxy.port, noDelay: true, keepAlive: true });
  socket.on('error', () => socket.destroy());
  let isLate = false;
  const giveUp = (): void => {
    isLate = true;
    socket.destroy(new Error(`no answer within ${timeout} ms`));
  };
  const timer = timeout > 0 ? setTimeout(giveUp, timeout) : undefined;
  try {
    await once(socket, 'connect');
    await (proxy.type === 'http' ? askHttpProxy : askSocksProxy)(socket, proxy, destination);
    return socket;
  } catch (error) {
    socket.destroy();
    // Only the message, because the SOCKS library hangs the password on its errors.
    throw new EgressProxyError(messageOf(error), isLate);
  } finally {
    clearTimeout(timer);
  }
}

/** As Spring's client does, this uses CONNECT for plain HTTP too. */
async function askHttpProxy(
  socket: Socket,
  { username, password }: EgressProxy,
  { host, port }: Destination,
): Promise<void> {
  const authority = `${isIPv6(host) ? `[${host}]` : host}:${port}`;
  const login = username && `Basic ${Buffer.from(`${username}:${password ?? ''}`).toString('base64')}`;
  const headers = {
    Host: authority,
    Connection: 'keep-alive',
    ...(login && { 'Proxy-Authorization': login }),
  };
  const asked = request({
    method: 'CONNECT',
    path: authority,
    headers,
    createConnection: () => socket,
  }).end();
  const [{ statusCode = 0 }] = (await once(asked, 'connect')) as [IncomingMessage];
  if (statusCode < 200 || statusCode > 299) throw new Error(`it answered ${statusCode} to CONNECT`);
}

async function askSocksProxy(socket: Socket, proxy: EgressProxy, destination: Destination): Promise<void> {
  const { SocksClient } = await import('socks');
  const { host, port, username, password } = proxy;
  if (socket.destroyed) throw socket.errored ?? new Error('it closed the connection');
  await SocksClient.createConnection({
    command: 'connect',
    existing_socket: socket,
    proxy: { host, port, type: proxy.type === 'socks4' ? 4 : 5, userId: username, password },
    destination,
  });
  // The library resumes the socket in the next turn, when its new reader would lose what arrives.
  await new Promise(setImmediate);
}
