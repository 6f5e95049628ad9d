import { call } from '../support/http.js';
import { describeArrival, describeReply } from './transcript.js';
import { startUpstreams } from './upstreams.js';

const CLIENT_HEADERS = { Host: 'gateway.test:8080', 'User-Agent': 'referee', Accept: '*/*' };

/** Node writes a request's head as Latin-1, so this sends the text's UTF-8 bytes. */
const asBytes = (text) => Buffer.from(text).toString('latin1');

async function send(url, upstreams, { method, target, headers, body, replies }, drifting) {
  const arrivals = upstreams.script(replies);
  const isSized = body !== undefined && !headers['Transfer-Encoding'];
  const reply = await call(url, asBytes(target), {
    method,
    headers: {
      ...CLIENT_HEADERS,
      ...(isSized && { 'Content-Length': Buffer.byteLength(body) }),
      ...JSON.parse(upstreams.expand(JSON.stringify(headers))),
    },
    body,
  });
  const lines = [...arrivals.flatMap(describeArrival), ...describeReply(reply, { method, drifting })];
  return upstreams.abbreviate(lines.join('\n'));
}

/** Sends a topic's requests through the gateway that `start(config)` gives, and returns transcripts by title. */
export async function play(topic, start) {
  const upstreams = await startUpstreams();
  const gateway = await start(upstreams.expand(topic.config));
  const transcripts = new Map();
  for (const request of topic.cases) {
    const rounds = [];
    while (rounds.length < request.times)
      rounds.push(await send(gateway.url, upstreams, request, topic.drifting));
    if (request.anyOrder) rounds.sort();
    transcripts.set(request.title, rounds.join('\n'));
  }
  await gateway.stop();
  return transcripts;
}
