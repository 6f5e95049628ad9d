import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { onScopeEnd } from './scope.js';

const summaryScript = fileURLToPath(new URL('summary.lua', import.meta.url));

/**
 * Loads a server with wrk, and throws if any request fails. Gives requests a second, p99 in ms, the
 * server's memory at the end in MB, and the percentage of its core that it used.
 */
export async function load(server, seconds, connections = 64) {
  const args = ['-t1', `-c${connections}`, `-d${seconds}s`, '--timeout', '60s', '-s', summaryScript];
  if (server.token) args.push('-H', `Authorization: Bearer ${server.token}`);
  const cpuBefore = server.cpuSeconds();
  const wrk = promisify(execFile)('wrk', [...args, `${server.url}/api/item`]);
  onScopeEnd(() => wrk.child.kill());
  const { stdout } = await wrk;
  const { rate, p99, failures } = JSON.parse(stdout.trimEnd().split('\n').at(-1));
  if (failures > 0) throw new Error(`${failures} requests failed:\n${stdout}`);
  return { rate, p99, memory: server.memory(), busy: ((server.cpuSeconds() - cpuBefore) / seconds) * 100 };
}

/** Like `load`, and then suspends the server, so that its compiler and collector take no time from the next. */
export async function loadInTurn(server, seconds) {
  server.child.kill('SIGCONT');
  const result = await load(server, seconds);
  server.child.kill('SIGSTOP');
  return result;
}
