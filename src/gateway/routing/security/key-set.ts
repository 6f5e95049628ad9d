import { setTimeout as pause } from 'node:timers/promises';
import { createLocalJWKSet, type JSONWebKeySet, type JWTVerifyGetKey } from 'jose';
import type { Logger } from 'pino';
import { messageOf } from '../../../core/errors.js';
import { request } from '../../../net/client.js';
import { describeOtherIssuer } from './issuer.js';

const timeout = 5000;
/** A key that the provider has withdrawn is trusted for about this long, as in Spring. */
const maxAge = 300_000;
/** Anyone can send tokens with made-up key ids, and each must not become a call to the provider. */
const shortestInterval = 1000;
const retryInterval = 10_000;

const after = (millis: number) => ({ wall: Date.now() + millis, steady: performance.now() + millis });

async function getJson(url: string): Promise<unknown> {
  const { status, body } = await request({ url, timeout, maxSize: 1024 ** 2, readsOnlySuccess: true });
  if (status === 200) return JSON.parse(new TextDecoder().decode(body));
  if (status >= 400 && status < 500) return undefined;
  throw new Error(`${url} answered ${status}`);
}

/** OpenID Connect Discovery, then RFC 8414, in Spring's order. */
async function discoverKeySet(issuer: string): Promise<string> {
  const { origin, pathname } = new URL(issuer);
  const path = pathname.replace(/\/$/, '');
  const places = new Set([
    `${origin}${path}/.well-known/openid-configuration`,
    `${origin}/.well-known/openid-configuration${path}`,
    `${origin}/.well-known/oauth-authorization-server${path}`,
  ]);
  for (const place of places) {
    const metadata = (await getJson(place)) as { issuer?: string; jwks_uri?: string } | undefined;
    if (!metadata?.jwks_uri) continue;
    if (metadata.issuer === issuer) return metadata.jwks_uri;
    throw new Error(
      `${describeOtherIssuer(issuer, String(metadata.issuer))}, and jwk-set-uri if its address differs`,
    );
  }
  throw new Error(`no jwks_uri was found at ${[...places].join(' or ')}`);
}

/** A provider's public keys. Unlike jose's remote set, it keeps the last ones for as long as the provider is down. */
export class KeySet {
  /** Another function whenever the keys have changed. Nothing before the first fetch succeeds. */
  keys: JWTVerifyGetKey | undefined;
  #json = '';
  #fetching: Promise<void> | undefined;
  #fetchedAt = -Infinity;
  /** By both clocks: the wall clock may be set back, and the steady one stops while a machine sleeps. */
  #staleAt = { wall: Infinity, steady: Infinity };
  #fault: string | undefined;

  constructor(
    private readonly source: { jwkSetUri: string } | { issuer: string },
    private readonly logger: Logger,
  ) {}

  /** Rejects if the provider cannot be read. */
  refresh(): Promise<void> {
    return (this.#fetching ??= this.#fetch().finally(() => (this.#fetching = undefined)));
  }

  /** Holds up no request. */
  refreshIfStale(): void {
    const isStale = Date.now() > this.#staleAt.wall || performance.now() > this.#staleAt.steady;
    if (isStale && !this.#fetching) this.refresh().catch(() => {});
  }

  async #fetch(): Promise<void> {
    await pause(Math.max(0, this.#fetchedAt + shortestInterval - performance.now()));
    this.#fetchedAt = performance.now();
    try {
      const url = 'issuer' in this.source ? await discoverKeySet(this.source.issuer) : this.source.jwkSetUri;
      const set = (await getJson(url)) as JSONWebKeySet | undefined;
      if (!Array.isArray(set?.keys)) throw new Error(`${url} has no JWK set`);
      const json = JSON.stringify(set.keys);
      if (json !== this.#json) this.keys = createLocalJWKSet(set);
      if (this.#fault) this.logger.info("The token provider's keys can be read again");
      [this.#json, this.#fault, this.#staleAt] = [json, undefined, after(maxAge)];
    } catch (error) {
      const fault = messageOf(error);
      const effect = this.keys
        ? 'Only the keys already known are accepted'
        : 'None of its tokens is accepted';
      if (fault !== this.#fault)
        this.logger.error(`The token provider's keys cannot be read: ${fault}. ${effect}`);
      [this.#fault, this.#staleAt] = [fault, after(retryInterval)];
      throw error;
    }
  }
}
