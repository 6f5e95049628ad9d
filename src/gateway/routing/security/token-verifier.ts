import { createPublicKey, createSecretKey, type KeyObject } from 'node:crypto';
import {
  decodeProtectedHeader,
  errors,
  jwtVerify,
  type JWTVerifyGetKey,
  type JWTVerifyOptions,
  type JWTVerifyResult,
} from 'jose';
import { isSafeNumber, parse } from 'lossless-json';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import type { JwtSettings } from '../../../config/settings/security.js';
import { GatewayError } from '../../proxy/gateway-error.js';
import { callerFrom, type Caller } from './caller.js';
import type { Claims } from './claims.js';
import { differByFinalSlash } from './issuer.js';
import { KeySet } from './key-set.js';
import { invalidToken } from './refusals.js';

/** Spring's allowance for clocks that differ. */
const clockSkewSeconds = 60;
/** The total length of the tokens that are remembered: about 10,000 usual ones. */
const rememberedCharacters = 10_000_000;
/** Keeps out a provider's other signed objects, such as `logout+jwt`. */
const accessTokenType = /^(application\/)?(at\+)?jwt$/i;

interface Verified {
  caller: Caller;
  validUntil: number;
  /** The provider's keys at the time. Once they change, the token is checked again. */
  keys: JWTVerifyGetKey | undefined;
}

/** `JSON.parse` would round a Java `long`, and so turn one user's id into another's. */
function exactClaims(token: string, claims: Claims): Claims {
  const json = Buffer.from(token.split('.')[1]!, 'base64url').toString();
  if (!/\d{16}/.test(json)) return claims;
  return parse(json, null, (number) => (isSafeNumber(number) ? Number(number) : number)) as Claims;
}

function reasonOf(error: unknown, token: string, { issuer }: JwtSettings): string {
  if (error instanceof errors.JWTExpired) return 'The token has expired';
  if (error instanceof errors.JWTClaimValidationFailed) {
    return error.claim === 'iss' && differByFinalSlash(error.payload.iss, issuer)
      ? 'The iss claim differs from issuer-uri by its final slash'
      : `The ${error.claim} claim is not valid`;
  }
  if (error instanceof errors.JOSEAlgNotAllowed) {
    const name = /^(HS|RS|PS|ES)\d{3}$/.exec(decodeProtectedHeader(token).alg ?? '')?.[0];
    return `The token's algorithm${name ? `, ${name},` : ''} is not accepted`;
  }
  // jose has no error class for this.
  if (error instanceof TypeError && error.message.includes('modulusLength'))
    return "The issuer's RSA key is shorter than 2048 bits, and must be replaced";
  if (isKeyFault(error)) return "The token's signature is not valid";
  return token.includes('.') ? 'The token is malformed' : 'The token is no JWT';
}

const isKeyFault = (error: unknown): boolean =>
  error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWSSignatureVerificationFailed;

/** Checks tokens, and remembers the valid ones, because a signature takes far longer to check than a request to route. */
export class TokenVerifier {
  readonly #verified = new LRUCache<string, Verified>({
    maxSize: rememberedCharacters,
    sizeCalculation: (_, token) => token.length,
  });
  readonly #options: JWTVerifyOptions;
  readonly #secret: KeyObject | undefined;
  readonly #publicKey: KeyObject | undefined;
  readonly #keySet: KeySet | undefined;

  constructor(
    private readonly settings: JwtSettings,
    logger: Logger,
  ) {
    const { issuer, audiences, algorithms, secret, keys } = settings;
    const audience = audiences.length > 0 ? audiences : undefined;
    this.#options = { issuer, audience, algorithms, clockTolerance: clockSkewSeconds };
    if (secret) this.#secret = createSecretKey(secret, 'base64');
    if (keys && 'pem' in keys) this.#publicKey = createPublicKey(keys.pem);
    else if (keys) this.#keySet = new KeySet(keys, logger);
  }

  /** The caller, if this very token has been verified and is still valid. */
  remembered(token: string): Caller | undefined {
    this.#keySet?.refreshIfStale();
    const known = this.#verified.get(token);
    return known && Date.now() < known.validUntil && known.keys === this.#keySet?.keys
      ? known.caller
      : undefined;
  }

  /** Rejects with a 401, or with a 503 if the provider would have to be asked and is down. */
  async verify(token: string): Promise<Caller> {
    try {
      const { payload, protectedHeader, keys } = await this.#verifyWithItsKey(token);
      if (!accessTokenType.test(protectedHeader.typ ?? 'JWT'))
        throw invalidToken('The token is no access token');
      // RFC 7800: such a token is valid only with a proof of its key, by DPoP or a client certificate.
      if (payload.cnf !== undefined && payload.cnf !== null)
        throw invalidToken('The token is bound to a key by its cnf claim, so it is no bearer token');
      const caller = callerFrom(token, exactClaims(token, payload), this.settings);
      this.#verified.set(token, {
        caller,
        keys,
        validUntil: ((payload.exp ?? Infinity) + clockSkewSeconds) * 1000,
      });
      return caller;
    } catch (error) {
      throw error instanceof GatewayError ? error : invalidToken(reasonOf(error, token, this.settings));
    }
  }

  async #verifyWithItsKey(token: string): Promise<JWTVerifyResult & Pick<Verified, 'keys'>> {
    const { alg = '', kid } = decodeProtectedHeader(token);
    if (!this.settings.algorithms.includes(alg)) throw new errors.JOSEAlgNotAllowed();
    // A public key is never taken for a shared secret.
    const fixedKey = alg.startsWith('HS') ? this.#secret : this.#publicKey;
    if (fixedKey) return { ...(await jwtVerify(token, fixedKey, this.#options)), keys: this.#keySet?.keys };

    try {
      return await this.#verifyWithKeySet(token);
    } catch (error) {
      // Without a key id, a new key shows only as a wrong signature.
      const mayBeNewKey = kid === undefined ? isKeyFault(error) : error instanceof errors.JWKSNoMatchingKey;
      if (!mayBeNewKey) throw error;
    }
    await this.#keySet!.refresh().catch((cause) => {
      throw new GatewayError(503, 'Tokens cannot be checked at the moment', { cause });
    });
    return this.#verifyWithKeySet(token);
  }

  async #verifyWithKeySet(token: string): Promise<JWTVerifyResult & Pick<Verified, 'keys'>> {
    const { keys } = this.#keySet!;
    if (!keys) throw new errors.JWKSNoMatchingKey();
    try {
      return { ...(await jwtVerify(token, keys, this.#options)), keys };
    } catch (error) {
      if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
      for await (const key of error) {
        try {
          return { ...(await jwtVerify(token, key, this.#options)), keys };
        } catch (failure) {
          if (!isKeyFault(failure)) throw failure;
        }
      }
      throw new errors.JWSSignatureVerificationFailed();
    }
  }
}
