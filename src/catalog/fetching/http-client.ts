import http, { type ClientRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { pipeline, type Readable } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import type { Settings } from '../../config/settings.js';
import type { HttpClientSettings } from '../../config/settings/http-client.js';
import { serviceAgents } from '../../net/connector.js';
import { EgressProxyError } from '../../net/egress-proxy.js';
import type { FetchCode, Reason } from '../../openapi/address.js';
import { readContent, type Content } from './content.js';
import { FetchError } from './fetch-error.js';

export interface HttpRequest {
  method: string;
  url: string;
  headers: Record<string, string>;
  /** What messages call the URL. */
  label: string;
  /** What messages call the server: "the service" or "the gateway". */
  server: string;
  /** The body of a 2xx reply is read only if this is set. */
  maxSize?: number;
}

export interface HttpReply {
  status: number;
  headers: IncomingHttpHeaders;
  content?: Content;
}

/** Long enough for the requests of one search to share a connection, and shorter than any server's limit. */
const idleMillis = 2000;

/** Sends the catalog's requests, each within the timeout. It follows no redirect. */
export class HttpClient {
  readonly #cancels = new Set<() => void>();
  #agents: (ReturnType<typeof serviceAgents> & { settings: HttpClientSettings }) | undefined;
  #closed = false;

  constructor(private readonly settings: () => Settings) {}

  /** Throws a FetchError if there is no answer. */
  async send(request: HttpRequest): Promise<HttpReply> {
    if (this.#closed) throw new FetchError('fatal', 'The gateway is shutting down.');
    const { timeout } = this.settings().docs;
    let sent: ClientRequest | undefined;
    let [isAnswered, isLate] = [false, false];
    let cancel = (): void => {};
    const timer = setTimeout(() => {
      isLate = true;
      cancel();
    }, timeout);
    try {
      return await new Promise<HttpReply>((resolve, reject) => {
        // A request that is still connecting reports its end only once it has a connection.
        cancel = () => {
          reject(new Error('cancelled'));
          sent?.destroy();
        };
        this.#cancels.add(cancel);
        sent = this.#open(request).on('error', reject);
        sent.on('response', (response) => {
          isAnswered = true;
          replyOf(response, request).then(resolve, reject);
        });
        sent.end();
      });
    } catch (error) {
      if (error instanceof FetchError) throw error;
      // A server may close an idle connection just as it is used again.
      if (sent?.reusedSocket && !isAnswered && !isLate) return this.send(request);
      throw noAnswer(error as NodeJS.ErrnoException, request, isLate ? timeout : undefined);
    } finally {
      clearTimeout(timer);
      this.#cancels.delete(cancel);
    }
  }

  close(): void {
    this.#closed = true;
    for (const cancel of this.#cancels) cancel();
    this.#agents?.httpAgent.destroy();
    this.#agents?.httpsAgent.destroy();
  }

  #open({ method, url, headers }: HttpRequest): ClientRequest {
    const settings = this.settings().traffic.httpclient;
    if (this.#agents?.settings !== settings)
      this.#agents = { ...serviceAgents(settings, { keepAlive: true, timeout: idleMillis }), settings };
    const options = { method, headers: { 'accept-encoding': 'gzip, deflate, br', ...headers } };
    return url.startsWith('https:')
      ? https.request(url, { ...options, agent: this.#agents.httpsAgent })
      : http.request(url, { ...options, agent: this.#agents.httpAgent });
  }
}

async function replyOf(response: IncomingMessage, { label, maxSize }: HttpRequest): Promise<HttpReply> {
  const { statusCode: status = 0, headers } = response;
  if (status >= 300 || maxSize === undefined) {
    await drain(response);
    return { status, headers };
  }
  const content = await readContent(decoded(response), label, maxSize);
  return { status, headers, content: { ...content, contentType: headers['content-type'] } };
}

function decoded(response: IncomingMessage): Readable {
  const encoding = response.headers['content-encoding']?.trim().toLowerCase() ?? '';
  if (!/^(gzip|x-gzip|deflate|br)$/.test(encoding)) return response;
  return pipeline(response, encoding === 'br' ? createBrotliDecompress() : createUnzip(), () => {});
}

/** Frees the connection for the next request, but does not wait long for a body that nobody reads. */
function drain(response: IncomingMessage): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => response.destroy(), 100);
    response.on('error', () => {}).resume();
    response.on('close', () => {
      clearTimeout(timer);
      resolve();
    });
  });
}

function noAnswer(
  error: NodeJS.ErrnoException,
  { label: url, server }: HttpRequest,
  millis?: number,
): FetchError {
  const { code = 'no answer', message } = error;
  const failure = (fault: string, reason: Reason<FetchCode>): FetchError =>
    new FetchError('fatal', `${url}: ${fault}.`, { cause: message, reason });
  if (millis !== undefined) {
    const fault = `${server} did not answer within ${millis} ms (gatefold.docs.timeout)`;
    return failure(fault, { code: 'timeout', values: { url, millis } });
  }
  if (error instanceof EgressProxyError) return failure(message, { code: 'other' });
  if (code === 'ECONNREFUSED')
    return failure(`${server} refused the connection`, { code: 'refused', values: { url } });
  const faults: Record<string, string> = {
    ECONNRESET: `${server} closed the connection`,
    ENOTFOUND: `${server}'s host name is unknown`,
    EAI_AGAIN: `${server}'s host name could not be looked up`,
    Z_DATA_ERROR: 'the reply is not compressed as its Content-Encoding says',
  };
  return failure(faults[code] ?? `the request failed (${code})`, { code: 'other' });
}
