import { unescape } from 'node:querystring';
import { z } from 'zod';
import { isError, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { duration } from '../units.js';

export interface RedisSettings {
  host: string;
  port: number;
  username?: string;
  password?: string;
  database: number;
  ssl: boolean;
  /** For connecting and for each command, in milliseconds. */
  timeout: number;
}

const defaultPort = 6379;
const defaultTimeout = 2000;

const redisUrl = z
  .url({ protocol: /^rediss?$/, error: 'expected a URL such as redis://user:password@host:6379/0' })
  .transform((text) => new URL(text));

const schema = z.object({
  url: redisUrl.optional(),
  host: z.string().trim().default('localhost'),
  port: z.int().min(1).max(65535).default(defaultPort),
  username: z.string().optional(),
  password: z.string().optional(),
  database: z.int().min(0).default(0),
  /** Older files say 0 for none, but a request must not wait for Redis for ever. */
  timeout: duration
    .transform((millis) => (millis > 0 ? Math.ceil(millis) : defaultTimeout))
    .default(defaultTimeout),
});

/** Spring Boot 2's `spring.redis` and Boot 3's `spring.data.redis`. Nothing if they name no server. */
export function readRedisSettings(properties: Properties, problems: Problem[]): RedisSettings | undefined {
  const redis = properties.atAny([
    properties.has('spring.redis') ? 'spring.redis' : 'spring.data.redis',
    'spring.data.redis',
  ]);
  const topology = ['sentinel.nodes', 'cluster.nodes'].find((key) => redis.has(key));
  if (topology) {
    const message = `${redis.name}.${topology}: Gatefold connects to a single Redis server. Set ${redis.name}.host to it, and remove this key.`;
    problems.push({ severity: 'error', code: 'unsupported-redis', message, ...redis.originOf(topology) });
    return undefined;
  }
  if (!['url', 'host', 'port'].some((key) => redis.text(key))) return undefined;

  const found: Problem[] = [];
  const hasSslKeys = redis.at('ssl').children().length > 0;
  const ssl = redis.bind(
    hasSslKeys ? 'ssl.enabled' : 'ssl',
    z.boolean().default(redis.has('ssl.bundle')),
    found,
  );
  const bound = redis.bind('', schema, found);
  problems.push(...found);
  if (!bound || found.some(isError)) return undefined;
  const { url, ...settings } = bound;
  return { ...settings, ssl: ssl === true, ...(url && fromUrl(url)) };
}

function fromUrl(url: URL): Partial<RedisSettings> {
  const [first, second] = [url.username, url.password].map((part) => unescape(part));
  return {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port || defaultPort),
    // As in Spring, a single word before the @ is the password.
    ...(second ? { username: first || undefined, password: second } : first && { password: first }),
    ...(/^\/\d+$/.test(url.pathname) && { database: Number(url.pathname.slice(1)) }),
    ...(url.protocol === 'rediss:' && { ssl: true }),
  };
}
