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

/** Makes an address that keeps guessing wait twice as long each time. */
export class GuessLimit {
  readonly #guesses = new LRUCache<string, Guesses>({ max: 10_000, ttl: forgottenAfter });

  /** `subject` is what is being guessed, in the plural. */
  constructor(
    private readonly subject: string,
    private readonly logger: Logger,
  ) {}

  /** Throws a 429 during a wait, for a right guess too: any other answer would tell it from a wrong one. */
  requireTurn(address: string): void {
    const seconds = Math.ceil(((this.#guesses.get(networkOf(address))?.nextAt ?? 0) - Date.now()) / 1000);
    if (seconds <= 0) return;
    const headers = { 'Retry-After': String(seconds) };
    throw new GatewayError(429, `Too many wrong ${this.subject}. Try again in ${seconds} s`, { headers });
  }

  noteWrong(address: string, guess: string | Buffer): void {
    const network = networkOf(address);
    const { count: before = 0, known = [] } = this.#guesses.get(network) ?? {};
    const hash = digest(guess).toString('base64');
    if (known.includes(hash)) return;
    const count = before + 1;
    const wait = count < freeGuesses ? 0 : Math.min(1000 * 2 ** (count - freeGuesses), longestWait);
    this.#guesses.set(network, {
      count,
      nextAt: Date.now() + wait,
      known: [hash, ...known].slice(0, mostRemembered),
    });
    if (count === freeGuesses)
      this.logger.warn(
        { address },
        `${count} wrong ${this.subject} for the documentation. Further tries must wait`,
      );
  }
}
