import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ResultCache } from '../../src/catalog/result-cache.js';
import { WorkerPool } from '../../src/catalog/worker-pool.js';
import { onCleanup, tempFolder } from '../support/cleanup.js';
import { route, startHub } from './hub.js';
import { serveService, swagger } from './services.js';

const source = `
  export const stall = (_, report) => (report('begun'), Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0));
  export const echo = (input) => input;`;

function startPool(timeout = 600_000) {
  const tasks = pathToFileURL(join(tempFolder({ 'tasks.mjs': source }), 'tasks.mjs')).href;
  const pool = new WorkerPool(() => timeout);
  onCleanup(() => pool.close());
  return (name, input, options) => pool.run(tasks, name, input, options).catch((error) => error);
}

test('a task that never ends is stopped at its deadline, and names the setting', async () => {
  const run = startPool(100);
  expect(await run('stall')).toMatchObject({
    limit: 'deadline',
    message: expect.stringContaining('task-timeout'),
  });
  expect(await run('echo', 7, { deadline: 6000 })).toBe(7);
});

test('tasks that never end hold up no other kind, and their own queue is bounded', async () => {
  const run = startPool();
  const stalls = Array.from({ length: 30 }, () => run('stall', undefined, { maxWaiting: 20 }));
  expect(await stalls.at(-1)).toMatchObject({ limit: 'queue' });
  expect(await run('echo', 7)).toBe(7);
});

test('shared work goes on while anyone waits for it, and stops when the last one leaves', async () => {
  const cache = new ResultCache(100, () => 1);
  const signals = [];
  const make = (signal) => (signals.push(signal), new Promise((_, reject) => (signal.onabort = reject)));
  const readers = [new AbortController(), new AbortController()];
  const results = readers.map(({ signal }) => cache.get('key', make, signal).catch(() => 'given up'));
  readers[0].abort();
  expect(signals.map(({ aborted }) => aborted)).toEqual([false]);
  readers[1].abort();
  expect(await Promise.all(results)).toEqual(['given up', 'given up']);
  expect(await cache.get('key', () => Promise.resolve({ made: 'again' }))).toEqual({ made: 'again' });
});

test('200 abandoned requests with different bases leave no work behind', async () => {
  const operations = Array.from({ length: 300 }, (_, index) => `GET /items/${index}`);
  const hub = await startHub([route('shop', await serveService({ '/v2/api-docs': swagger(operations) }))]);
  await hub.list();
  const url = (base) => `/_gatefold/document?service=shop&wait=false&base=/${base}`;
  const leaving = new AbortController();
  const statuses = Array.from({ length: 200 }, (_, index) =>
    fetch(hub.url + url(index), { signal: leaving.signal }).then(
      ({ status }) => status,
      () => {},
    ),
  );
  await Promise.race(statuses);
  leaving.abort();
  await Promise.all(statuses);

  // These fit into the queue only if the others have left it.
  await hub.list();
  const replies = await Promise.all(
    Array.from({ length: 60 }, (_, index) => hub.call(url(`later-${index}`))),
  );
  expect(replies.map(({ status }) => status)).toEqual(Array(60).fill(200));
  expect(hub.logs.filter(({ level }) => level === 'error')).toEqual([]);
});

test('a document that is not read in time fails on its entry', async () => {
  const service = await serveService({ '/v2/api-docs': swagger() });
  const hub = await startHub([route('shop', service)], { 'gatefold.docs.task-timeout': '1ms' });
  expect(await hub.entry('shop')).toMatchObject({
    status: 'down',
    error: expect.stringContaining('task-timeout'),
  });
});
