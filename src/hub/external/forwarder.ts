import type { View } from '../../catalog/view.js';
import type { Settings } from '../../config/settings.js';
import type { Exchange } from '../../proxy/exchange.js';
import { dropForwardedHeaders } from '../../proxy/forwarded-headers.js';
import { GatewayError } from '../../proxy/gateway-error.js';
import { dropConnectionOptions } from '../../proxy/hop-by-hop.js';
import { finalReply, type Reply } from '../../proxy/reply.js';
import { UpstreamError } from '../../proxy/upstream-error.js';
import { chain } from '../../routing/chain.js';
import type { Next } from '../../routing/filter.js';
import type { Traffic } from '../../routing/traffic.js';
import { docsFilters } from '../docs-guard.js';
import type { Documentation } from '../documentation.js';
import { notListed, planForwarding } from './forwarding-rules.js';
import type { GatewayClient } from './gateway-client.js';

/** These would tell the gateway of another client, or make a server behind it read another path. */
const misleadingHeader = /^(x.real.ip|(wl.)?proxy.client.ip|x.(original|rewrite).ur[li])$/i;

interface Parts {
  settings: () => Settings;
  traffic: Pick<Traffic, 'table'>;
  documentation: Documentation;
  client: GatewayClient;
}

/** Passes a reader's calls on to another gateway: the team's own in hub mode, or an environment. */
export class Forwarder {
  constructor(private readonly parts: Parts) {}

  /** In hub mode, a call of a service's path on the hub itself, as Swagger UI and other tools make it. */
  async carry(exchange: Exchange): Promise<Reply> {
    const { server, docs } = this.parts.settings();
    const { path, headers } = exchange;
    if (docs.enabled && (path === '/' || path === '/doc.html')) {
      return finalReply(302, { Location: `.${server.basePath}/doc.html` });
    }
    if (!docs.enabled || path === server.basePath || path === `${server.basePath}/`)
      throw notListed(path, 404);
    // Rejects for a caller who may not read the documentation.
    await this.parts.documentation.viewOf(exchange);
    if (isFromAnotherSite(exchange)) throw new GatewayError(403, 'The hub takes no calls from other sites');
    // They name the hub, which the gateway's CORS settings do not know.
    headers.delete('Origin');
    headers.delete('Referer');
    return (await this.admit(exchange))(exchange);
  }

  /** Inside another application, whether a call is the hub's to answer, if only by asking for the login. */
  async takes(exchange: Exchange): Promise<boolean> {
    const { settings, traffic, documentation } = this.parts;
    let isUnderPrefix = false;
    try {
      const { route, needsOperation } = planForwarding(exchange, traffic.table, settings());
      if (!route) return false;
      isUnderPrefix = !needsOperation;
      await documentation.viewOf(exchange);
    } catch {
      return isUnderPrefix;
    }
    return this.admit(exchange).then(Boolean, () => false);
  }

  /** Gives the function that sends the call, or throws if it may not go. The reader's login is not checked. */
  async admit(exchange: Exchange, environment?: string): Promise<Next> {
    const { traffic, documentation } = this.parts;
    const settings = this.parts.settings();
    const view = documentation.admittedView(exchange, environment);
    const gateway = new URL(gatewayOf(settings, view, environment));
    const { route, servicePath, needsOperation } = planForwarding(exchange, traffic.table, settings);
    const path = exchange.path.slice(settings.server.basePath.length);
    const reach = await view.reach(exchange.method, path, route?.id);
    if (reach === undefined || (needsOperation && reach !== 'operation')) throw notListed(exchange.path);
    exchange.routeId = route?.id;
    if (environment !== undefined) exchange.attributes.set('environment', environment);

    const pathThere = gateway.pathname.replace(/\/$/, '') + path;
    // The guards on documents judge the path as the service will get it, too.
    const asRouted = { order: 1, request: (each: Exchange) => void (each.path = servicePath) };
    const filters = [...docsFilters(settings, []), ...documentation.filters(), asRouted]
      .map((filter) => ({ ...filter, order: filter.order ?? 0, isGlobal: true }))
      .sort((a, b) => a.order - b.order);
    return chain(filters, async (each) => {
      const reply = await this.#send(gateway.origin, pathThere, each, settings);
      if (!view.isInternal) hideOrigin(reply, gateway, environment === undefined ? each.client.prefix : '');
      return reply;
    });
  }

  async #send(origin: string, path: string, original: Exchange, settings: Settings): Promise<Reply> {
    const exchange = Object.assign(original.fork(), { path });
    const { headers, client } = exchange;
    dropConnectionOptions(headers);
    dropForwardedHeaders(headers);
    headers.deleteWhere((name) => misleadingHeader.test(name));
    headers.set('X-Forwarded-For', client.address);
    headers.set('X-Real-IP', client.address);
    try {
      return await this.parts.client.send(origin, exchange, settings);
    } catch (error) {
      if (!(error instanceof UpstreamError)) throw error;
      const message = error.message.replace(/(?<=[Tt]he )service/, 'gateway');
      throw new GatewayError(error.status, message, { cause: error.cause });
    }
  }
}

function gatewayOf({ hub, docs: { environments } }: Settings, view: View, environment?: string): string {
  if (environment === undefined && hub) return hub.gateway;
  if (environment !== undefined && Object.hasOwn(environments, environment) && view.mayCall(environment))
    return environments[environment]!;
  throw new GatewayError(400, `gatefold.docs.environments has no environment "${environment}" for you`);
}

/** A gateway builds its redirects from the address by which the hub reaches it, and that may be private. */
function hideOrigin({ headers }: Reply, gateway: URL, prefix: string): void {
  for (const name of ['Location', 'Content-Location']) {
    const url = URL.parse(headers.get(name) ?? '');
    if (url?.host === gateway.host)
      headers.set(name, (prefix + url.pathname).replace(/^\/+/, '/') + url.search + url.hash);
  }
}

/** A page anywhere could otherwise reach the gateway through a reader's browser. */
function isFromAnotherSite({ headers, client }: Exchange): boolean {
  const site = headers.get('Sec-Fetch-Site');
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  // Browsers send Sec-Fetch-Site only to https and to localhost.
  const page = headers.get('Origin') ?? headers.get('Referer');
  return page !== undefined && URL.parse(page)?.host !== client.host.toLowerCase();
}
