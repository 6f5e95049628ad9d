import { encodeRawPath } from '../../../core/paths.js';
import { bufferReplyBody } from '../../proxy/body.js';
import { Exchange } from '../../proxy/exchange.js';
import { HeaderList } from '../../proxy/header-list.js';
import { reply, type Reply } from '../../proxy/reply.js';
import type { Next } from '../filter.js';
import { checkPath } from '../traffic.js';

export interface ServiceRequest {
  method?: string;
  /** Only these are sent. An undefined value is left out. */
  headers?: Record<string, string | undefined>;
  /** Text and bytes are sent as they are, anything else as JSON. */
  body?: unknown;
}

/** A reply that has arrived whole. A handler may return it as it is. */
export interface ServiceReply extends Reply {
  body: Buffer;
  json(): unknown;
}

/** Calls services by name for a local handler, balanced as `lb://` is and cancelled when the client leaves. */
export class ServiceClient {
  constructor(
    private readonly exchange: Exchange,
    private readonly reach: (service: string) => Next,
    private readonly sizeLimit: number,
  ) {}

  /**
   * Rejects with a `GatewayError` if no instance answers; any status that one gives is a reply.
   *
   * @example const book = await services.call('book-service', `/books/${encodeURIComponent(id)}`);
   */
  async call(
    service: string,
    url: string,
    { method, headers, body }: ServiceRequest = {},
  ): Promise<ServiceReply> {
    const { id, client, cancellation } = this.exchange;
    const content = reply(200, body);
    const sent = HeaderList.from(headers);
    for (const [name, value] of content.headers) if (!sent.has(name)) sent.append(name, value);
    const request = new Exchange({
      id,
      client,
      cancellation,
      method,
      url: encodeRawPath(url),
      headers: sent,
      body: content.body,
    });
    checkPath(request.path);

    const answer = await this.reach(service)(request);
    const whole = await bufferReplyBody(answer.body, this.sizeLimit);
    return { ...answer, body: whole, json: () => JSON.parse(whole.toString()) as unknown };
  }
}
