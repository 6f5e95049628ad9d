import { maxHeaderSize } from 'node:http';
import type { Readable } from 'node:stream';
import type { ConnectionOptions } from 'node:tls';
import { Agent, buildConnector, type Dispatcher } from 'undici';
import type { TrafficSettings } from '../config/settings/traffic.js';
import type { Exchange } from './exchange.js';
import { GatewayError } from './gateway-error.js';
import { hopByHopNames } from './hop-by-hop.js';
import { outgoingHeaders } from './outgoing-headers.js';
import type { Reply } from './reply.js';
import { hasDotSegment } from './request-path.js';
import { goesInCircles } from './self-calls.js';
import { UpstreamCall } from './upstream-call.js';

export interface UpstreamOptions {
  traffic: TrafficSettings;
  tls: ConnectionOptions;
  connectTimeout: number;
  /** The limit on requests' headers. Replies get the same, and never less than Node's own. */
  headerSize: number;
  /** The wait for the head of the response; none if undefined. */
  responseTimeout: number | undefined;
}

/** Sends an exchange to an origin such as `http://10.0.0.5:8080`. */
export type Sender = (origin: string, exchange: Exchange) => Promise<Reply>;

export const isWebSocketUpgrade = (upgrade: string | undefined): boolean =>
  upgrade?.toLowerCase() === 'websocket';

/** undici destroys a stream when its request fails. The client's must live on, to be answered or sent elsewhere. */
const borrowed = (body: Readable): Readable =>
  body.iterator({ destroyOnReturn: false }) as unknown as Readable;

/** The kept-alive connections to services. They outlive any one route table. */
export class Upstreams {
  readonly #agents = new Map<string, Agent>();

  sender({ traffic, responseTimeout, ...connection }: UpstreamOptions): Sender {
    const agent = this.#agent(connection);
    const hopByHop = hopByHopNames(traffic.filter.removeHopByHop.headers);
    const headersFor = outgoingHeaders(traffic);

    return (origin, exchange) => {
      const { method, path, body } = exchange;
      if (path !== exchange.originalPath && hasDotSegment(path)) {
        return Promise.reject(new GatewayError(400, 'The rewritten path has a dot segment'));
      }
      const headers = headersFor(exchange);
      if (goesInCircles(origin, exchange, headers)) {
        return Promise.reject(
          new GatewayError(508, "The route's uri leads back to the gateway, in a circle"),
        );
      }
      const upgrade =
        method === 'GET' && isWebSocketUpgrade(exchange.headers.get('upgrade')) ? 'websocket' : null;
      const call = new UpstreamCall(hopByHop, exchange.cancellation, responseTimeout);
      const request: Dispatcher.DispatchOptions = {
        origin,
        method,
        path: path + exchange.query,
        headers: headers.raw,
        body: body === undefined || Buffer.isBuffer(body) ? body : borrowed(body),
        upgrade,
      };
      // Left alone, undici takes the preserved Host for the server's name, and reconnects when that changes.
      if (exchange.preserveHost) Object.assign(request, { servername: origin });
      agent.dispatch(request, call);
      return call.reply;
    };
  }

  async close(): Promise<void> {
    await Promise.all([...this.#agents.values()].map((agent) => agent.destroy()));
  }

  #agent({ tls, connectTimeout, headerSize }: Omit<UpstreamOptions, 'traffic' | 'responseTimeout'>): Agent {
    const key = `${connectTimeout} ${headerSize} ${tls.rejectUnauthorized} ${[tls.ca ?? []].flat().join()}`;
    let agent = this.#agents.get(key);
    if (!agent) {
      // Streams may pause for any time, and UpstreamCall keeps its own, more exact, response timer.
      agent = new Agent({
        connect: connector(tls, connectTimeout),
        maxHeaderSize: Math.max(maxHeaderSize, Math.ceil(headerSize)),
        headersTimeout: 0,
        bodyTimeout: 0,
      });
      this.#agents.set(key, agent);
    }
    return agent;
  }
}

/** The certificate is checked against the service's own name, whatever `Host` a request carries. */
function connector(tls: ConnectionOptions, timeout: number): buildConnector.connector {
  const connect = buildConnector({ ...tls, timeout });
  return (options, callback) => connect({ ...options, servername: undefined }, callback);
}
