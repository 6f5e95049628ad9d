import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import type { Cluster, Redis, RedisOptions } from 'ioredis';
import { parseRedisAddress, type RedisAddress, type RedisSettings } from '../config/settings/redis.js';

const LONGEST_RECONNECT_PAUSE_MILLIS = 1_000;

const reconnectPause = (attempt: number): number => Math.min(attempt * 100, LONGEST_RECONNECT_PAUSE_MILLIS);

/** Node sends the server's name (SNI) only when told to, and managed Redis services route by it. */
const serverName = (host: string): ConnectionOptions => (isIP(host) ? {} : { servername: host });

/**
 * Starts to connect to a single server, to the master that Sentinel names, or to a cluster. While
 * there is no connection, commands fail at once. `onError` sees each error that a server answers.
 */
export async function createRedisClient(
  settings: RedisSettings,
  onError: (error: Error) => void,
): Promise<Redis | Cluster> {
  const { Redis, Cluster } = await import('ioredis');
  const { sentinel, cluster, timeout } = settings;
  const tls = settings.ssl ? (settings.tls ?? {}) : undefined;
  const withTls = (node: RedisAddress) => ({ ...node, tls: tls && { ...tls, ...serverName(node.host) } });
  const common = {
    username: settings.username,
    password: settings.password,
    connectionName: settings.clientName,
    connectTimeout: settings.connectTimeout ?? timeout,
    commandTimeout: timeout,
    // A server that has gone silent never closes its side.
    disconnectTimeout: 100,
  };

  if (cluster) {
    return new Cluster(cluster.nodes.map(withTls), {
      redisOptions: common,
      natMap: (node) => withTls(parseRedisAddress(node)),
      // A certificate names the host, so the host must not be replaced by its address.
      dnsLookup: (host, done) => done(null, host),
      enableOfflineQueue: false,
      clusterRetryStrategy: reconnectPause,
      slotsRefreshTimeout: timeout,
      ...(cluster.maxRedirects !== undefined && { maxRedirections: cluster.maxRedirects }),
    });
  }

  const options: RedisOptions = {
    ...common,
    db: settings.database,
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    retryStrategy: reconnectPause,
    reconnectOnError: (error) => (onError(error), false),
  };
  if (!sentinel) return new Redis({ ...options, ...withTls({ host: settings.host, port: settings.port }) });
  return new Redis({
    ...options,
    name: sentinel.master,
    sentinels: sentinel.nodes.map((node) => ({ ...node })),
    sentinelUsername: sentinel.username,
    sentinelPassword: sentinel.password,
    sentinelCommandTimeout: timeout,
    sentinelRetryStrategy: reconnectPause,
    ...(tls && {
      tls,
      sentinelTLS: tls,
      enableTLSForSentinelMode: true,
      natMap: (node: string) => ({ ...parseRedisAddress(node), ...serverName(parseRedisAddress(node).host) }),
    }),
  });
}
