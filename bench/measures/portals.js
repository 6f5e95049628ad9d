import { setTimeout as pause } from 'node:timers/promises';
import { routeTo, startGatefold } from '../contenders.js';
import { listServices } from '../documents.js';
import { turnsFor, untilIdle } from '../hubs.js';
import { load } from '../load.js';
import { startUpstream } from '../nginx.js';
import { atLeast, besideBaseline } from '../report.js';
import { interleave } from '../rounds.js';
import { serve } from '../servers.js';

const [ROUTES, PORTALS] = [200, 10];
/** An open portal asks every 15 seconds. Here each asks once in every round, however short. */
async function poll(gateway, seconds) {
  const polls = Array.from({ length: PORTALS }, async (_, index) => {
    await pause((index * seconds * 1000) / PORTALS);
    await listServices(gateway, 'wait=false');
    await (await fetch(`${gateway.url}/_gatefold/history/recent?since=2020-01-01`)).arrayBuffer();
  });
  await Promise.all(polls);
}

/** Traffic through a gateway with 200 routes that have no document, with ten portals open and with none. */
export async function measurePortals({ rounds, seconds, peers }) {
  const undocumented = await serve((_request, response) => response.writeHead(404).end());
  const routes = Array.from({ length: ROUTES }, (_, index) => routeTo(undocumented, `plain-${index}`));
  routes.push(routeTo(await startUpstream()));
  async function compare(checkout) {
    const gateway = await startGatefold(routes, { checkout });
    await listServices(gateway, 'refresh=true');
    await untilIdle(gateway);
    await load(gateway, 2 * seconds);
    const closed = await load(gateway, seconds);
    const [open] = await Promise.all([load(gateway, seconds), poll(gateway, seconds)]);
    return { share: open.rate / closed.rate };
  }
  const results = await interleave(rounds, turnsFor(peers, compare));
  return besideBaseline(results, 'share', 'rate, ten portals open / none', { own: atLeast(0.9) });
}
