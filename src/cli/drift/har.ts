import type { Sample, SampledBody } from '../../features/usage/sample.js';
import { asArray, asObject, asText, type Json, type JsonObject } from '../../openapi/json.js';
import { mediaKind } from '../../openapi/model/media-type.js';
import { warn } from '../output.js';
import { entriesIn } from './har-entries.js';

/** A call that was answered. */
export interface RecordedCall extends Sample {
  method: string;
  url: URL;
  contentType?: string;
  seenAt: number;
}

/** A parsed body takes many times the memory of its text. */
const mostBodyMebibytes = 4;

/** The calls in HAR files, one at a time. */
export async function* readRecordings(files: string[]): AsyncGenerator<RecordedCall> {
  for (const file of files) {
    let [entries, unanswered, tooLarge] = [0, 0, 0];
    const unlessTooLarge = (body: SampledBody | undefined): SampledBody | undefined =>
      body && body.bytes.length > mostBodyMebibytes * 2 ** 20 ? void tooLarge++ : body;
    for await (const entry of entriesIn(file)) {
      entries++;
      const call = readEntry(entry);
      if (call)
        yield { ...call, request: unlessTooLarge(call.request), response: unlessTooLarge(call.response) };
      else unanswered++;
    }
    if (unanswered > 0) warn(`${file}: ${unanswered} of ${entries} entries are no answered HTTP calls.`);
    if (tooLarge > 0)
      warn(`${file}: JSON bodies over ${mostBodyMebibytes} MiB are not checked, and it has ${tooLarge}.`);
  }
}

/** Nothing for an entry that is no HTTP call, or that got no answer, which browsers write as status 0. */
function readEntry(entry: Json): RecordedCall | undefined {
  const { request: asked, response: answered, startedDateTime } = asObject(entry);
  const [request, response] = [asObject(asked), asObject(answered)];
  const [address = '', method, status] = [request.url, request.method, response.status].map(asText);
  if (!/^https?:/i.test(address) || !URL.canParse(address) || !method || !(Number(status) >= 200))
    return undefined;
  // Chrome records its own step from http to https as a 307, which no service has sent.
  if (response.statusText === 'Internal Redirect' || headerOf(response, 'non-authoritative-reason'))
    return undefined;
  const url = new URL(address);
  return {
    method: method.toUpperCase(),
    url,
    query: url.search,
    status: Number(status),
    contentType: typeOf(response, response.content),
    request: bodyOf(request, request.postData),
    response: bodyOf(response, response.content),
    seenAt: Date.parse(asText(startedDateTime) ?? '') || Date.now(),
  };
}

function headerOf(message: JsonObject, wanted: string): string | undefined {
  const headers = asArray(message.headers).map(asObject);
  return asText(headers.find(({ name }) => asText(name)?.toLowerCase() === wanted)?.value);
}

const typeOf = (message: JsonObject, content: Json | undefined): string =>
  headerOf(message, 'content-type') ?? asText(asObject(content).mimeType) ?? '';

/** A recorder has undone the `Content-Encoding`. */
function bodyOf(message: JsonObject, content: Json | undefined): SampledBody | undefined {
  const { text, encoding } = asObject(content);
  const type = typeOf(message, content);
  if (typeof text !== 'string' || mediaKind(type) !== 'json') return undefined;
  return { bytes: Buffer.from(text, encoding === 'base64' ? 'base64' : 'utf8'), type };
}
