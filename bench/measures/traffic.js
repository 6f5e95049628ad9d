import { checkWork, contendersWith, routeTo, startGatefold } from '../contenders.js';
import { generateDocument, serveDocument } from '../documents.js';
import { loadInTurn } from '../load.js';
import { startUpstream } from '../nginx.js';
import { atLeast, atMost } from '../report.js';
import { figures, interleave, ratios } from '../rounds.js';

const labels = { rate: 'requests a second', p99: 'p99 in ms', memory: 'memory in MB', busy: '% of its core' };

const comparisons = [
  ['rate', 'baseline', atLeast(0.95)],
  ['rate', 'fastify', atLeast(1.25)],
  ['rate', 'nginx'],
  ['rate', 'spring', atLeast(2.5)],
  ['rate', 'bare'],
  ['p99', 'fastify', atMost(1)],
  ['p99', 'spring', atMost(1)],
  ['memory', 'spring', atMost(0.5)],
];

/** Gatefold with `gatefold.traffic.enabled`. The operation under load is one of 200 in the service's document. */
async function startObserving(upstream) {
  const document = JSON.parse(generateDocument('api', 200));
  const properties = { id: { type: 'integer' }, name: { type: 'string' }, price: { type: 'number' } };
  const content = { 'application/json': { schema: { type: 'object', properties } } };
  document.paths['/item'] = { get: { responses: { 200: { description: 'The item', content } } } };
  const { url } = await serveDocument(() => JSON.stringify(document));
  return startGatefold([routeTo(upstream)], {
    properties: { gatefold: { 'traffic.enabled': true, 'docs.services.api.url': `${url}/v3/api-docs` } },
  });
}

/** Throws unless it has counted the load, and has found the field that the document leaves out. */
async function checkObserved({ url, child }) {
  child.kill('SIGCONT');
  const { operations, findings } = await (await fetch(`${url}/_gatefold/traffic?service=api`)).json();
  const { calls } = operations.find(({ path }) => path.endsWith('/item'));
  if (calls < 100 || !findings.some(({ location }) => location.endsWith('inStock')))
    throw new Error(`Observation saw ${calls} calls, and found ${JSON.stringify(findings)}`);
}

/** Rate, p99 and memory with a small reply, beside the peers. */
export async function measureTraffic({ peers, rounds, seconds }) {
  const upstream = await startUpstream();
  const turns = {};
  const servers = {};
  const observing = ['observing', { start: startObserving, warmUp: 2 }];
  for (const [name, { start, warmUp }] of [...contendersWith(peers), observing]) {
    const server = (servers[name] = await start(upstream));
    await checkWork(name, server);
    await loadInTurn(server, warmUp * seconds);
    turns[name] = () => loadInTurn(server, seconds);
  }
  const results = await interleave(rounds, turns);
  await checkObserved(servers.observing);

  return [
    ...Object.entries(labels).flatMap(([field, label]) =>
      Object.keys(turns).map((name) => [`${label}, ${name}`, figures(results, name, field)]),
    ),
    ['rate, observing / gatefold', ratios(results, 'observing', 'gatefold', 'rate'), atLeast(0.9)],
    ...comparisons
      .filter(([, peer]) => peers.includes(peer))
      .map(([field, peer, target]) => [
        `${field}, gatefold / ${peer}`,
        ratios(results, 'gatefold', peer, field),
        target,
      ]),
  ];
}
