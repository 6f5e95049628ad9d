// Five minutes of load, mishaps, reloads and new documents. Memory must stay flat, and every socket must close.
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { prepare } from '../scripts/prepare.js';
import { configFor, routeTo, startGatefold } from './contenders.js';
import { asRelease, generateDocument, serveDocument } from './documents.js';
import { load } from './load.js';
import { checkMachine, describeMachine, leaveContenderCore } from './machine.js';
import { mishaps, serveUnruly } from './mishaps.js';
import { startUpstream } from './nginx.js';
import { atMost, formatRows } from './report.js';
import { median } from './rounds.js';
import { scoped } from './scope.js';

const SAMPLES = 30;
/** Longer than any idle connection to a service is kept. */
const CLOSING_LIMIT = 30_000;

async function setUp() {
  let release = 0;
  const text = generateDocument('orders', 100);
  const documented = await serveDocument(() => asRelease(text, release));
  const unruly = { ...routeTo(await serveUnruly(), 'unruly'), metadata: { 'response-timeout': 1000 } };
  const routes = [routeTo(await startUpstream()), unruly];
  const routesNow = () => [
    ...routes,
    routeTo(documented, 'orders'),
    routeTo(documented, `release-${release}`),
  ];
  const properties = { 'gatefold.docs.refresh-interval': '2s' };
  const gateway = await startGatefold(routesNow(), { properties });
  const file = join(gateway.folder, 'application.yml');

  function rewrite(config) {
    writeFileSync(`${file}.new`, config);
    renameSync(`${file}.new`, file);
  }
  function deploy() {
    release++;
    rewrite(configFor(routesNow(), properties));
  }
  const stopRefreshing = () => rewrite(configFor(routesNow(), { 'gatefold.docs.refresh-interval': 0 }));
  return { gateway, deploy, stopRefreshing };
}

async function soak(seconds) {
  const { gateway, deploy, stopRefreshing } = await setUp();
  // The listener, and the pipes of its standard streams, which Node makes as sockets.
  const ownSockets = 4;
  const deadline = Date.now() + seconds * 1000;
  const memory = [];

  async function repeat(step, interval) {
    let count = 0;
    for (; Date.now() < deadline; count++) await Promise.all([step(), pause(interval)]);
    return count;
  }
  function sample() {
    memory.push(gateway.memory());
    const elapsed = Math.round(((memory.length - 1) * seconds) / SAMPLES);
    console.log(`  ${elapsed} s: ${Math.round(memory.at(-1))} MB, ${gateway.sockets()} sockets`);
  }

  const [{ rate }, reloads, , ...mishapCounts] = await Promise.all([
    load(gateway, seconds),
    repeat(deploy, 2000),
    repeat(sample, (seconds * 1000) / SAMPLES),
    ...mishaps.map((mishap) => repeat(() => mishap(`${gateway.url}/unruly`), 50)),
  ]);
  stopRefreshing();
  while (gateway.sockets() > ownSockets && Date.now() < deadline + CLOSING_LIMIT) await pause(250);

  // The first third is the warm-up, in which the heap finds its size.
  const third = Math.floor(memory.length / 3);
  const [middle, last] = [memory.slice(third, -third), memory.slice(-third)];
  return [
    ['requests, none failed', [rate * seconds]],
    ['mishaps', [mishapCounts.reduce((sum, count) => sum + count)]],
    ['reloads', [reloads]],
    ['memory in MB, middle third', middle],
    ['memory in MB, last third', last],
    ['memory, last third / middle third', [median(last) / median(middle)], atMost(1.1)],
    ['sockets left open', [gateway.sockets() - ownSockets], atMost(0)],
  ];
}

const seconds = Number(process.argv[2] ?? 300);
if (!Number.isInteger(seconds) || seconds < 1) {
  console.error('Usage: node bench/soak.js [SECONDS]');
  process.exit(2);
}
checkMachine();
prepare();
leaveContenderCore();
console.log(describeMachine());
const rows = await scoped(() => soak(seconds));
console.log(formatRows(rows));
if (rows.some(([, values, target]) => target && !target.holds(median(values)))) process.exitCode = 1;
