import { createHash, timingSafeEqual } from 'node:crypto';
import { isIPv6 } from 'node:net';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import type { Login } from '../../config/settings/foreign-docs.js';
import { GatewayError } from '../../gateway/proxy/gateway-error.js';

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

export const namesLogin = (pair: Buffer, logins: readonly Login[]): boolean =>
  logins.some(({ username }) => pair.toString().startsWith(`${username}:`));

/** Whoever has one IPv6 address has all those of its /64. */
function networkOf(address: string): string {
  if (!isIPv6(address)) return address;
  const [head = [], tail = []] = address.split('::').map((part) => part.split(':').filter(Boolean));
  const zeros = Array<string>(8 - head.length - tail.length).fill('0');
  return [...head, ...zeros, ...tail].slice(0, 4).join(':');
}

interface Guesses {
  count: number;
  /** By `performance.now()`, so that setting the clock changes no wait. */
  nextAt: number;
  /** Digests of the latest wrong pairs. A tool that repeats an old password is not guessing. */
  known: string[];
}

/** Makes an address that keeps guessing wait twice as long each time. */
export class GuessLimit {
  readonly #guesses = new LRUCache<string, Guesses>({ max: 10_000, ttl: forgottenAfter });

  constructor(private readonly logger: Logger) {}

  secondsToWait(address: string): number {
    const nextAt = this.#guesses.get(networkOf(address))?.nextAt ?? 0;
    return Math.max(0, Math.ceil((nextAt - performance.now()) / 1000));
  }

  isKnownWrong(address: string, guess: string | Buffer): boolean {
    return this.#guesses.get(networkOf(address))?.known.includes(digest(guess).toString('base64')) === true;
  }

  /** Throws a 429 during a wait, for a right guess too: any other answer would tell it from a wrong one. */
  requireTurn(address: string): void {
    const seconds = this.secondsToWait(address);
    if (seconds === 0) return;
    const headers = { 'Retry-After': String(seconds) };
    throw new GatewayError(429, `Too many wrong passwords. Try again in ${seconds} s`, { headers });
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
      nextAt: performance.now() + wait,
      known: [hash, ...known].slice(0, mostRemembered),
    });
    if (count === freeGuesses)
      this.logger.warn(
        { address },
        `${count} wrong passwords for the documentation. Further tries must wait`,
      );
  }
}
