import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { cpus, loadavg, totalmem } from 'node:os';
import { findProgram } from '../test/support/programs.js';

function allowedCores() {
  const [, list] = /Cpus_allowed_list:\s*(\S+)/.exec(readFileSync('/proc/self/status', 'utf8'));
  return list.split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}

const cores = process.platform === 'linux' ? allowedCores() : [];

/** The contender has this core to itself. */
export const contenderCore = String(cores.at(-1));

/** Throws if this machine cannot run the benchmarks. */
export function checkMachine() {
  if (cores.length < 2) throw new Error('The benchmarks need Linux and at least two cores.');
  const isMissing = (command) => spawnSync(command, ['--version']).error !== undefined;
  if (isMissing('wrk') || isMissing('taskset') || !findProgram('nginx')) {
    throw new Error('A program is missing. Run: sudo apt-get install wrk nginx-light util-linux');
  }
}

/** Keeps this process, and so the load and the services that it starts, off the contender's core. */
export function leaveContenderCore() {
  execFileSync('taskset', [
    '--all-tasks',
    '--cpu-list',
    '--pid',
    cores.slice(0, -1).join(),
    `${process.pid}`,
  ]);
}

export function describeMachine() {
  const memory = `${Math.round(totalmem() / 1024 ** 3)} GB`;
  const load = `load average ${loadavg()[0].toFixed(1)}`;
  return `${cpus()[0].model}, ${cores.length} cores, ${memory}, Node ${process.versions.node}, ${load}`;
}
