import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { createServer, get } from 'node:http';
import { setTimeout as pause } from 'node:timers/promises';
import { onScopeEnd, tempFolder } from './scope.js';

const START_LIMIT = 180_000;
const TICKS_PER_SECOND = 100;

/** Serves a request handler from this process, on loopback. */
export async function serve(handler) {
  const server = createServer({ requestTimeout: 0 }, handler);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onScopeEnd(() => server.close().closeAllConnections());
  return { server, url: `http://127.0.0.1:${server.address().port}` };
}

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

const answers = (url) =>
  new Promise((resolve) => {
    get(url, { agent: false }, (reply) => resolve(reply.resume().statusCode === 200)).on('error', () =>
      resolve(false),
    );
  });

function socketCount(pid) {
  const isSocket = (descriptor) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${descriptor}`).startsWith('socket:');
    } catch {
      return false;
    }
  };
  return readdirSync(`/proc/${pid}/fd`).filter(isSocket).length;
}

function gauges(pid) {
  const read = (file) => readFileSync(`/proc/${pid}/${file}`, 'utf8');
  return {
    /** Resident memory, in MB. */
    memory: () => Number(/VmRSS:\s*(\d+)/.exec(read('status'))[1]) / 1024,
    /** The most that it has had since `resetPeak`, or since its start. */
    peakMemory: () => Number(/VmHWM:\s*(\d+)/.exec(read('status'))[1]) / 1024,
    resetPeak: () => writeFileSync(`/proc/${pid}/clear_refs`, '5'),
    sockets: () => socketCount(pid),
    cpuSeconds() {
      const [user, system] = read('stat').split(') ')[1].split(' ').slice(11, 13).map(Number);
      return (user + system) / TICKS_PER_SECOND;
    },
  };
}

/** Runs a server in a folder that holds `files`, and waits until `readyPath` answers 200. */
export async function launch({ command, files, port, readyPath }) {
  const url = `http://127.0.0.1:${port}`;
  const folder = tempFolder(files);
  const startedAt = performance.now();
  const child = spawn(command[0], command.slice(1), { cwd: folder, env: { PATH: process.env.PATH } });
  const exited = once(child, 'exit');
  let log = '';
  for (const output of [child.stdout, child.stderr])
    output.on('data', (text) => (log = (log + text).slice(-4000)));
  onScopeEnd(() => child.kill('SIGKILL') && exited);

  while (!(await answers(url + readyPath))) {
    const hasEnded = child.exitCode !== null || child.signalCode !== null;
    if (hasEnded || performance.now() - startedAt > START_LIMIT) {
      throw new Error(`No answer from ${command.join(' ')}\n${log}`);
    }
    await pause(5);
  }
  return { url, folder, child, startMillis: performance.now() - startedAt, ...gauges(child.pid) };
}
