import { originOf, type Instance } from '../discovery/instance.js';
import type { Balancer } from './balancer.js';
import type { Exchange } from './exchange.js';
import type { Reply } from './reply.js';
import { NoInstanceError, UpstreamError } from './upstream-error.js';
import type { Sender } from './upstreams.js';

const safeMethods = new Set(['GET', 'HEAD', 'OPTIONS']);

/** A request that may have reached the service goes out again only if that can do no harm. */
const mayResend = (error: unknown, { method, body }: Exchange): boolean =>
  error instanceof UpstreamError && error.failure === 'stale-connection' && safeMethods.has(method) && !body;

export function deliverToOrigin(send: Sender, origin: string, exchange: Exchange): Promise<Reply> {
  return send(origin, exchange).catch((error: unknown) => {
    if (!mayResend(error, exchange)) throw error;
    return send(origin, exchange);
  });
}

export interface BalancedService {
  name: string;
  /** Overrides each instance's own scheme. */
  secure: boolean | undefined;
  balancer: Balancer;
  instances(): readonly Instance[];
  /** The status when there is no instance. */
  absentStatus: number;
}

/** Sends to one instance, stepping around those that cannot be connected to. */
export async function deliverToService(
  send: Sender,
  service: BalancedService,
  exchange: Exchange,
): Promise<Reply> {
  const { balancer, secure } = service;
  const refused: Instance[] = [];
  let failure: UpstreamError | undefined;

  for (;;) {
    const instance = balancer.pick(service.instances(), refused);
    if (!instance) throw failure ?? new NoInstanceError(service.absentStatus, service.name);
    try {
      return await deliverToOrigin(
        send,
        originOf(secure === undefined ? instance : { ...instance, secure }),
        exchange,
      );
    } catch (error) {
      // Two stale connections in a row mean an instance that is shutting down.
      if (!(error instanceof UpstreamError && (error.wasNeverSent || mayResend(error, exchange))))
        throw error;
      failure = error;
      refused.push(instance);
      balancer.rest(instance);
    }
  }
}
