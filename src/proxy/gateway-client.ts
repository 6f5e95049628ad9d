import type { Settings } from '../config/settings.js';
import { bufferReplyBody } from './body.js';
import { deliverToOrigin } from './delivery.js';
import { Exchange } from './exchange.js';
import { GatewayError } from './gateway-error.js';
import { HeaderList } from './header-list.js';
import { discard, type Reply } from './reply.js';
import type { Sender, Upstreams } from './upstreams.js';

/** A list of routes is parsed on the main thread. A thousand routes take about 400 kB. */
const largestList = 8 * 1024 ** 2;

/** Calls a gateway that is not this one: the team's own in hub mode, or an environment. */
export class GatewayClient {
  readonly #senders = new WeakMap<Settings, Sender>();

  constructor(private readonly upstreams: Upstreams) {}

  /** That gateway is to build its links from its own address, so no forwarded header is added. */
  send(origin: string, exchange: Exchange, settings: Settings): Promise<Reply> {
    let sender = this.#senders.get(settings);
    if (!sender) {
      const { traffic, limits } = settings;
      sender = this.upstreams.sender({
        traffic: {
          ...traffic,
          forwarded: { ...traffic.forwarded, enabled: false },
          xForwarded: { ...traffic.xForwarded, enabled: false },
        },
        headerSize: limits.headerSize,
        connectTimeout: traffic.httpclient.connectTimeout,
        responseTimeout: traffic.httpclient.responseTimeout || undefined,
      });
      this.#senders.set(settings, sender);
    }
    return deliverToOrigin(sender, origin, exchange);
  }

  /** A GET with `gatefold.hub.headers`. Only a 200 has its text read. */
  async get(url: string, settings: Settings): Promise<{ status: number; text: string }> {
    const { origin, pathname, search } = new URL(url);
    const headers = HeaderList.from({
      accept: 'application/json',
      'user-agent': 'Gatefold',
      ...settings.hub?.gateway?.headers,
    });
    const exchange = new Exchange({ url: pathname + search, headers });
    exchange.preserveHost = headers.has('Host');
    const { timeout } = settings.docs;
    const timer = setTimeout(() => {
      exchange.cancellation.cancel(new GatewayError(504, `no answer within ${timeout} ms`));
    }, timeout);
    try {
      const reply = await this.send(origin, exchange, settings);
      if (reply.status === 200) {
        return {
          status: 200,
          text: new TextDecoder().decode(await bufferReplyBody(reply.body, largestList)),
        };
      }
      discard(reply);
      return { status: reply.status, text: '' };
    } finally {
      clearTimeout(timer);
    }
  }
}
