import { Exchange, type ExchangeInit } from '../proxy/exchange.js';

/** A call that the relay makes for a reader. It does not carry the reader's login. */
export interface RelayedCall extends ExchangeInit {
  /** The request to the relay itself, which does. */
  reader: Exchange;
}

const readerKey = Symbol('reader');

export function exchangeOfCall(call: RelayedCall): Exchange {
  const exchange = new Exchange(call);
  exchange.attributes.set(readerKey, call.reader);
  return exchange;
}

/** The request that says who is behind a call: the call itself, unless it was relayed. */
export const readerOf = (call: Exchange): Exchange =>
  (call.attributes.get(readerKey) as Exchange | undefined) ?? call;
