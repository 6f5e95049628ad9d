import type { z } from 'zod';
import { messageOf } from '../../core/errors.js';
import { request, type HttpReply } from '../../net/client.js';
import { isTooDense, TOO_DENSE } from '../../openapi/reading/json-density.js';
import type { ServerAddress } from './server-address.js';

export type Fields = Record<string, string | number | boolean | string[] | undefined>;

export interface Call {
  method?: 'GET' | 'POST' | 'PUT' | 'DELETE';
  path: string;
  query?: Fields;
  headers?: Record<string, string | undefined>;
  form?: Fields;
  json?: object;
  /** How long the server may hold the call on purpose, on top of the timeout. */
  hold?: number;
  signal?: AbortSignal;
}

/** An answer is parsed on the main thread. Eureka lists about 30,000 instances in this much. */
const maxAnswerBytes = 32 * 1024 * 1024;

/** Servers that hold the same data. Calls stay with one until it fails, then move to the next. */
export class ServerGroup {
  #current = 0;

  constructor(
    private readonly servers: readonly ServerAddress[],
    private readonly timeout: number,
  ) {}

  /** An answer that `read` throws on counts as a failure of that server. */
  async call<T>(call: Call, read: (answer: HttpReply) => T): Promise<T> {
    const failures: string[] = [];
    for (const server of [...this.servers.slice(this.#current), ...this.servers.slice(0, this.#current)]) {
      call.signal?.throwIfAborted();
      try {
        const result = read(await send(server, call, this.timeout + (call.hold ?? 0)));
        this.#current = this.servers.indexOf(server);
        return result;
      } catch (error) {
        failures.push(`${server.url}${call.path}: ${messageOf(error)}`);
      }
    }
    throw new Error(failures.join('; '));
  }
}

function send({ url, credentials }: ServerAddress, call: Call, timeout: number): Promise<HttpReply> {
  const query = String(encode(call.query ?? {}));
  return request({
    method: call.method,
    url: url + call.path + (query && `?${query}`),
    headers: { accept: 'application/json', ...call.headers },
    body: call.form ? encode(call.form) : call.json,
    auth: credentials,
    timeout,
    maxSize: maxAnswerBytes,
    signal: call.signal,
  });
}

function encode(fields: Fields): URLSearchParams {
  const encoded = new URLSearchParams();
  for (const [name, value] of Object.entries(fields)) {
    for (const each of [value ?? []].flat()) encoded.append(name, String(each));
  }
  return encoded;
}

/** The body is left out of the error, since a server may quote the request with its credentials. */
export function expectSuccess({ status }: HttpReply): void {
  if (status === 401 || status === 403) throw new Error(`answered ${status}; check the credentials`);
  if (status < 200 || status > 299) throw new Error(`answered ${status}`);
}

export function readJson<T>(answer: HttpReply, schema: z.ZodType<T>): T {
  expectSuccess(answer);
  const result = schema.safeParse(parseBody(answer.body));
  if (result.success) return result.data;
  const place = result.error.issues[0]?.path.join('.');
  throw new Error(`answered JSON of an unexpected shape${place ? ` at ${place}` : ''}`);
}

function parseBody(body: Buffer): unknown {
  const text = new TextDecoder().decode(body);
  if (isTooDense(text)) throw new Error(`answered ${TOO_DENSE}`);
  try {
    return JSON.parse(text);
  } catch {
    throw new Error('answered something other than JSON');
  }
}
