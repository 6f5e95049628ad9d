import { portalHeaders, statusHeader, wrappedPrefix } from '../../hub/api/portal-calls.js';
import { gatewayRoot, gatewayUrl } from '../gateway/address.js';
import { gateways } from '../gateway/gateways.js';
import { callHub } from '../gateway/hub-client.js';
import { strings } from '../state/language.js';
import { byteString, isMultipart, type ApiRequest, type NamedText } from './request/api-request.js';
import { encodeMultipart } from './request/multipart.js';
import { wrappedHeader } from './request/relay.js';

const t = strings({
  failed: [
    'The gateway cannot be reached, or it redirected to another site.',
    '无法连接到网关，或被重定向到了其他站点。',
  ],
  redirected: [
    'Something in front of the service answered with a redirect, which was not followed.',
    '服务前方的代理返回了重定向，未跟随。',
  ],
});

/** A reply whose head has arrived. */
export interface Answer {
  status: number;
  headers: NamedText[];
  body: ReadableStream<Uint8Array<ArrayBuffer>> | null;
  /** Where the browser ended up, if it followed redirects. */
  redirectedTo?: string;
}

const portalMark: NamedText = [portalHeaders.root, gatewayRoot.pathname];

function contentOf({ headers, body }: ApiRequest): { headers: NamedText[]; body?: BodyInit } {
  const bytes = headers.map(([name, value]): NamedText => [name, byteString(value)]);
  if (!isMultipart(body)) return { headers: bytes, body };
  const { contentType, pieces } = encodeMultipart(body);
  return { headers: [...bytes, ['Content-Type', contentType]], body: new Blob(pieces) };
}

const unwrapped = (headers: Headers): NamedText[] =>
  [...headers].flatMap(([name, value]) =>
    name.startsWith(wrappedPrefix) ? [[name.slice(wrappedPrefix.length), value] as NamedText] : [],
  );

/** A failure is thrown with a sentence that can be shown, as it is by `sendByRelay`. */
export async function sendDirectly(
  request: ApiRequest,
  signal: AbortSignal,
  follows: boolean,
): Promise<Answer> {
  const content = contentOf(request);
  const { type, status, headers, body, redirected, url } = await fetch(gatewayUrl(request.url), {
    method: request.method,
    headers: [...content.headers, portalMark, [portalHeaders.redirect, follows ? 'follow' : 'show']],
    body: content.body,
    redirect: follows ? 'follow' : 'manual',
    cache: 'no-store',
    signal,
  }).catch((cause: unknown) => {
    throw new Error(t.failed, { cause });
  });
  if (type === 'opaqueredirect') throw new Error(t.redirected);
  const ownStatus = status === 300 && Number(headers.get(statusHeader));
  const isAdded = (name: string): boolean =>
    name.startsWith(wrappedPrefix) || (Boolean(ownStatus) && [statusHeader, 'cache-control'].includes(name));
  return {
    status: ownStatus || status,
    headers: [...[...headers].filter(([name]) => !isAdded(name)), ...unwrapped(headers)],
    body,
    redirectedTo: redirected ? url : undefined,
  };
}

/** `environment` is '' for the default gateway. */
export async function sendByRelay(
  request: ApiRequest,
  signal: AbortSignal,
  environment: string,
): Promise<Answer> {
  const content = contentOf(request);
  // An application around the hub may parse a body whose type it knows, and lose digits or refuse it.
  const hidesType = gateways.value?.relayOnly === true && content.body !== undefined;
  const isWrapped = (name: string): boolean =>
    wrappedHeader.test(name) || (hidesType && /^content-type$/i.test(name));
  const sent = content.headers.map(([name, value]): NamedText => [
    isWrapped(name) ? wrappedPrefix + name : name,
    value,
  ]);
  sent.push(['X-Relay-Method', request.method], ['X-Relay-Url', request.url]);
  if (hidesType) sent.push(['Content-Type', 'application/vnd.gatefold.relay']);
  if (environment) sent.push(['X-Relay-Environment', encodeURIComponent(environment)]);
  else if (!gateways.value?.relayOnly) sent.push(portalMark);
  const { headers, body } = await callHub('_gatefold/relay', {
    method: 'POST',
    headers: sent,
    body: content.body,
    signal,
  });
  return { status: Number(headers.get(statusHeader)), headers: unwrapped(headers), body };
}
