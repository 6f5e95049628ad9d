import { Exchange, type ExchangeInit } from '../proxy/exchange.js';
import { GatewayError } from '../proxy/gateway-error.js';
import type { GlobalFilter } from '../routing/filter.js';
import { relayHeaders } from './api/relay.js';

/** A call that the relay makes for a reader. It does not carry the reader's login. */
export interface RelayedCall extends ExchangeInit {
  /** The request to the relay itself, which does. */
  reader: Exchange;
  /** The id of the only service that may get the call. */
  service?: string;
}

const readerKey = Symbol('reader');
const serviceKey = Symbol('service');

export function exchangeOfCall(call: RelayedCall): Exchange {
  const exchange = new Exchange(call);
  exchange.attributes.set(readerKey, call.reader);
  if (call.service !== undefined) exchange.attributes.set(serviceKey, call.service);
  return exchange;
}

export const isRelayed = (call: Exchange): boolean => call.hasAttribute(readerKey);

/** The request that says who is behind a call: the call itself, unless it was relayed. */
export const readerOf = (call: Exchange): Exchange =>
  (call.attributes.get(readerKey) as Exchange | undefined) ?? call;

/** A typed value can make a path that another service takes, as `admin` does in `/shop/{id}`. */
export function serviceCheck(isBehind: (service: string, routeId: string) => boolean): GlobalFilter {
  return {
    name: 'RelayedService',
    order: Number.MIN_SAFE_INTEGER,
    request(exchange) {
      if (!exchange.hasAttribute(serviceKey)) return;
      const { attributes, routeId } = exchange;
      if (routeId !== undefined && !isBehind(attributes.get(serviceKey) as string, routeId)) {
        throw new GatewayError(
          409,
          "Another service than the operation's would get this request, so it was not sent",
          {
            headers: { [relayHeaders.service]: 'other' },
          },
        );
      }
      // Where the route then forwards the call, as to a fallback, is the team's own choice.
      attributes.delete(serviceKey);
    },
  };
}
