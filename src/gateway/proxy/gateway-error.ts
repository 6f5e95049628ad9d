import { STATUS_CODES } from 'node:http';

/**
 * A refusal or failure that the gateway answers itself. The message goes to the client, so internal
 * addresses belong in `cause`, which only the log sees.
 *
 * @example throw new GatewayError(403, 'This tenant is suspended');
 */
export class GatewayError extends Error {
  override readonly name: string = 'GatewayError';
  readonly headers?: Record<string, string>;

  constructor(
    readonly status: number,
    message: string,
    options: { cause?: unknown; headers?: Record<string, string> } = {},
  ) {
    super(message, options);
    this.headers = options.headers;
  }
}

/** Spring's error shape. */
export function errorBody(status: number, message: string, path: string, requestId: string): object {
  return {
    timestamp: new Date().toISOString(),
    path,
    status,
    error: STATUS_CODES[status],
    message,
    requestId,
  };
}
