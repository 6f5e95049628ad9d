import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { parsed } from '../../config/parsed.js';

export const text = z.string().min(1);

export const headerName = parsed((name) => {
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) throw new Error(`"${name}" is not a valid header name`);
  return name;
});

export const headerValue = parsed((value) => {
  if (/[^\t -~\x80-\u{10ffff}]/u.test(value))
    throw new Error('a header value cannot hold control characters');
  return value;
});

export const httpMethod = parsed((method) => {
  if (!/^[a-z-]+$/i.test(method)) throw new Error(`"${method}" is not an HTTP method`);
  return method.toUpperCase();
});

/** Spring's `HttpStatus` names are the reason phrases, but for these. */
const statusByName = new Map<string, number>([
  ...Object.entries(STATUS_CODES).map(([code, phrase = '']): [string, number] => [
    phrase.toUpperCase().replace(/\W/g, '_'),
    Number(code),
  ]),
  ['MOVED_TEMPORARILY', 302],
  ['PAYLOAD_TOO_LARGE', 413],
  ['CONTENT_TOO_LARGE', 413],
  ['REQUEST_ENTITY_TOO_LARGE', 413],
  ['REQUEST_URI_TOO_LONG', 414],
  ['REQUESTED_RANGE_NOT_SATISFIABLE', 416],
  ['I_AM_A_TEAPOT', 418],
  ['UNPROCESSABLE_ENTITY', 422],
  ['UNPROCESSABLE_CONTENT', 422],
]);

export const httpStatus = parsed((name) => {
  const status = /^[2-9]\d\d$/.test(name)
    ? Number(name)
    : statusByName.get(name.toUpperCase().replaceAll('-', '_'));
  if (status === undefined || status < 200)
    throw new Error(`"${name}" is no HTTP status; write it as 502 or BAD_GATEWAY`);
  return status;
});
