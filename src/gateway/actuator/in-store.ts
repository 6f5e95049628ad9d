import { messageOf } from '../../core/errors.js';
import { GatewayError } from '../proxy/gateway-error.js';

/** Turns a failure of the store into a 503. */
export function inStore<Result>(work: Promise<Result>): Promise<Result> {
  return work.catch((error) => {
    throw new GatewayError(503, messageOf(error));
  });
}
