import { checkWork, contendersWith } from '../contenders.js';
import { loadInTurn } from '../load.js';
import { startUpstream } from '../nginx.js';
import { atLeast, atMost } from '../report.js';
import { figures, interleave, ratios } from '../rounds.js';

const labels = { rate: 'requests a second', p99: 'p99 in ms', memory: 'memory in MB', busy: '% of its core' };

const comparisons = [
  ['rate', 'baseline', atLeast(0.95)],
  ['rate', 'fastify', atLeast(1.25)],
  ['rate', 'nginx', atLeast(0.65)],
  ['rate', 'spring', atLeast(1.5)],
  ['rate', 'bare'],
  ['p99', 'fastify', atMost(1)],
  ['p99', 'spring', atMost(1)],
  ['memory', 'spring', atMost(0.5)],
];

/** Rate, p99 and memory with a small reply, beside the peers. */
export async function measureTraffic({ peers, rounds, seconds }) {
  const upstream = await startUpstream();
  const turns = {};
  for (const [name, { start, warmUp }] of contendersWith(peers)) {
    const server = await start(upstream);
    await checkWork(name, server);
    await loadInTurn(server, warmUp * seconds);
    turns[name] = () => loadInTurn(server, seconds);
  }
  const results = await interleave(rounds, turns);

  return [
    ...Object.entries(labels).flatMap(([field, label]) =>
      Object.keys(turns).map((name) => [`${label}, ${name}`, figures(results, name, field)]),
    ),
    ...comparisons
      .filter(([, peer]) => peers.includes(peer))
      .map(([field, peer, target]) => [
        `${field}, gatefold / ${peer}`,
        ratios(results, 'gatefold', peer, field),
        target,
      ]),
  ];
}
