import type { Redis } from 'ioredis';
import { PathPattern } from '../../config/patterns/path-pattern.js';
import { reportTo, type Problem } from '../../config/problem.js';
import type { Settings } from '../../config/settings.js';
import type { TokenSettings } from '../../config/settings/access.js';
import { messageOf } from '../../core/errors.js';
import { isOddlySpelled } from '../../core/paths.js';
import type { Exchange } from '../proxy/exchange.js';
import { GatewayError } from '../proxy/gateway-error.js';
import type { GlobalFilter } from './filter.js';
import { headerRemover } from './header-spellings.js';

interface TokenFilterParts {
  settings: Settings;
  redis: () => Promise<Redis>;
  problems: Problem[];
}

/** Lets a request through only if Redis maps its token to a user, and tells the service who that is. */
export function tokenFilter({ settings, redis, problems }: TokenFilterParts): GlobalFilter | undefined {
  const { token: options } = settings;
  if (!options) return undefined;
  const openPaths = options.openPaths.flatMap((path) =>
    compile(settings.server.basePath, path, options, problems),
  );
  const isOpen = ({ originalPath }: Exchange): boolean =>
    !isOddlySpelled(originalPath) && openPaths.some((pattern) => pattern.match(originalPath));
  const removeUserHeader = headerRemover([options.userHeader]);

  return {
    name: 'TokenFilter',
    // Ahead of plugins' global filters, which may want to know the user.
    order: -100,
    request: ({ headers }) => removeUserHeader(headers),
    async around(exchange, next) {
      if (isOpen(exchange)) return next(exchange);
      const token = findToken(exchange, options);
      if (!token) throw new GatewayError(401, 'This request needs a token');
      const user = await findUser(redis, token, options);
      if (!user) throw new GatewayError(401, 'The token is unknown or has expired');
      exchange.user = user;
      exchange.headers.set(options.userHeader, Buffer.from(user).toString('latin1'));
      return next(exchange);
    },
  };
}

function compile(
  basePath: string,
  path: string,
  { origin }: TokenSettings,
  problems: Problem[],
): PathPattern[] {
  try {
    if (!path.startsWith('/')) throw new Error(`the pattern ${path} must start with /`);
    return [new PathPattern(basePath + path)];
  } catch (error) {
    const message = `gatefold.token.open-paths: ${messageOf(error)}.`;
    reportTo(problems, origin).error('invalid-value', message);
    return [];
  }
}

function findToken(exchange: Exchange, { header, query, cookie }: TokenSettings): string | undefined {
  return (
    (header && exchange.headers.get(header)?.replace(/^Bearer +/i, '')) ||
    (query && exchange.queryValues(query)[0]) ||
    (cookie && exchange.cookies(cookie)[0])
  );
}

async function findUser(
  connect: () => Promise<Redis>,
  token: string,
  { keyPrefix, lifetime }: TokenSettings,
): Promise<string | undefined> {
  const key = keyPrefix + token;
  try {
    const redis = await connect();
    const [value] = await Promise.all([
      redis.get(key),
      lifetime > 0 && redis.pexpire(key, Math.ceil(lifetime)),
    ]);
    return value === null ? undefined : userIn(value);
  } catch (error) {
    // The client's errors carry the command, and with it the token.
    throw new GatewayError(503, 'Tokens cannot be checked at the moment', {
      cause: new Error(messageOf(error)),
    });
  }
}

/** A RedisTemplate with a JSON serializer writes text in quotes. */
function userIn(value: string): string {
  if (/\p{Cc}/u.test(value))
    throw new Error('the user id in Redis is not text; write it with a StringRedisTemplate');
  return value.replace(/^"([^"\\]*)"$/, '$1');
}
