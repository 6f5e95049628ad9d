import { Exchange, type ExchangeInit } from '../gateway/proxy/exchange.js';
import { GatewayError } from '../gateway/proxy/gateway-error.js';
import type { GlobalFilter } from '../gateway/routing/filter.js';
import { relayHeaders } from './api/relay.js';

/** Where a relayed call is to go, if not simply to the default gateway. */
export interface Destination {
  environment?: string;
  /** The id of the only service that may get the call. */
  service?: string;
  /** For an operation on a host of its own: that origin, from which the call's path is then counted. */
  origin?: string;
}

/** A call that the relay makes for a reader. It does not carry the reader's login. */
export interface RelayedCall extends ExchangeInit {
  /** The request to the relay itself, which does. */
  reader: Exchange;
  destination: Destination;
}

const callKey = Symbol('relayed call');
const checkedKey = Symbol('service checked');
const direct: Destination = {};

export function exchangeOfCall(call: RelayedCall): Exchange {
  const exchange = new Exchange(call);
  exchange.attributes.set(callKey, call);
  if (call.destination.environment !== undefined)
    exchange.attributes.set('environment', call.destination.environment);
  return exchange;
}

export const isRelayed = (call: Exchange): boolean => call.hasAttribute(callKey);

const relayedCallOf = (call: Exchange): RelayedCall | undefined =>
  isRelayed(call) ? (call.attributes.get(callKey) as RelayedCall) : undefined;

/** The request that says who is behind a call: the call itself, unless it was relayed. */
export const readerOf = (call: Exchange): Exchange => relayedCallOf(call)?.reader ?? call;

export const destinationOf = (call: Exchange): Destination => relayedCallOf(call)?.destination ?? direct;

/** A typed value can make a path that another service takes, as `admin` does in `/shop/{id}`. */
export function serviceCheck(isBehind: (service: string, routeId: string) => boolean): GlobalFilter {
  return {
    name: 'RelayedService',
    order: Number.MIN_SAFE_INTEGER,
    request(exchange) {
      const { service } = destinationOf(exchange);
      if (service === undefined || exchange.hasAttribute(checkedKey)) return;
      const { attributes, routeId } = exchange;
      if (routeId !== undefined && !isBehind(service, routeId)) {
        throw new GatewayError(
          409,
          "Another service than the operation's would get this request, so it was not sent",
          {
            headers: { [relayHeaders.service]: 'other' },
          },
        );
      }
      // Where the route then forwards the call, as to a fallback, is the team's own choice.
      attributes.set(checkedKey, true);
    },
  };
}
