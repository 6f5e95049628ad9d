import { routeTo } from '../contenders.js';
import { documentedRoutes, startHub, turnsFor, untilListed } from '../hubs.js';
import { atMost, besideBaseline } from '../report.js';
import { interleave } from '../rounds.js';
import { scoped } from '../scope.js';
import { serve } from '../servers.js';

const [HEALTHY, HUNG, OPERATIONS] = [400, 100, 20];
/** A listing that is not done by then counts as taking this long. */
const LIMIT_MILLIS = 180_000;

/** How long after start-up 400 services are listed, behind 100 that accept a request and never answer. */
export async function measureHung({ rounds, peers }) {
  const healthy = await documentedRoutes(HEALTHY, OPERATIONS);
  const hung = [];
  while (hung.length < HUNG) hung.push(routeTo(await serve(() => {}), `hung-${hung.length}`));

  const timeListing = (routes, checkout) =>
    scoped(async () => {
      const gateway = await startHub(routes, { checkout });
      const startedAt = performance.now();
      await untilListed(gateway, HEALTHY, OPERATIONS, LIMIT_MILLIS);
      return (performance.now() - startedAt) / 1000;
    });
  async function compare(checkout) {
    const [alone, beside] = [
      await timeListing(healthy, checkout),
      await timeListing([...hung, ...healthy], checkout),
    ];
    return { alone, beside, ratio: beside / alone };
  }
  const results = await interleave(rounds, turnsFor(peers, compare));
  return [
    ...besideBaseline(results, 'alone', 'seconds with none hung'),
    ...besideBaseline(results, 'beside', 'seconds with 100 hung'),
    ...besideBaseline(results, 'ratio', '100 hung / none', { own: atMost(2) }),
  ];
}
