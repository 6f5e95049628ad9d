import { once } from 'node:events';
import type { Cluster, Redis } from 'ioredis';
import type { Logger } from 'pino';
import type { Health } from '../config/health.js';
import type { RedisSettings } from '../config/settings/redis.js';
import { messageOf } from '../core/errors.js';
import { createRedisClient } from './redis-client.js';

const HEARTBEAT_MILLIS = 1_000;
/** Nothing ever sets it, so deleting it is a write that changes nothing. */
const UNUSED_KEY = 'gatefold:heartbeat';

const isCluster = (client: Redis | Cluster): client is Cluster => client.isCluster;

/**
 * The one connection that the store, rate limits and the token filter share.
 *
 * A connection can stay open and be of no use: to a master that a failover has made a replica, or
 * to a machine that has gone. So a heartbeat decides on health, and on connecting anew.
 */
export class RedisConnection {
  #opening: Promise<Redis | Cluster> | undefined;
  #health: Health | undefined;
  #heartbeat: NodeJS.Timeout | undefined;
  #isClosed = false;
  /** Set once a write is refused. A team whose gateway only reads may well point it at a replica. */
  #needsMaster = false;

  constructor(
    private readonly settings: RedisSettings | undefined,
    private readonly logger: Logger,
  ) {}

  /**
   * Connects on first use and reconnects by itself. While Redis is down, commands fail at once.
   * For a cluster it gives ioredis's `Cluster`, which has the same commands.
   */
  client(): Promise<Redis> {
    if (this.#isClosed) return Promise.reject(new Error('the Redis connection is closed'));
    return (this.#opening ??= this.#open()) as Promise<Redis>;
  }

  /** Nothing until the connection is first used. */
  health(): Health | undefined {
    return this.#health;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    const client = await this.#opening?.catch(() => undefined);
    clearTimeout(this.#heartbeat);
    client?.disconnect();
  }

  async #open(): Promise<Redis | Cluster> {
    const { settings } = this;
    if (!settings) throw new Error('Redis is not configured; set spring.data.redis.host');
    const client = await createRedisClient(settings, (error) => {
      if (!error.message.includes('READONLY')) return;
      this.#needsMaster = true;
      this.#reportDown(new Error('the server is a read-only replica'));
    });
    client.on('error', (error) => this.#reportDown(error));
    client.on(
      'close',
      () => this.#health?.status === 'UP' && this.#reportDown(new Error('the connection was closed')),
    );
    client.on('ready', () => this.#needsMaster || this.#reportUp());
    const signal = AbortSignal.timeout(settings.connectTimeout ?? settings.timeout);
    await once(client, 'ready', { signal }).catch((error) =>
      this.#reportDown(signal.aborted ? new Error('it does not answer') : error),
    );
    this.#scheduleHeartbeat(client);
    return client;
  }

  #scheduleHeartbeat(client: Redis | Cluster): void {
    if (this.#isClosed) return;
    const beat = (): void => void this.#beat(client).finally(() => this.#scheduleHeartbeat(client));
    this.#heartbeat = setTimeout(beat, HEARTBEAT_MILLIS).unref();
  }

  async #beat(client: Redis | Cluster): Promise<void> {
    if (client.status !== 'ready') return;
    try {
      if (isCluster(client)) await checkCluster(client);
      else await (this.#needsMaster ? client.del(UNUSED_KEY) : client.ping());
      this.#reportUp();
    } catch (error) {
      // An account that may not run the heartbeat's command has still been answered.
      if (messageOf(error).startsWith('NOPERM')) return this.#reportUp();
      if (this.#health?.status !== 'DOWN') this.#reportDown(error);
      if (this.#isClosed || client.status !== 'ready') return;
      if (isCluster(client)) client.refreshSlotsCache();
      else client.disconnect(true);
    }
  }

  #reportUp(): void {
    if (this.#health?.status === 'DOWN') this.logger.info('Redis is reachable again');
    this.#health = { status: 'UP' };
  }

  #reportDown(error: unknown): void {
    if (this.#isClosed) return;
    // A cluster says only that every node failed.
    const cause = (error as { lastNodeError?: Error }).lastNodeError ?? error;
    // Only the message is logged: the error of a refused AUTH carries the password.
    if (this.#health?.status !== 'DOWN') this.logger.error(`Redis cannot be used: ${messageOf(cause)}`);
    const { code } = cause as NodeJS.ErrnoException;
    this.#health = { status: 'DOWN', details: { error: code ?? messageOf(cause) } };
  }
}

/** Asks every node that serves slots, by the client's own map of them. A silent one's connection is dropped. */
async function checkCluster(cluster: Cluster): Promise<void> {
  const masters = new Map(
    cluster.nodes('master').map((node) => [`${node.options.host}:${node.options.port}`, node]),
  );
  const serving = new Set(cluster.slots.map((nodes) => nodes[0]));
  serving.delete(undefined);
  await Promise.all(
    [...serving].map(async (address) => {
      const node = masters.get(address!);
      if (!node) throw new Error('a master of the cluster is not reachable');
      const info = await node.cluster('INFO').catch((error: Error) => {
        if (error.name !== 'ReplyError') node.disconnect();
        throw error;
      });
      if (!info.includes('cluster_state:ok')) throw new Error('the cluster is down');
    }),
  );
}

export const createRedisConnection = (settings: RedisSettings | undefined, logger: Logger): RedisConnection =>
  new RedisConnection(settings, logger);
