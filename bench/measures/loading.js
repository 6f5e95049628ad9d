import { setTimeout as pause } from 'node:timers/promises';
import { documentedRoutes, startHub, turnsFor, untilIdle, untilListed } from '../hubs.js';
import { atMost, besideBaseline } from '../report.js';
import { interleave } from '../rounds.js';

const [SERVICES, OPERATIONS] = [200, 500];
/** Worker threads end sooner, but V8 may take 100 seconds to collect what an idle main thread has left. */
const REST_MILLIS = 120_000;

async function fetchWhole({ url }, path) {
  const reply = await fetch(url + path);
  if (!reply.ok) throw new Error(`${path} answered ${reply.status}: ${await reply.text()}`);
  return reply.json();
}

/** The background checks are put off, so that they add to neither figure. */
async function loadAndMerge(routes, checkout) {
  const gateway = await startHub(routes, {
    checkout,
    properties: { 'gatefold.docs.refresh-interval': '1h' },
  });
  await untilListed(gateway, SERVICES, OPERATIONS);
  await untilIdle(gateway, 2000);
  const loaded = { cpu: gateway.cpuSeconds(), peak: gateway.peakMemory() };
  await pause(REST_MILLIS);
  const resting = gateway.memory();

  gateway.resetPeak();
  const { paths } = await fetchWhole(gateway, '/_gatefold/openapi.json');
  if (Object.keys(paths).length !== (SERVICES * OPERATIONS) / 2) throw new Error('The merge lacks paths');
  const merging = gateway.peakMemory() / resting;
  await untilIdle(gateway, 2000);

  const beforeSearch = gateway.cpuSeconds();
  await fetchWhole(gateway, '/_gatefold/search?q=invoice');
  return { ...loaded, resting, merging, search: gateway.cpuSeconds() - beforeSearch };
}

/** Loading 200 services of 500 operations, until they are validated and recorded too, and then merging them. */
export async function measureLoading({ rounds, peers }) {
  const routes = await documentedRoutes(SERVICES, OPERATIONS);
  const results = await interleave(
    rounds,
    turnsFor(peers, (checkout) => loadAndMerge(routes, checkout)),
  );
  return [
    ...besideBaseline(results, 'cpu', 'CPU-seconds to load', { ratio: atMost(0.5) }),
    ...besideBaseline(results, 'peak', 'peak memory in MB while loading', { ratio: atMost(0.5) }),
    ...besideBaseline(results, 'resting', 'memory in MB at rest'),
    ...besideBaseline(results, 'merging', 'peak memory while merging / at rest', { own: atMost(1.3) }),
    ...besideBaseline(results, 'search', 'CPU-seconds of the first search'),
  ];
}
