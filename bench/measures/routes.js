import { routeTo, startGatefold } from '../contenders.js';
import { listServices } from '../documents.js';
import { loadInTurn } from '../load.js';
import { startUpstream } from '../nginx.js';
import { atLeast } from '../report.js';
import { figures, interleave, ratios } from '../rounds.js';

/** The rate when the last of 1,000 routes matches, against the rate with that route alone. */
export async function measureRoutes({ rounds, seconds }) {
  const upstream = await startUpstream();

  async function turnWith(count) {
    const earlier = Array.from({ length: count - 1 }, (_, index) => routeTo(upstream, `service-${index}`));
    const gateway = await startGatefold([...earlier, routeTo(upstream)]);
    // The first search for documents is part of starting, not of serving.
    await listServices(gateway, 'refresh=true');
    await loadInTurn(gateway, 2 * seconds);
    return () => loadInTurn(gateway, seconds);
  }

  const results = await interleave(rounds, { one: await turnWith(1), many: await turnWith(1000) });
  return [
    ['requests a second, 1 route', figures(results, 'one', 'rate')],
    ['requests a second, 1,000 routes', figures(results, 'many', 'rate')],
    ['rate, 1,000 routes / 1 route', ratios(results, 'many', 'one', 'rate'), atLeast(0.9)],
  ];
}
