import { LRUCache } from 'lru-cache';
import { linearRegex } from '../../config/regex/linear-regex.js';
import { charsetOf } from '../../core/text.js';
import type { Exchange } from '../../gateway/proxy/exchange.js';
import { parseJson, type JsonObject } from '../../openapi/json.js';
import { checkRequest, type MockRequest } from '../../openapi/mock/check-request.js';
import { mediaKind } from '../../openapi/model/media-type.js';
import { buildModel } from '../../openapi/model/model.js';
import type { Operation } from '../../openapi/model/model-types.js';
import { isTooDense, TOO_DENSE } from '../../openapi/reading/json-density.js';
import type { NamedText } from '../../openapi/request/api-request.js';
import { asEncoded } from '../../openapi/request/read-request.js';
import { readPattern } from '../../openapi/sample/pattern-text.js';

export interface MockRefusal {
  status: number;
  message: string;
  field?: string;
}

/** `variables` are those of the operation's path, and `body` is the whole of it. */
export type RequestCheck = (
  request: Pick<Exchange, 'headers' | 'path' | 'query'>,
  variables: Record<string, string>,
  body: Uint8Array | undefined,
) => Promise<MockRefusal | undefined>;

const patterns = new LRUCache<string, { regex?: RegExp }>({ max: 1000 });
const utf8 = new TextDecoder();

export const checkOf =
  (operation: Operation): RequestCheck =>
  async ({ headers, path, query }, variables, bytes) => {
    const contentType = headers.get('Content-Type');
    const headerValues = (name: string): string[] =>
      headers.getAll(name).map((value) => Buffer.from(value, 'latin1').toString());
    let body;
    try {
      body = bytes?.length ? await bodyOf(bytes, contentType ?? '') : undefined;
    } catch {
      return { status: 400, field: 'body', message: 'body cannot be read as its Content-Type says' };
    }
    if (typeof body === 'string' && mediaKind(contentType ?? '') === 'json' && isTooDense(body))
      return { status: 413, field: 'body', message: `body has ${TOO_DENSE}` };
    return checkRequest(operation, { path, query, variables, headerValues, contentType, body }, matches);
  };

/** For the text that `requestExcerpt` gives. */
export const checkOfExcerpt = (excerpt: string): RequestCheck =>
  checkOf(buildModel(parseJson(excerpt) as JsonObject).operations[0]!);

/** A pattern that JavaScript cannot read, or that could run for long, refuses nothing. */
export function matches(pattern: string, text: string): boolean | undefined {
  if (!patterns.has(pattern)) patterns.set(pattern, { regex: compile(pattern) });
  return patterns.get(pattern)?.regex?.test(text);
}

function compile(pattern: string): RegExp | undefined {
  const native = readPattern(pattern)?.regex;
  let isSlow = false;
  const regex = native && linearRegex(native, () => (isSlow = true));
  return isSlow ? undefined : regex;
}

async function bodyOf(bytes: Uint8Array, contentType: string): Promise<MockRequest['body']> {
  if (mediaKind(contentType) !== 'multipart' || !/form-data/i.test(contentType)) {
    const charset = charsetOf(contentType);
    return (charset ? new TextDecoder(charset) : utf8).decode(bytes);
  }
  const form = await new Response(bytes as Uint8Array<ArrayBuffer>, {
    headers: { 'Content-Type': contentType },
  }).formData();
  const fields: NamedText[] = [];
  for (const [name, value] of form) {
    // Browsers send a JSON part as a file.
    const isJson = typeof value !== 'string' && mediaKind(value.type) === 'json';
    fields.push([
      name,
      asEncoded(typeof value === 'string' ? value : isJson ? await value.text() : value.name),
    ]);
  }
  return fields;
}
