import { Agent as HttpAgent, STATUS_CODES } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { addAbortSignal, type Readable } from 'node:stream';
import type { AxiosResponse } from 'axios';
import pLimit from 'p-limit';
import type { Settings } from '../../config/settings.js';
import { upstreamTls } from '../../proxy/upstream-tls.js';
import { readContent, type Content } from './content.js';
import { FetchError } from './fetch-error.js';

export interface HttpRequest {
  url: string;
  headers: Record<string, string>;
  /** What messages call the URL. */
  label: string;
  maxSize?: number;
}

const maxRedirects = 3;

const networkFaults: Record<string, string> = {
  ECONNREFUSED: 'the service refused the connection',
  ECONNRESET: 'the service closed the connection',
  ENOTFOUND: "the service's host name is unknown",
  EAI_AGAIN: "the service's host name could not be looked up",
  Z_DATA_ERROR: 'the reply is not compressed as its Content-Encoding says',
};

/** Fetches from services, a bounded number at a time and each within the timeout. */
export class HttpClient {
  readonly #limit = pLimit(1);
  readonly #running = new Set<AbortController>();
  #closed = false;

  constructor(private readonly settings: () => Settings) {}

  /** Anything but a 2xx answer is a FetchError. Redirects are followed within the same origin only. */
  get(request: HttpRequest): Promise<Content & { url: string }> {
    return this.#guarded(request, async (signal) => {
      let { url } = request;
      for (let redirects = 0; ; redirects++) {
        const { status, headers, data } = await this.#send('GET', { ...request, url }, signal);
        if (status < 300) {
          const maxSize = request.maxSize ?? this.settings().docs.maxSize;
          const content = await readContent(addAbortSignal(signal, data), request.label, maxSize);
          return { ...content, url, contentType: headers['content-type'] as string | undefined };
        }
        data.destroy();
        const location = headers.location as string | undefined;
        if (status >= 400 || !location || !URL.canParse(location, url)) throw refusal(request.label, status);
        const next = new URL(location, url);
        if (next.origin !== new URL(url).origin || redirects === maxRedirects)
          throw strayRedirect(request.label);
        url = next.href;
      }
    });
  }

  /** The status with which a service answers OPTIONS. */
  options(request: HttpRequest): Promise<number> {
    return this.#guarded(request, async (signal) => {
      const { status, data } = await this.#send('OPTIONS', request, signal);
      data.destroy();
      return status;
    });
  }

  close(): void {
    this.#closed = true;
    for (const controller of this.#running) controller.abort();
  }

  #guarded<Result>({ label }: HttpRequest, work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    const { concurrency, timeout } = this.settings().docs;
    this.#limit.concurrency = concurrency;
    return this.#limit(async () => {
      // Loading the library must not count against the service's time.
      await import('axios');
      if (this.#closed) throw new FetchError('fatal', 'The gateway is shutting down.');
      const controller = new AbortController();
      const timer = setTimeout(() => controller.abort(), timeout);
      this.#running.add(controller);
      try {
        return await work(controller.signal);
      } catch (error) {
        if (error instanceof FetchError) throw error;
        const { code = 'no answer', message } = error as NodeJS.ErrnoException;
        const fault = controller.signal.aborted
          ? `the service did not answer within ${timeout} ms (gatefold.docs.timeout)`
          : (networkFaults[code] ?? `the request failed (${code})`);
        // The library's own error holds the request's headers, and so its credentials.
        throw new FetchError('fatal', `${label}: ${fault}.`, { cause: message });
      } finally {
        clearTimeout(timer);
        this.#running.delete(controller);
      }
    });
  }

  async #send(
    method: string,
    { url, headers }: HttpRequest,
    signal: AbortSignal,
  ): Promise<AxiosResponse<Readable>> {
    const { default: axios } = await import('axios');
    return axios.request<Readable>({
      method,
      url,
      headers,
      signal,
      adapter: 'http',
      responseType: 'stream',
      maxRedirects: 0,
      proxy: false,
      validateStatus: null,
      // Node's global agents can be told to use the environment's proxy.
      httpAgent: new HttpAgent(),
      httpsAgent: url.startsWith('https:') ? new HttpsAgent(upstreamTls(this.settings().traffic)) : undefined,
    });
  }
}

function refusal(label: string, status: number): FetchError {
  const answer = `${label} answered ${status} ${STATUS_CODES[status] ?? ''}`.trimEnd();
  if (status === 404) return new FetchError('absent', `${answer}.`);
  const advice =
    status === 401 || status === 403
      ? ' Give this service a username and password, or headers, under gatefold.docs.services.'
      : '';
  return new FetchError('unusable', `${answer}.${advice}`);
}

function strayRedirect(label: string): FetchError {
  return new FetchError(
    'unusable',
    `${label} redirects to another host or in a circle, perhaps to a login page.`,
  );
}
