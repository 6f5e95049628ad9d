import { unescape } from 'node:querystring';
import type { SecureContextOptions } from 'node:tls';
import { z } from 'zod';
import { isError, reportTo, type Problem } from '../problem.js';
import type { Properties } from '../properties.js';
import { duration } from '../units.js';
import { readSslBundle } from './ssl.js';

export interface RedisAddress {
  host: string;
  port: number;
}

/** As in Spring, `sentinel` wins over `cluster`, and either over `host` and `port`. */
export interface RedisSettings extends Omit<z.output<typeof schema>, 'url'> {
  ssl: boolean;
  /** What the SSL bundle holds. */
  tls?: SecureContextOptions;
  sentinel?: z.output<typeof topologies.sentinel>;
  cluster?: z.output<typeof topologies.cluster>;
}

const defaultPort = 6379;
const defaultTimeout = 2000;

const redisUrl = z
  .url({ protocol: /^rediss?$/, error: 'expected a URL such as redis://user:password@host:6379/0' })
  .transform((text) => new URL(text));

/** Older files say 0 for none, but a request must not wait for Redis for ever. */
const timeout = duration.transform((millis) => (millis > 0 ? Math.ceil(millis) : defaultTimeout));

/** `host:port`. Spring has brackets around an IPv6 address, and ioredis has none. */
export function parseRedisAddress(node: string): RedisAddress {
  const colon = node.lastIndexOf(':');
  return { host: node.slice(0, colon).replace(/^\[|\]$/g, ''), port: Number(node.slice(colon + 1)) };
}

const nodes = z.array(
  z
    .string()
    .trim()
    .regex(/^\S+:\d{1,5}$/, 'expected host:port')
    .transform(parseRedisAddress),
);

const login = { username: z.string().optional(), password: z.string().optional() };

const schema = z.object({
  url: redisUrl.optional(),
  host: z.string().trim().default('localhost'),
  port: z.int().min(1).max(65535).default(defaultPort),
  ...login,
  database: z.int().min(0).default(0),
  clientName: z.string().trim().optional(),
  /** For each command, and for connecting unless `connectTimeout` is set. */
  timeout: timeout.default(defaultTimeout),
  connectTimeout: timeout.optional(),
});

const topologies = {
  sentinel: z.object({ master: z.string().trim().min(1), nodes, ...login }),
  cluster: z.object({ nodes, maxRedirects: z.int().min(1).optional() }),
};

/** Spring Boot 2's `spring.redis` and Boot 3's `spring.data.redis`. Nothing if they name no server. */
export function readRedisSettings(
  properties: Properties,
  problems: Problem[],
  cwd: string,
): RedisSettings | undefined {
  const redis = properties.atAny([
    properties.has('spring.redis') ? 'spring.redis' : 'spring.data.redis',
    'spring.data.redis',
  ]);
  const topology = (['sentinel', 'cluster'] as const).find(
    (name) => redis.at(`${name}.nodes`).isList || redis.text(`${name}.nodes`),
  );
  if (!topology && !['url', 'host', 'port'].some((key) => redis.text(key))) return undefined;

  const found: Problem[] = [];
  const hasSslKeys = redis.at('ssl').children().length > 0;
  const ssl = redis.bind(
    hasSslKeys ? 'ssl.enabled' : 'ssl',
    z.boolean().default(redis.has('ssl.bundle')),
    found,
  );
  const bound = redis.bind('', schema, found);
  const servers = topology && { [topology]: redis.bind<object>(topology, topologies[topology], found) };
  problems.push(...found);
  if (!bound || found.some(isError)) return undefined;

  const { url, ...written } = bound;
  const settings: RedisSettings = { ...written, ssl: ssl === true, ...(url && fromUrl(url)), ...servers };
  if (settings.ssl) settings.tls = readSslBundle(properties, redis.at('ssl.bundle'), cwd, problems);
  if (settings.cluster && settings.database !== 0) {
    const message = `${redis.name}.database has no effect: a Redis Cluster has only database 0.`;
    reportTo(problems, redis.originOf('database')).warn('ignored-key', message);
  }
  return settings;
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
