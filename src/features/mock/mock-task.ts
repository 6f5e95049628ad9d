import { LRUCache } from 'lru-cache';
import { unpack } from '../../catalog/tasks/packing.js';
import { bytesIn } from '../../catalog/worker-heap.js';
import { Exchange } from '../../gateway/proxy/exchange.js';
import { HeaderList } from '../../gateway/proxy/header-list.js';
import type { EnvelopeRule } from '../../openapi/envelope.js';
import type { JsonObject } from '../../openapi/json.js';
import type { MockLanguage } from '../../openapi/mock/plausible.js';
import {
  languageOf,
  mockReply,
  NoSuchReplyError,
  type MockReply,
  type Preference,
} from '../../openapi/mock/reply.js';
import { TooCostlyError } from '../../openapi/mock/validate.js';
import { buildModel } from '../../openapi/model/model.js';
import type { Operation } from '../../openapi/model/model-types.js';
import { OperationIndex, type Indexed } from '../../openapi/operation-index.js';
import { rawOperations, type RawOperation } from '../../openapi/raw-operations.js';
import { checkOf, matches, type MockRefusal } from './request-check.js';
import { requestExcerpt } from './request-excerpt.js';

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
  /** Absent if the caller has the reply, and only the request is to be checked. */
  preference?: Preference;
  envelope: EnvelopeRule;
  wantsExcerpt: boolean;
}

interface Answer {
  reply?: MockReply;
  refusal?: MockRefusal;
  excerpt?: string;
}

interface MockedDocument {
  json: JsonObject;
  index: OperationIndex<Indexed & { operation: Operation; raw: RawOperation }>;
  language: MockLanguage;
}

/** Of JSON. A larger document is kept too, but alone. */
const mostKeptBytes = 16 * 1024 ** 2;
const documents = new LRUCache<string, MockedDocument>({ max: 16, maxSize: mostKeptBytes });

/** Runs in a worker, since a document and a body can both be costly. Gives nothing if it needs the document. */
export async function answerMockCall(call: MockCall): Promise<Answer | undefined> {
  if (call.gzip && !documents.has(call.etag))
    documents.set(call.etag, read(call.gzip), { size: Math.min(bytesIn(call.gzip), mostKeptBytes) });
  const document = documents.get(call.etag);
  if (!document) return undefined;
  const exchange = new Exchange({ url: call.url, headers: new HeaderList(call.headers) });
  const match = document.index.find(call.method, exchange.path);
  if (!match) return { refusal: { status: 404, message: 'The document has no operation at this path' } };

  const { operation, raw } = match.operation;
  const excerpt = call.wantsExcerpt ? requestExcerpt(document.json, raw) : undefined;
  const refusal = await checkOf(operation)(exchange, match.variables, call.body);
  const { preference, envelope } = call;
  if (refusal || !preference) return { refusal, excerpt };
  try {
    return {
      reply: mockReply(operation, preference, { language: document.language, matches, envelope }),
      excerpt,
    };
  } catch (error) {
    if (error instanceof TooCostlyError) {
      const message =
        "The reply's schema has too many variants to try. Give the response an example, and ask for it with Prefer: example=NAME";
      return { refusal: { status: 422, message }, excerpt };
    }
    if (!(error instanceof NoSuchReplyError)) throw error;
    const { header, message } = error;
    return {
      refusal: { status: header === 'Accept' ? 406 : 404, field: `header ${header}`, message },
      excerpt,
    };
  }
}

function read(gzip: Uint8Array): MockedDocument {
  const json = unpack(gzip);
  const model = buildModel(json);
  const raws = rawOperations(json);
  const operations = model.operations.map((operation, index) => ({
    method: operation.method,
    path: model.basePath + operation.template,
    operation,
    raw: raws[index]!,
  }));
  return { json, index: new OperationIndex(operations), language: languageOf(model) };
}
