import { setTimeout as pause } from 'node:timers/promises';
import { routeTo, startGatefold } from '../contenders.js';
import { generateDocument, listServices, serveDocument } from '../documents.js';
import { atMost } from '../report.js';
import { figures, interleave, median, ratios } from '../rounds.js';
import { scoped } from '../scope.js';

const OPERATIONS = 100;
const queries = ['order', 'replace invoice', 'couponCode', 'service-7 parcel', '/stock9/'];
const labels = { load: 'load time in ms', memory: 'added memory in MB', search: 'search time in ms' };

const startHub = (routes) => startGatefold(routes, { readyPath: '/actuator/health/liveness' });

async function untilLoaded(gateway, count) {
  for (;;) {
    const entries = await listServices(gateway, 'wait=false');
    if (entries.length > 0 && entries.every(({ loading }) => !loading)) {
      const whole = entries.filter(({ operations }) => operations === OPERATIONS).length;
      if (whole !== count) throw new Error(`Only ${whole} of ${count} documents were read`);
      return;
    }
    await pause(50);
  }
}

async function timeSearch({ url }, query) {
  const startedAt = performance.now();
  const hits = await (await fetch(`${url}/_gatefold/search?q=${encodeURIComponent(query)}`)).json();
  if (!(hits.length > 0)) throw new Error(`Nothing was found for "${query}"`);
  return performance.now() - startedAt;
}

/** Start-up time and the memory of a gateway without services are left out, since they would flatter the ratios. */
async function measureHub(routes, emptyMemory) {
  const gateway = await startHub(routes);
  const startedAt = performance.now();
  await untilLoaded(gateway, routes.length);
  const load = performance.now() - startedAt;
  const times = [];
  for (const query of Array(10).fill(queries).flat()) times.push(await timeSearch(gateway, query));
  return { load, memory: gateway.memory() - emptyMemory, search: median(times) };
}

/** 200 services of 100 operations against 20. */
export async function measureScale({ rounds }) {
  const routes = [];
  while (routes.length < 200) {
    const id = `service-${routes.length}`;
    const text = generateDocument(id, OPERATIONS);
    routes.push(routeTo(await serveDocument(() => text), id));
  }
  const emptyMemory = await scoped(async () => (await startHub([])).memory());
  const turnWith = (count) => () => scoped(() => measureHub(routes.slice(0, count), emptyMemory));
  const results = await interleave(rounds, { 20: turnWith(20), 200: turnWith(200) });

  return Object.entries(labels).flatMap(([field, label]) => [
    [`${label}, 20 services`, figures(results, 20, field)],
    [`${label}, 200 services`, figures(results, 200, field)],
    [`${field}, 200 / 20`, ratios(results, 200, 20, field), atMost(12)],
  ]);
}
