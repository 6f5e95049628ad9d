import { STATUS_CODES } from 'node:http';
import { messageOf } from '../../../core/errors.js';
import { GatewayError } from '../../proxy/gateway-error.js';
import { NoInstanceError, UpstreamError, type UpstreamFailure } from '../../proxy/upstream-error.js';

const ioException = ['java.io.IOException'];
const connectException = ['java.net.ConnectException', 'java.net.SocketException', ...ioException];
const prematureClose = ['reactor.netty.http.client.PrematureCloseException', ...ioException];

/** The exception that Spring meets for each failure, then the classes that also catch it. */
const classesByFailure: Record<UpstreamFailure, readonly string[]> = {
  unreachable: connectException,
  'connect-timeout': ['io.netty.channel.ConnectTimeoutException', ...connectException],
  'response-timeout': [
    'org.springframework.cloud.gateway.support.TimeoutException',
    'org.springframework.web.server.ResponseStatusException',
    'java.util.concurrent.TimeoutException',
  ],
  'stale-connection': prematureClose,
  broken: prematureClose,
};

const noInstance = 'org.springframework.cloud.gateway.support.NotFoundException';
const anyException = ['java.lang.Exception', 'java.lang.Throwable'];

export const knownExceptions: ReadonlySet<string> = new Set(
  [Object.values(classesByFailure).flat(), noInstance, anyException].flat(),
);

/** The Java classes that an error stands for, most specific first. Configs name failures by them. */
export function javaClassesOf(error: unknown): readonly string[] {
  if (error instanceof UpstreamError) return [...classesByFailure[error.failure], ...anyException];
  return error instanceof NoInstanceError ? [noInstance, ...anyException] : anyException;
}

/** As Spring's `ResponseStatusException` words it: `503 SERVICE_UNAVAILABLE "the reason"`. */
export function javaMessageOf(error: unknown): string {
  if (!(error instanceof GatewayError)) return messageOf(error);
  const name = STATUS_CODES[error.status]?.toUpperCase().replaceAll(' ', '_') ?? '';
  return `${error.status} ${name} "${error.message}"`;
}
