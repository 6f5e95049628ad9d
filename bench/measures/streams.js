import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as pause } from 'node:timers/promises';
import { routeTo, startGatefold } from '../contenders.js';
import { below } from '../report.js';
import { figures, interleave } from '../rounds.js';
import { onScopeEnd, scoped } from '../scope.js';
import { serve } from '../servers.js';

const SIZE = 1024 ** 3;
const BYTES_READ_PER_SECOND = 64 * 1024 ** 2;
/** Time enough for a gateway that ignored backpressure to take in most of the body. */
const FIRST_STALL = 2000;

function* gigabyte() {
  const piece = Buffer.alloc(64 * 1024);
  for (let sent = 0; sent < SIZE; sent += piece.length) yield piece;
}

async function readSlowly(stream) {
  await pause(FIRST_STALL);
  const startedAt = performance.now();
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    const ahead = (size / BYTES_READ_PER_SECOND) * 1000 - (performance.now() - startedAt);
    if (ahead > 10) await pause(ahead);
  }
  return size;
}

async function answer(incoming, response) {
  if (incoming.url === '/download') await pipeline(gigabyte, response);
  else if (incoming.url === '/upload') response.end(`${await readSlowly(incoming)}`);
  else response.writeHead(incoming.url === '/item' ? 200 : 404).end();
}

async function upload({ url }) {
  const outgoing = request(`${url}/api/upload`, { method: 'POST', agent: false });
  const [[reply]] = await Promise.all([once(outgoing, 'response'), pipeline(gigabyte, outgoing)]);
  return Number(await text(reply));
}

async function download({ url }) {
  const [reply] = await once(request(`${url}/api/download`, { agent: false }).end(), 'response');
  return readSlowly(reply);
}

async function transfer(service) {
  const gateway = await startGatefold([routeTo(service)]);
  const before = gateway.memory();
  let peak = before;
  const sampler = setInterval(() => (peak = Math.max(peak, gateway.memory())), 20);
  onScopeEnd(() => clearInterval(sampler));
  const sizes = await Promise.all([upload(gateway), download(gateway)]);
  if (sizes.some((size) => size !== SIZE))
    throw new Error(`Of ${SIZE} bytes, ${sizes.join(' and ')} arrived`);
  return { before, growth: peak - before };
}

/** A fresh gateway's memory while 1 GB goes up and 1 GB comes down at once, each to a slow reader. */
export async function measureStreams({ rounds }) {
  const service = await serve((incoming, response) =>
    answer(incoming, response).catch(() => response.destroy()),
  );
  const results = await interleave(rounds, { gatefold: () => scoped(() => transfer(service)) });
  return [
    ['memory before, in MB', figures(results, 'gatefold', 'before')],
    ['growth at the peak, in MB', figures(results, 'gatefold', 'growth'), below(100)],
  ];
}
