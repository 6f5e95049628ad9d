import { setTimeout as pause } from 'node:timers/promises';
import { documentedRoutes, startHub, turnsFor, untilIdle, untilListed } from '../hubs.js';
import { atMost, besideBaseline } from '../report.js';
import { interleave } from '../rounds.js';

const [SERVICES, OPERATIONS] = [500, 100];
/** At the default refresh interval, these hold the thorough check that follows four quick ones. */
const MINUTES = 5;

/** What it costs to keep 500 unchanged services fresh. They send no ETag, so each document is fetched whole. */
export async function measureIdle({ rounds, peers, seconds }) {
  const routes = await documentedRoutes(SERVICES, OPERATIONS);
  const minutes = Math.min(MINUTES, seconds);
  async function idle(checkout) {
    const gateway = await startHub(routes, { checkout });
    await untilListed(gateway, SERVICES, OPERATIONS);
    await untilIdle(gateway, 300);
    await pause(30_000);
    const before = gateway.cpuSeconds();
    await pause(minutes * 60_000);
    return { cpu: (gateway.cpuSeconds() - before) / minutes };
  }
  const results = await interleave(Math.min(rounds, 2), turnsFor(peers, idle));
  return besideBaseline(results, 'cpu', 'CPU-seconds a minute', { ratio: atMost(0.5) });
}
