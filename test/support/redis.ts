import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { onCleanup, tempFolder } from './cleanup.js';
import { freePort } from './http.js';
import { findProgram } from './programs.js';
import { until } from './until.js';

/** `config` is the text of a configuration file, which a Sentinel needs. */
async function launch({
  config,
  args: extraArgs,
  portFlag = '--port',
  readyLine = 'Ready to accept connections',
}) {
  const port = await freePort();
  const folder = tempFolder({ 'redis.conf': config ?? '' });
  const args = [join(folder, 'redis.conf'), '--bind', '127.0.0.1', portFlag, `${port}`, '--dir', folder];
  let child;

  async function start() {
    let output = '';
    child = spawn(findProgram('redis'), [...args, ...extraArgs]);
    child.stdout.on('data', (text) => (output += text));
    await until(() => output.includes(readyLine));
  }

  async function stop(signal = 'SIGTERM') {
    if (child.exitCode === null && child.signalCode === null && child.kill(signal)) await once(child, 'exit');
  }

  onCleanup(() => stop('SIGKILL'));
  await start();
  const client = new Redis(port, '127.0.0.1', { lazyConnect: true }).on('error', () => {});
  onCleanup(() => client.disconnect());
  const properties = { 'spring.data.redis.host': '127.0.0.1', 'spring.data.redis.port': port };
  /** Leaves its connections open and unanswered, as a machine that has gone does. */
  const freeze = () => child.kill('SIGSTOP');
  return { port, address: `127.0.0.1:${port}`, client, properties, start, stop, freeze };
}

/** A real Redis on a free loopback port. It keeps its data across `stop()` and `start()`. */
export const startRedis = (...extraArgs) => launch({ args: ['--appendonly', 'yes', ...extraArgs] });

/** One that speaks only TLS. */
export const startTlsRedis = (...extraArgs) =>
  launch({ portFlag: '--tls-port', args: ['--port', '0', ...extraArgs] });

const quickReplication = ['--repl-diskless-sync-delay', '0'];

/** A master and a replica that has caught up with it. */
export async function startReplicatedRedis() {
  const master = await launch({ args: quickReplication });
  const replica = await launch({ args: ['--replicaof', '127.0.0.1', `${master.port}`, ...quickReplication] });
  await until(async () => (await replica.client.info('replication')).includes('master_link_status:up'));
  return { master, replica };
}

/** A Sentinel that watches `master` under the name `main`, and has found its replica. */
export async function startSentinel(master, password) {
  const config = [
    `requirepass ${password}`,
    `sentinel monitor main 127.0.0.1 ${master.port} 1`,
    'sentinel down-after-milliseconds main 1000',
    'sentinel failover-timeout main 2000',
  ].join('\n');
  return launch({ config, args: ['--sentinel'], readyLine: '+slave' });
}

/** Three masters, and a replica of the first. */
export async function startRedisCluster() {
  const nodes = [];
  for (let count = 0; count < 4; count++) {
    const busPort = `${await freePort()}`;
    const args = ['--cluster-enabled', 'yes', '--cluster-port', busPort, '--cluster-node-timeout', '1000'];
    const lenient = ['--cluster-replica-validity-factor', '0', ...quickReplication];
    nodes.push({ ...(await launch({ args: [...args, ...lenient] })), busPort });
  }
  const [first, , , replica] = nodes;
  for (const [index, { client, port, busPort }] of nodes.entries()) {
    if (index < 3) await client.cluster('ADDSLOTSRANGE', index * 5462, Math.min(index * 5462 + 5461, 16_383));
    for (const other of nodes.slice(0, index)) await other.client.cluster('MEET', '127.0.0.1', port, busPort);
  }
  await until(async () => replica.client.cluster('REPLICATE', await first.client.cluster('MYID')));
  await until(async () => (await replica.client.info('replication')).includes('master_link_status:up'));
  for (const { client } of nodes) {
    await until(async () => (await client.cluster('INFO')).includes('cluster_state:ok'));
    await until(async () => (await client.cluster('NODES')).includes('slave'));
  }
  return nodes;
}
