import { z } from 'zod';
import { messageOf } from '../../core/errors.js';
import type { HttpReply } from '../../net/client.js';
import type { NacosConnection } from '../settings/discovery/nacos.js';
import { readJson, ServerGroup, type Call } from './server-group.js';

export type NacosApi = 'v1' | 'v3';

/** One operation in one version of the HTTP API. */
export interface NacosCall<T> extends Call {
  read: (answer: HttpReply) => T;
  /** Tells a 404 that is the operation's own answer from one that means "no such operation". */
  owns?: (answer: HttpReply) => boolean;
}

/** The server is up, but does not let this client make the call. */
export class NacosDenial extends Error {}

type Outcome<T> = { value: T } | 'denied' | 'unknown-operation';

const loginPaths = ['/v1/auth/login', '/v1/auth/users/login', '/v3/auth/user/login'];
const loginSchema = z.object({ accessToken: z.string(), tokenTtl: z.number().default(18_000) });
const envelopeSchema = z.object({ code: z.number() });

const isAbsent = ({ status }: HttpReply) => status === 404 || status === 410 || status === 501;
const isDenied = ({ status }: HttpReply) => status === 401 || status === 403;

/** Logs in, and speaks the v1 API where the server still has it and v3 where it does not. */
export class NacosClient {
  api: NacosApi = 'v1';
  readonly #servers: ServerGroup;
  #token: Promise<string | undefined> | undefined;
  #renewAt = 0;
  #loginFailure: string | undefined;

  constructor(
    private readonly connection: NacosConnection,
    timeout: number,
  ) {
    this.#servers = new ServerGroup(connection.servers, timeout);
  }

  /** The other version is tried whenever the last one is missing, so an upgrade in place is followed. */
  async call<T>(versions: Partial<Record<NacosApi, NacosCall<T>>>): Promise<T> {
    for (const api of this.api === 'v1' ? (['v1', 'v3'] as const) : (['v3', 'v1'] as const)) {
      const call = versions[api];
      if (!call) continue;
      const outcome = await this.#sendLoggedIn(call);
      if (outcome === 'unknown-operation') continue;
      this.api = api;
      if (outcome !== 'denied') return outcome.value;
      throw new NacosDenial(`${this.#urls()} denied ${call.path}; ${this.#adviceOnDenial()}`);
    }
    throw new Error(`${this.#urls()} does not answer as Nacos does; check the address`);
  }

  async #sendLoggedIn<T>(call: NacosCall<T>): Promise<Outcome<T>> {
    const token = this.#currentToken(call.signal);
    const outcome = await this.#send(call, await token);
    if (outcome !== 'denied' || !this.connection.login) return outcome;
    // The server may have restarted with another key. Calls that fail together share one new login.
    if (this.#token === token) this.#token = undefined;
    return this.#send(call, await this.#currentToken(call.signal));
  }

  #send<T>(call: NacosCall<T>, accessToken: string | undefined): Promise<Outcome<T>> {
    return this.#servers.call({ ...call, query: { ...call.query, accessToken } }, (answer) => {
      if (isDenied(answer)) return 'denied';
      return isAbsent(answer) && !call.owns?.(answer) ? 'unknown-operation' : { value: call.read(answer) };
    });
  }

  #currentToken(signal: AbortSignal | undefined): Promise<string | undefined> {
    if (!this.#token || performance.now() >= this.#renewAt) {
      this.#renewAt = Infinity;
      this.#loginFailure = undefined;
      // Many configs carry a username for a server that has no users and asks for none.
      this.#token = this.#logIn(signal).catch((error: unknown) => {
        this.#loginFailure = messageOf(error);
        return undefined;
      });
    }
    return this.#token;
  }

  async #logIn(signal: AbortSignal | undefined): Promise<string | undefined> {
    if (!this.connection.login) return undefined;
    for (const path of loginPaths) {
      const call = { method: 'POST', path, form: { ...this.connection.login }, signal } as const;
      const login = await this.#servers.call(
        call,
        (answer) => !isAbsent(answer) && readJson(answer, loginSchema),
      );
      if (!login) continue;
      this.#renewAt = performance.now() + login.tokenTtl * 1000 * 0.9;
      return login.accessToken;
    }
    throw new Error('the server has no login call');
  }

  #adviceOnDenial(): string {
    // A wrong password gets 403, 500 or a broken status line, depending on the version.
    if (this.#loginFailure) return `check the credentials, as the login failed (${this.#loginFailure})`;
    return this.connection.login ? "check the user's permissions" : 'set a username and password';
  }

  #urls(): string {
    return this.connection.servers.map(({ url }) => url).join(', ');
  }
}

/** The code in the envelope of a v3 answer. 0 is success. */
export const codeOf = (answer: HttpReply): number => readJson(answer, envelopeSchema).code;

/** The data in the envelope of a v3 answer. */
export function readData<T>(answer: HttpReply, data: z.ZodType<T>): T {
  const code = codeOf(answer);
  if (code !== 0) throw new Error(`answered with code ${code}`);
  return readJson(answer, z.object({ data })).data;
}
