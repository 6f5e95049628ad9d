import type { Exchange } from '../../gateway/proxy/exchange.js';
import { GatewayError } from '../../gateway/proxy/gateway-error.js';
import { readerOf as readersRequest } from '../relayed-call.js';

/** Who is reading the documentation. */
export type Reader =
  | { kind: 'anonymous' }
  | { kind: 'password'; name: string }
  | { kind: 'user'; name: string; subject?: string; roles: string[] };

export const anonymous: Reader = { kind: 'anonymous' };

/** Attributes of an exchange: the reader once known, and the function that finds and admits them. */
export const readerKey = Symbol('reader of the documentation');
export const admissionKey = Symbol('admission to the documentation');

/** The reader who has been admitted for this request, or for the request that relayed it. */
export const admittedReader = (exchange: Exchange): Reader =>
  (readersRequest(exchange).attributes.get(readerKey) as Reader | undefined) ?? anonymous;

/** For a filter on a route, where a login is configured. Rejects unless the reader has one. */
export async function requireReader(exchange: Exchange): Promise<Reader> {
  const admit = exchange.attributes.get(admissionKey) as
    ((exchange: Exchange) => Promise<Reader>) | undefined;
  if (!admit) throw new GatewayError(401, 'The documentation needs a login');
  return admit(exchange);
}
