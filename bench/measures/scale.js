import { documentedRoutes, startHub, turnsFor, untilIdle, untilListed } from '../hubs.js';
import { atMost, besideBaseline } from '../report.js';
import { figures, interleave, median, ratios } from '../rounds.js';
import { scoped } from '../scope.js';

const OPERATIONS = 100;
const queries = ['order', 'replace invoice', 'couponCode', 'service-7 parcel', '/stock9/'];
const labels = { load: 'load time in ms', memory: 'added memory in MB', search: 'search time in ms' };

async function timeSearch({ url }, query) {
  const startedAt = performance.now();
  const hits = await (await fetch(`${url}/_gatefold/search?q=${encodeURIComponent(query)}`)).json();
  if (!(hits.length > 0)) throw new Error(`Nothing was found for "${query}"`);
  return performance.now() - startedAt;
}

/** Start-up time and the memory of a gateway without services are left out, since they would flatter the ratios. */
async function measureHub(routes, emptyMemory, checkout) {
  const gateway = await startHub(routes, { checkout });
  const startedAt = performance.now();
  await untilListed(gateway, routes.length, OPERATIONS);
  const load = performance.now() - startedAt;
  await untilIdle(gateway);
  const times = [];
  for (const query of Array(10).fill(queries).flat()) times.push(await timeSearch(gateway, query));
  return { load, memory: gateway.memory() - emptyMemory, search: median(times) };
}

/** 1,000 services of 100 operations against 100. */
export async function measureScale({ rounds }) {
  const routes = await documentedRoutes(1000, OPERATIONS);
  const emptyMemory = await scoped(async () => (await startHub([])).memory());
  const turnWith = (count) => () => scoped(() => measureHub(routes.slice(0, count), emptyMemory));
  const results = await interleave(rounds, { 100: turnWith(100), 1000: turnWith(1000) });

  return Object.entries(labels).flatMap(([field, label]) => [
    [`${label}, 100 services`, figures(results, 100, field)],
    [`${label}, 1000 services`, figures(results, 1000, field)],
    [`${field}, 1000 / 100`, ratios(results, 1000, 100, field), atMost(12)],
  ]);
}

/** A search of 1,000 services of 100 operations, against the baseline. */
export async function measureSearch({ rounds, peers }) {
  const routes = await documentedRoutes(1000, OPERATIONS);
  const results = await interleave(
    rounds,
    turnsFor(peers, (checkout) => measureHub(routes, 0, checkout)),
  );
  return besideBaseline(results, 'search', labels.search, { ratio: atMost(0.33) });
}
