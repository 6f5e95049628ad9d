import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { routeTo, startGatefold } from '../contenders.js';
import { asRelease, generateDocument, listServices, serveDocument } from '../documents.js';
import { turnsFor, untilIdle } from '../hubs.js';
import { load } from '../load.js';
import { startUpstream } from '../nginx.js';
import { atMost, besideBaseline } from '../report.js';
import { interleave } from '../rounds.js';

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

async function quietAndRefreshing(texts, checkout, seconds) {
  let release = 0;
  const services = await Promise.all(texts.map((text) => serveDocument(() => asRelease(text, release))));
  const routes = services.map((service, index) => routeTo(service, `large-${index}`));
  const gateway = await startGatefold([...routes, routeTo(await startUpstream())], {
    checkout,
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
  const quiet = await load(gateway, seconds);
  const { p99, rate, refreshSeconds } = await loadWhileRefreshing();
  return { quiet: quiet.p99, p99, refreshSeconds, rateRatio: rate / quiet.rate, p99Ratio: p99 / quiet.p99 };
}

/** The p99 of traffic while three large documents keep changing, against its p99 while they do not. */
export async function measureRefresh({ rounds, seconds, peers }) {
  const texts = largeDocuments();
  const results = await interleave(
    rounds,
    turnsFor(peers, (checkout) => quietAndRefreshing(texts, checkout, seconds)),
  );
  return [
    ...besideBaseline(results, 'quiet', 'p99 in ms, quiet'),
    ...besideBaseline(results, 'p99', 'p99 in ms, refreshing'),
    ...besideBaseline(results, 'refreshSeconds', 'seconds to refresh all three'),
    ...besideBaseline(results, 'rateRatio', 'rate, refreshing / quiet'),
    ...besideBaseline(results, 'p99Ratio', 'p99, refreshing / quiet', { own: atMost(2) }),
  ];
}
