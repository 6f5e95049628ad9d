import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { pino } from 'pino';
import { openStore } from '../../src/store/open-store.js';
import { createRedisConnection } from '../../src/store/redis-connection.js';
import { onCleanup } from '../support/cleanup.js';

export const redisAt = (port, more) => ({
  host: '127.0.0.1',
  port,
  database: 0,
  ssl: false,
  timeout: 20_000,
  ...more,
});

function recordingLogger() {
  const logs = [];
  return { logs, logger: pino({}, { write: (line) => logs.push(JSON.parse(line)) }) };
}

/** Opens a store with a connection of its own, as another replica would. */
export async function open(settings) {
  const { logs, logger } = recordingLogger();
  const redis = createRedisConnection(settings.redis, logger);
  onCleanup(() => redis.close());
  return { store: await openStore(settings, redis, logger), redis, logs, logger };
}

const built = (file) => JSON.stringify(new URL(`../../dist/store/${file}`, import.meta.url).href);

/** Runs `code` in another process that has the same store open as `store`. `shell` runs first. */
export function runWithStore(settings, code, shell = 'true') {
  const script = `
    import { openStore } from ${built('open-store.js')};
    import { createRedisConnection } from ${built('redis-connection.js')};
    const settings = ${JSON.stringify(settings)};
    const logger = { info() {}, error: (_, message) => console.log(message) };
    const redis = createRedisConnection(settings.redis, logger);
    const store = await openStore(settings, redis, logger);
    ${code}
    await redis.close();`;
  const command = [process.execPath, '--input-type=module', '-e', script];
  const child = spawn('sh', ['-c', `${shell} && exec "$@"`, 'sh', ...command], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const lines = [];
  child.stdout.setEncoding('utf8').on('data', (text) => lines.push(...text.trim().split('\n')));
  const exited = once(child, 'close');
  const kill = async () => {
    child.kill('SIGKILL');
    await exited;
  };
  onCleanup(kill);
  return { lines, exited, kill };
}
