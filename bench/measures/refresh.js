import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { routeTo, startGatefold } from '../contenders.js';
import { asRelease, generateDocument, listServices, serveDocument } from '../documents.js';
import { load } from '../load.js';
import { startUpstream } from '../nginx.js';
import { atMost } from '../report.js';
import { figures, interleave, ratios } from '../rounds.js';

/** The corpus's three largest documents or, without the corpus, three generated ones. */
function largeDocuments() {
  if (!process.env.GATEFOLD_CORPUS) {
    console.log('  GATEFOLD_CORPUS is not set, so the documents are generated.');
    return [4000, 3000, 1600].map((operations) => generateDocument('large', operations));
  }
  const folder = join(process.env.GATEFOLD_CORPUS, 'documents');
  return readdirSync(folder)
    .map((name) => join(folder, name))
    .sort((a, b) => statSync(b).size - statSync(a).size)
    .slice(0, 3)
    .map((file) => readFileSync(file, 'utf8'));
}

/** Waits out work that follows a refresh, such as recording the new versions. */
async function untilIdle(gateway) {
  for (let before = -Infinity; gateway.cpuSeconds() - before > 0.03;) {
    before = gateway.cpuSeconds();
    await pause(500);
  }
}

/** The p99 of traffic while three large documents keep changing, against its p99 while they do not. */
export async function measureRefresh({ rounds, seconds }) {
  let release = 0;
  const texts = largeDocuments();
  const services = await Promise.all(texts.map((text) => serveDocument(() => asRelease(text, release))));
  const routes = services.map((service, index) => routeTo(service, `large-${index}`));
  const gateway = await startGatefold([...routes, routeTo(await startUpstream())], {
    properties: { 'gatefold.docs.refresh-interval': 0 },
  });

  const seen = new Set();
  async function refresh() {
    release++;
    const entries = await listServices(gateway, 'refresh=true');
    const fresh = entries.filter(({ status, etag }) => status === 'up' && !seen.has(etag));
    if (fresh.length !== texts.length)
      throw new Error(`Not every document was read again: ${JSON.stringify(entries)}`);
    for (const { etag } of fresh) seen.add(etag);
  }

  async function loadWhileRefreshing() {
    const startedAt = performance.now();
    let count = 0;
    async function keepRefreshing() {
      for (; performance.now() - startedAt < seconds * 1000; count++) await refresh();
    }
    const [result] = await Promise.all([load(gateway, seconds), keepRefreshing()]);
    const refreshSeconds = (performance.now() - startedAt) / 1000 / count;
    await untilIdle(gateway);
    return { ...result, refreshSeconds };
  }

  await refresh();
  await untilIdle(gateway);
  await load(gateway, 2 * seconds);
  const results = await interleave(rounds, {
    quiet: () => load(gateway, seconds),
    refreshing: loadWhileRefreshing,
  });
  return [
    ['p99 in ms, quiet', figures(results, 'quiet', 'p99')],
    ['p99 in ms, refreshing', figures(results, 'refreshing', 'p99')],
    ['seconds to refresh all three', figures(results, 'refreshing', 'refreshSeconds')],
    ['rate, refreshing / quiet', ratios(results, 'refreshing', 'quiet', 'rate')],
    ['p99, refreshing / quiet', ratios(results, 'refreshing', 'quiet', 'p99'), atMost(2)],
  ];
}
