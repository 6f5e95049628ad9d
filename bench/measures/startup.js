import { contendersWith } from '../contenders.js';
import { startUpstream } from '../nginx.js';
import { atMost } from '../report.js';
import { figures, interleave, ratios } from '../rounds.js';
import { scoped } from '../scope.js';

/** The time from starting the process to the first reply that it passes on. */
export async function measureStartup({ peers, rounds }) {
  const upstream = await startUpstream();
  const turns = Object.fromEntries(
    contendersWith(peers).map(([name, { start }]) => [name, () => scoped(() => start(upstream))]),
  );
  // One start of each is not counted: it fills the file cache.
  await interleave(1, turns);
  const results = await interleave(rounds, turns);

  const rows = Object.keys(turns).map((name) => [
    `first answer in ms, ${name}`,
    figures(results, name, 'startMillis'),
  ]);
  if (!peers.includes('spring')) return rows;
  return [
    ...rows,
    ['first answer, gatefold / spring', ratios(results, 'gatefold', 'spring', 'startMillis'), atMost(0.2)],
  ];
}
