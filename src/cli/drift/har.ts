import { isJsonType, type Sample, type SampledBody } from '../../catalog/traffic/sample.js';
import { asArray, asObject, asText, type Json, type JsonObject } from '../../openapi/json.js';

/** A call that was answered. */
export interface RecordedCall extends Sample {
  method: string;
  url: URL;
  contentType?: string;
  seenAt: number;
}

/** The entries of a HAR file (version 1.2), or nothing if this is none. */
export function entriesIn(file: Json): Json[] | undefined {
  const { entries } = asObject(asObject(file).log);
  return Array.isArray(entries) ? entries : undefined;
}

/** Nothing for an entry that is no HTTP call, or that got no answer, which browsers write as status 0. */
export function readEntry(entry: Json): RecordedCall | undefined {
  const { request: asked, response: answered, startedDateTime } = asObject(entry);
  const [request, response] = [asObject(asked), asObject(answered)];
  const [address = '', method, status] = [request.url, request.method, response.status].map(asText);
  if (!/^https?:/i.test(address) || !URL.canParse(address) || !method || !(Number(status) >= 200))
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

function typeOf(message: JsonObject, content: Json | undefined): string | undefined {
  const header = asArray(message.headers)
    .map(asObject)
    .find(({ name }) => asText(name)?.toLowerCase() === 'content-type');
  return asText(header?.value) ?? asText(asObject(content).mimeType);
}

/** A recorder has undone the `Content-Encoding`. */
function bodyOf(message: JsonObject, content: Json | undefined): SampledBody | undefined {
  const { text, encoding } = asObject(content);
  if (typeof text !== 'string' || !isJsonType(typeOf(message, content))) return undefined;
  return { bytes: Buffer.from(text, encoding === 'base64' ? 'base64' : 'utf8') };
}
