import { LRUCache } from 'lru-cache';
import { unpack } from '../../catalog/tasks/packing.js';
import { linearRegex } from '../../config/regex/linear-regex.js';
import { checkRequest, type MockRequest, type Refusal } from '../../openapi/mock/check-request.js';
import type { MockLanguage } from '../../openapi/mock/plausible.js';
import { languageOf, mockReply, NoSuchReplyError } from '../../openapi/mock/reply.js';
import type { MockReply, Preference } from '../../openapi/mock/reply.js';
import { mediaKind } from '../../openapi/model/media-type.js';
import type { Operation } from '../../openapi/model/model-types.js';
import { buildModel } from '../../openapi/model/model.js';
import { OperationIndex } from '../../openapi/operation-index.js';
import { Exchange } from '../../proxy/exchange.js';
import { HeaderList } from '../../proxy/header-list.js';
import { percentDecode } from '../../proxy/request-path.js';

export interface MockCall {
  etag: string;
  /** The document, which a thread needs only the first time. */
  gzip?: Uint8Array;
  method: string;
  /** From the hub's root, with its query. */
  url: string;
  /** Names and values in turn. */
  headers: string[];
  body?: Uint8Array;
  preference: Preference;
}

export type MockOutcome =
  { reply: MockReply } | { refusal: Omit<Refusal, 'status' | 'field'> & { status: number; field?: string } };

interface MockedDocument {
  index: OperationIndex<{ method: string; path: string; operation: Operation }>;
  language: MockLanguage;
  replies: LRUCache<string, MockReply>;
}

const documents = new LRUCache<string, MockedDocument>({ max: 16 });
const patterns = new LRUCache<string, { regex?: RegExp }>({ max: 1000 });

/** Runs in a worker, since a document and a body can both be costly. Gives nothing if it needs the document. */
export async function answerMockCall(call: MockCall): Promise<MockOutcome | undefined> {
  if (call.gzip && !documents.has(call.etag)) documents.set(call.etag, read(call.gzip));
  const document = documents.get(call.etag);
  if (!document) return undefined;
  const exchange = new Exchange({ url: call.url, headers: new HeaderList(call.headers) });
  const { operation: found, variables = {} } = document.index.find(call.method, exchange.path) ?? {};
  if (!found) return { refusal: { status: 404, message: 'The document has no operation at this path' } };

  const { operation } = found;
  const refusal = await requestOf(exchange, variables, call.body).then(
    (request) => checkRequest(operation, request, matches),
    () => ({ status: 400, field: 'body', message: 'body cannot be read as its Content-Type says' }),
  );
  if (refusal) return { refusal };
  try {
    const key = JSON.stringify([operation.key, call.preference]);
    const reply =
      document.replies.get(key) ??
      mockReply(operation, call.preference, { language: document.language, matches });
    document.replies.set(key, reply);
    return { reply };
  } catch (error) {
    if (!(error instanceof NoSuchReplyError)) throw error;
    return { refusal: { status: 404, field: 'header Prefer', message: error.message } };
  }
}

function read(gzip: Uint8Array): MockedDocument {
  const model = buildModel(unpack(gzip));
  const operations = model.operations.map((operation) => ({
    method: operation.method,
    path: model.basePath + operation.template.replace(/[?#].*/s, ''),
    operation,
  }));
  return {
    index: new OperationIndex(operations),
    language: languageOf(model),
    replies: new LRUCache({ max: 200 }),
  };
}

/** A pattern that JavaScript cannot read, or that could run for long, refuses nothing. */
function matches(pattern: string, text: string): boolean {
  if (!patterns.has(pattern)) patterns.set(pattern, { regex: compile(pattern) });
  return patterns.get(pattern)?.regex?.test(text) ?? true;
}

function compile(pattern: string): RegExp | undefined {
  // The `u` flag forbids needless escapes such as `\_`, which Java allows.
  const source = pattern.replace(/\\(.)/gs, (escape, character: string) =>
    /[\da-z^$\\.*+?()[\]{}|/]/i.test(character) ? escape : `\\u{${character.charCodeAt(0).toString(16)}}`,
  );
  try {
    let isSlow = false;
    const regex = linearRegex(new RegExp(source, 'u'), () => (isSlow = true));
    return isSlow ? undefined : regex;
  } catch {
    return undefined;
  }
}

async function requestOf(
  exchange: Exchange,
  variables: Record<string, string>,
  bytes: Uint8Array | undefined,
): Promise<MockRequest> {
  const contentType = exchange.headers.get('Content-Type');
  const valuesOf: MockRequest['valuesOf'] = (location, name) => {
    if (location === 'path') return Object.hasOwn(variables, name) ? [variables[name]!] : [];
    if (location === 'query') return exchange.queryValues(name);
    if (location === 'cookie') return exchange.cookies(name).map(percentDecode);
    return exchange.headers.getAll(name).map((value) => Buffer.from(value, 'latin1').toString());
  };
  return { valuesOf, contentType, body: bytes?.length ? await bodyOf(bytes, contentType ?? '') : undefined };
}

async function bodyOf(bytes: Uint8Array, contentType: string): Promise<MockRequest['body']> {
  if (mediaKind(contentType) !== 'multipart' || !/form-data/i.test(contentType)) {
    return new TextDecoder(/charset="?([\w-]+)/i.exec(contentType)?.[1]).decode(bytes);
  }
  const form = await new Response(bytes as Uint8Array<ArrayBuffer>, {
    headers: { 'Content-Type': contentType },
  }).formData();
  const fields = new URLSearchParams();
  for (const [name, value] of form) {
    // Browsers send a JSON part as a file.
    const isText = typeof value === 'string' || mediaKind(value.type) === 'json';
    fields.append(name, typeof value === 'string' ? value : isText ? await value.text() : value.name);
  }
  return fields;
}
