// For a long run: GATEFOLD_RUNS=5000 GATEFOLD_SEED=2 npm test -- test/faults/raw-sockets.test.ts
import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import fc from 'fast-check';
import { withRoutes } from '../support/gateway.js';
import { call } from '../support/http.js';
import { until } from '../support/until.js';
import { endingAnswers, endlessAnswers, serveMisbehaving } from './misbehaving-service.js';
import { openSocket, serveProcess } from './set-up.js';

const numRuns = Number(process.env.GATEFOLD_RUNS ?? 40);
const seed = Number(process.env.GATEFOLD_SEED ?? 1);

const filtersOf = {
  plain: [],
  retry: [{ name: 'Retry', args: { retries: 1, methods: 'GET,POST' } }],
  cache: ['LocalResponseCache=1ms'],
};

/** A method, the headers that it needs, and what follows them. */
const soundForms = {
  get: ['GET', '', ''],
  head: ['HEAD', '', ''],
  compressed: ['GET', 'Accept-Encoding: gzip\r\nOrigin: https://app.test\r\n', ''],
  sized: ['POST', 'Content-Length: 4\r\n', 'body'],
  expecting: ['POST', 'Expect: 100-continue\r\nContent-Length: 4\r\n', 'body'],
  chunked: ['POST', 'Transfer-Encoding: chunked\r\n', '4\r\nbody\r\n0\r\nSum: 1\r\n\r\n'],
  'upgrade-unasked': ['GET', 'Upgrade: websocket\r\n', ''],
};

const lastForms = {
  closing: ['GET', 'Connection: close\r\n', ''],
  handshake: ['GET', 'Connection: Upgrade\r\nUpgrade: websocket\r\n', 'early'],
  'bad-chunk': ['POST', 'Transfer-Encoding: chunked\r\n', '4\r\nbody\r\nzz\r\n'],
  nonsense: ['GET', 'Bad Name: \0\r\n', ''],
};

const forms = {
  ...soundForms,
  ...lastForms,
  h2c: ['POST', 'Connection: Upgrade\r\nUpgrade: h2c\r\nContent-Length: 4\r\n', 'body'],
  connect: ['CONNECT', '', ''],
  'half-upload': ['POST', 'Content-Length: 9000\r\n', 'half'],
};

const oneOf = (table) => fc.constantFrom(...Object.keys(table));
const requestOf = (formTable, answers) =>
  fc.record({ form: oneOf(formTable), route: oneOf({ ...filtersOf, unrouted: [] }), answer: oneOf(answers) });
const cuts = fc.array(fc.nat(999), { maxLength: 3 });

/** Sends requests that all come to an end, and waits for the gateway to close the connection. */
const patientClient = fc.record({
  requests: fc
    .tuple(
      fc.array(requestOf(soundForms, endingAnswers), { maxLength: 4 }),
      requestOf(lastForms, endingAnswers),
    )
    .map(([sound, last]) => [...sound, last]),
  cuts,
});

/** Sends anything, perhaps reads nothing, and leaves in some way after a few milliseconds. */
const leavingClient = fc.record({
  requests: fc.array(fc.oneof(requestOf(forms, endingAnswers), requestOf(forms, endlessAnswers)), {
    minLength: 1,
    maxLength: 5,
  }),
  cuts,
  reads: fc.boolean(),
  stay: fc.nat(30),
  leave: fc.constantFrom('end', 'destroy', 'resetAndDestroy'),
});

function onTheWire({ form, route, answer }, index) {
  const [method, headers, body] = forms[form];
  return `${method} /${route}/${answer} HTTP/1.1\r\nHost: gateway.test\r\nX-Request-Id: turn-${index}\r\n${headers}\r\n${body}`;
}

/** Gives the turn of each request that was answered, in the order of the answers. */
async function play(url, { requests, cuts, reads = true, stay, leave }) {
  const client = await openSocket(url);
  const { socket } = client;
  socket.setNoDelay();
  if (!reads) socket.pause();
  const text = requests.map(onTheWire).join('');
  const ends = [
    ...cuts.map((cut) => Math.floor((cut * text.length) / 1000)).sort((a, b) => a - b),
    text.length,
  ];
  for (const [index, end] of ends.entries()) {
    if (index > 0) await pause(1);
    socket.write(text.slice(ends[index - 1], end));
  }
  if (leave) {
    await pause(stay);
    if (socket.writable) socket[leave]();
    socket.resume();
  }
  await until(() => socket.closed, 10_000);
  const turns = [...client.text.matchAll(/X-Request-Id: turn-(\d)/g)].map(([, turn]) => Number(turn));
  client.text = '';
  return turns;
}

function socketCount(pid) {
  const isSocket = (descriptor) => readlinkSync(`/proc/${pid}/fd/${descriptor}`).startsWith('socket:');
  return readdirSync(`/proc/${pid}/fd`).filter(isSocket).length;
}

(existsSync('/proc/self/fd') ? test : test.skip)(
  'whatever clients and services do, the gateway lives, answers in order and keeps no socket',
  async () => {
    const service = await serveMisbehaving();
    const routes = Object.entries(filtersOf).map(([id, filters]) => ({
      id,
      uri: service.url,
      predicates: [`Path=/${id}/**`],
      filters,
    }));
    const { url, child, output } = await serveProcess({
      ...withRoutes(routes, {
        'httpclient.pool.max-idle-time': '10ms',
        'globalcors.cors-configurations.[/**].allowed-origins': 'https://app.test',
      }),
      'server.compression': { enabled: true, 'mime-types': '', 'min-response-size': 1 },
      gatefold: { 'docs.enabled': false, 'log.level': 'error' },
    });
    const atRest = socketCount(child.pid);
    const crowd = fc.array(fc.oneof(patientClient, leavingClient), {
      minLength: 1,
      maxLength: 8,
      size: 'max',
    });

    const property = fc.asyncProperty(crowd, async (clients) => {
      for (const turns of await Promise.all(clients.map((client) => play(url, client))))
        expect(turns).toEqual([...new Set(turns)].sort());
      expect([child.exitCode, output.stderr]).toEqual([null, '']);
      await until(() => expect(socketCount(child.pid)).toBe(atRest), 10_000);
      expect(output.stdout).not.toContain('"level":"error"');
    });
    await fc.assert(property, { numRuns, seed, endOnFailure: true });

    expect((await call(url, '/plain/sized')).text).toBe('ok');
  },
  120_000 + numRuns * 1000,
);
