import { createHash, timingSafeEqual } from 'node:crypto';
import { isIPv6 } from 'node:net';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import type { Login } from '../../config/settings/foreign-docs.js';
import { GatewayError } from '../../proxy/gateway-error.js';

const freeGuesses = 5;
const longestWait = 60_000;
const forgottenAfter = 15 * 60_000;
const mostRemembered = 50;

const digest = (bytes: string | Buffer): Buffer => createHash('sha256').update(bytes).digest();

export const asPair = ({ username, password }: Login): string => `${username}:${password}`;

/** The `user:password` of a Basic header (RFC 7617). */
export function basicPair(authorization: string | undefined): Buffer | undefined {
  const encoded = /^Basic +([\w+/=]+)$/i.exec(authorization ?? '')?.[1];
  return encoded === undefined ? undefined : Buffer.from(encoded, 'base64');
}

export function matchLogin(pair: string | Buffer, logins: readonly Login[]): Login | undefined {
  const given = digest(pair);
  return logins.find((login) => timingSafeEqual(given, digest(asPair(login))));
}

/** Whoever has one IPv6 address has all those of its /64. */
function networkOf(address: string): string {
  if (!isIPv6(address)) return address;
  const [head = [], tail = []] = address.split('::').map((part) => part.split(':').filter(Boolean));
  const zeros = Array<string>(8 - head.length - tail.length).fill('0');
  return [...head, ...zeros, ...tail].slice(0, 4).join(':');
}

interface Guesses {
  count: number;
  nextAt: number;
  /** Digests of the latest wrong pairs. A tool that repeats an old password is not guessing. */
  known: string[];
}

/** Checks passwords, and makes an address that keeps guessing wait twice as long each time. */
export class PasswordCheck {
  readonly #guesses = new LRUCache<string, Guesses>({ max: 10_000, ttl: forgottenAfter });

  constructor(private readonly logger: Logger) {}

  /** Throws a 429 during a wait, for the right password too: any other answer would tell it from a wrong one. */
  check(pair: string | Buffer, logins: readonly Login[], address: string): Login | undefined {
    const network = networkOf(address);
    const { count = 0, nextAt = 0, known = [] } = this.#guesses.get(network) ?? {};
    const seconds = Math.ceil((nextAt - Date.now()) / 1000);
    if (seconds > 0) {
      const headers = { 'Retry-After': String(seconds) };
      throw new GatewayError(429, `Too many wrong passwords. Try again in ${seconds} s`, { headers });
    }

    const login = matchLogin(pair, logins);
    const guess = digest(pair).toString('base64');
    if (login || known.includes(guess)) return login;
    const wait = count + 1 < freeGuesses ? 0 : Math.min(1000 * 2 ** (count + 1 - freeGuesses), longestWait);
    this.#guesses.set(network, {
      count: count + 1,
      nextAt: Date.now() + wait,
      known: [guess, ...known].slice(0, mostRemembered),
    });
    if (count + 1 === freeGuesses) {
      this.logger.warn(
        { address },
        `${freeGuesses} wrong passwords for the documentation. Further tries must wait`,
      );
    }
    return undefined;
  }
}
