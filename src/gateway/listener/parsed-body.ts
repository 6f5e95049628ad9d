import type { IncomingMessage } from 'node:http';
import { declaresBody } from '../proxy/body.js';
import { GatewayError } from '../proxy/gateway-error.js';

/** What Express's body parsers, and NestJS's, leave on a request. */
interface ParsedRequest extends IncomingMessage {
  body?: unknown;
  rawBody?: unknown;
}

const advice = 'Mount the hub ahead of that parser.';

/**
 * The body of a request whose stream the surrounding app has already read, written out again. Nothing if the
 * stream is still there. Throws where that would change what the client meant.
 */
export function parsedBody(request: ParsedRequest): Buffer | undefined {
  if (!request.readableDidRead && !request.readableEnded) return undefined;
  const { body, rawBody, headers } = request;
  if (!declaresBody(headers)) return undefined;
  if (Buffer.isBuffer(rawBody)) return rawBody;
  if (Buffer.isBuffer(body)) return body;

  const type = headers['content-type'] ?? '';
  if (body !== undefined && !/charset\s*=(?!\s*"?(utf-?8|us-ascii))/i.test(type)) {
    if (/^[^;]*[/+]json\s*(;|$)/i.test(type)) return Buffer.from(JSON.stringify(body, refuseRounded));
    if (typeof body === 'string') return Buffer.from(body);
    if (/^application\/x-www-form-urlencoded/i.test(type))
      return Buffer.from(String(new URLSearchParams(fieldsOf(body))));
  }
  throw new GatewayError(500, `A body parser of the application has read this request's body. ${advice}`);
}

function refuseRounded(_key: string, value: unknown): unknown {
  if (typeof value !== 'number' || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  throw new GatewayError(
    500,
    `The application's JSON parser may have rounded a number in this body. ${advice}`,
  );
}

/** Nested fields get back the brackets by which `qs` made them. */
function fieldsOf(value: unknown, name?: string): [string, string][] {
  if (typeof value !== 'object' || value === null) return [[name ?? '', String(value)]];
  return Object.entries(value).flatMap(([key, item]) => {
    const isRepeated = Array.isArray(value) && typeof item !== 'object';
    return fieldsOf(item, name === undefined ? key : isRepeated ? name : `${name}[${key}]`);
  });
}
