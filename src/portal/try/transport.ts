import { gatewayUrl } from '../gateway/address.js';
import { callHub } from '../gateway/hub-client.js';
import { byteString, isMultipart, type ApiRequest, type NamedText } from './request/api-request.js';
import { encodeMultipart } from './request/multipart.js';
import { wrappedHeader } from './request/relay.js';

/** A reply whose head has arrived. */
export interface Answer {
  status: number;
  headers: NamedText[];
  body: ReadableStream<Uint8Array<ArrayBuffer>> | null;
  /** Where the browser ended up, if it followed redirects. */
  redirectedTo?: string;
}

const wrapped = 'x-relay-header-';

function contentOf({ headers, body }: ApiRequest): { headers: NamedText[]; body?: BodyInit } {
  const bytes = headers.map(([name, value]): NamedText => [name, byteString(value)]);
  if (!isMultipart(body)) return { headers: bytes, body };
  const { contentType, pieces } = encodeMultipart(body);
  return { headers: [...bytes, ['Content-Type', contentType]], body: new Blob(pieces) };
}

export async function sendDirectly(request: ApiRequest, signal: AbortSignal): Promise<Answer> {
  const init: RequestInit = { ...contentOf(request), method: request.method, cache: 'no-store', signal };
  const { status, headers, body, redirected, url } = await fetch(gatewayUrl(request.url), init);
  return { status, headers: [...headers], body, redirectedTo: redirected ? url : undefined };
}

export async function sendByRelay(request: ApiRequest, signal: AbortSignal): Promise<Answer> {
  const content = contentOf(request);
  const { headers, body } = await callHub('_gatefold/relay', {
    method: 'POST',
    headers: [
      ...content.headers.map(([name, value]): NamedText => [
        wrappedHeader.test(name) ? wrapped + name : name,
        value,
      ]),
      ['X-Relay-Method', request.method],
      ['X-Relay-Url', request.url],
    ],
    body: content.body,
    signal,
  });
  const own = [...headers].filter(([name]) => name.startsWith(wrapped));
  return {
    status: Number(headers.get('x-relay-status')),
    headers: own.map(([name, value]) => [name.slice(wrapped.length), value]),
    body,
  };
}
