import type { Settings } from '../../config/settings.js';
import { deliverToOrigin } from './delivery.js';
import { Exchange } from './exchange.js';
import { type Reply } from './reply.js';
import type { Sender, Upstreams } from './upstreams.js';

/** Carries a reader's call to a server that no route names: the team's gateway, an environment or a service. */
export class GatewayClient {
  readonly #senders = new WeakMap<Settings, Sender>();

  constructor(private readonly upstreams: Upstreams) {}

  /** That gateway is to build its links from its own address, so no forwarded header is added. */
  send(origin: string, exchange: Exchange, settings: Settings): Promise<Reply> {
    let sender = this.#senders.get(settings);
    if (!sender) {
      const { traffic, limits } = settings;
      const forwarded = { ...traffic.forwarded, enabled: false };
      const xForwarded = { ...traffic.xForwarded, enabled: false };
      sender = this.upstreams.sender({ traffic: { ...traffic, forwarded, xForwarded }, limits });
      this.#senders.set(settings, sender);
    }
    return deliverToOrigin(sender, origin, exchange);
  }
}
