import { GatewayError } from './gateway-error.js';

const failures = {
  /** No connection was made, so the service has not seen the request. */
  unreachable: [502, 'The service could not be reached'],
  'connect-timeout': [504, 'Connecting to the service took too long'],
  'response-timeout': [504, 'The service took too long to answer'],
  /** The service closed a kept-alive connection just as it was used again. */
  'stale-connection': [502, 'The service closed the connection without answering'],
  broken: [502, 'The service broke off the connection or gave no valid answer'],
} as const;

export type UpstreamFailure = keyof typeof failures;

/** The exchange with a service failed. */
export class UpstreamError extends GatewayError {
  override readonly name = 'UpstreamError';

  constructor(
    readonly failure: UpstreamFailure,
    cause?: unknown,
  ) {
    super(failures[failure][0], failures[failure][1], { cause });
  }

  get wasNeverSent(): boolean {
    return this.failure === 'unreachable' || this.failure === 'connect-timeout';
  }
}

export class NoInstanceError extends GatewayError {
  constructor(status: number, service: string) {
    super(status, `Unable to find instance for ${service}`);
  }
}

/** Sorts an error from undici by what it means for the request. */
export function classifyFailure(error: Error, connected: boolean): Error {
  if (error instanceof GatewayError) return error;
  const { code, socket } = error as { code?: string; socket?: { bytesRead?: number } };
  if (code === 'UND_ERR_INVALID_ARG')
    return new GatewayError(400, 'The request cannot be passed on', { cause: error });
  if (!connected) {
    const timedOut = ['UND_ERR_CONNECT_TIMEOUT', 'ETIMEDOUT', 'EGRESS_TIMEOUT'].includes(code ?? '');
    return new UpstreamError(timedOut ? 'connect-timeout' : 'unreachable', error);
  }
  const isStale =
    code === 'ECONNRESET' || code === 'EPIPE' || (code === 'UND_ERR_SOCKET' && Boolean(socket?.bytesRead));
  return new UpstreamError(isStale ? 'stale-connection' : 'broken', error);
}
