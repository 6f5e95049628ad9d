import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Redis } from 'ioredis';
import { onCleanup, tempFolder } from './cleanup.js';
import { freePort } from './http.js';
import { findProgram } from './programs.js';
import { until } from './until.js';

/** A real Redis on a free loopback port. It keeps its data across `stop()` and `start()`. */
export async function startRedis(...extraArgs) {
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', `${port}`, '--dir', tempFolder(), '--appendonly', 'yes'];
  let child;

  async function start() {
    let output = '';
    child = spawn(findProgram('redis'), [...args, ...extraArgs]);
    child.stdout.on('data', (text) => (output += text));
    await until(() => output.includes('Ready to accept connections'));
  }

  async function stop() {
    if (child.exitCode === null && child.kill()) await once(child, 'exit');
  }

  await start();
  const client = new Redis(port, '127.0.0.1', { lazyConnect: true }).on('error', () => {});
  onCleanup(async () => {
    client.disconnect();
    await stop();
  });
  const properties = { 'spring.data.redis.host': '127.0.0.1', 'spring.data.redis.port': port };
  return { port, client, properties, start, stop };
}
