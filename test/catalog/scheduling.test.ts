import { jest } from '@jest/globals';
import { Scheduler } from '../../src/catalog/scheduler.js';
import { until } from '../support/until.js';
import { route, startHub } from './hub.js';
import { serveService, swagger } from './services.js';

const never = () => new Promise(() => {});

describe('the scheduler', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  /** A subject for each outcome. One without an outcome hangs until the timeout. */
  function schedule(outcomes, interval = 60_000) {
    const scheduler = new Scheduler(() => ({ concurrency: 16, timeout: 10_000 }));
    const subjects = outcomes.map((outcome) => ({
      checks: 0,
      check() {
        this.checks++;
        return outcome ? Promise.resolve(outcome) : new Promise((end) => setTimeout(end, 10_000, 'failed'));
      },
    }));
    subjects.forEach((subject) => scheduler.add(subject));
    scheduler.every(interval);
    const total = () => subjects.reduce((sum, { checks }) => sum + checks, 0);
    async function askEverySecond(freshness, seconds) {
      for (let second = 0; second < seconds; second++) {
        void scheduler.request(subjects, freshness);
        await jest.advanceTimersByTimeAsync(1000);
      }
    }
    return { scheduler, subjects, total, askEverySecond };
  }

  test('asks a healthy service within two seconds, behind 48 that hang', async () => {
    const { subjects } = schedule([...Array(48).fill(undefined), 'documented']);
    await jest.advanceTimersByTimeAsync(2000);
    expect(subjects.at(-1).checks).toBe(1);
  });

  test('keeps to its pace however often lists are asked for', async () => {
    const { total, askEverySecond } = schedule(Array(500).fill('documented'));
    await askEverySecond('listed', 20);
    expect(total() - 500).toBeGreaterThan(300);
    expect(total() - 500).toBeLessThanOrEqual(64 + 20 * 20);
  });

  test('adds nothing to the background checks of many services for an open portal', async () => {
    const { total, askEverySecond } = schedule(Array(500).fill('documented'));
    await askEverySecond('polled', 110);
    expect(total()).toBe(1000);
  });

  test.each([
    ['failed', 11],
    ['refused', 7],
    ['absent', 1],
  ])('backs off from a service whose checks end as %s, unless a reader opens it', async (outcome, checks) => {
    const { scheduler, subjects, total, askEverySecond } = schedule([outcome]);
    await askEverySecond('listed', 120);
    expect(total()).toBe(checks);
    await scheduler.request(subjects, 'current');
    expect(total()).toBe(checks + 1);
  });
});

test('lists and polls send no request to routes that have no document', async () => {
  const service = await serveService({});
  const hub = await startHub(Array.from({ length: 5 }, (_, index) => route(`plain${index}`, service)));
  await hub.list();
  service.received.length = 0;
  for (const path of ['/_gatefold/services?wait=false', '/_gatefold/services', '/swagger-resources'])
    await hub.call(path);
  expect(service.received).toEqual([]);
});

test('a service that hangs is not said to be up, and holds up no other', async () => {
  const [hung, healthy] = await Promise.all([1, 2].map(() => serveService({ '/v2/api-docs': swagger() })));
  const routes = [route('hung', hung), route('healthy', healthy)];
  const hub = await startHub(routes, { 'gatefold.docs.concurrency': 1, 'gatefold.docs.timeout': '40s' });
  const poll = async () => (await hub.call('/_gatefold/services?wait=false')).json;
  await hub.list();
  hung.pages['/v2/api-docs'] = never;
  healthy.pages['/v2/api-docs'] = swagger(['GET /a', 'GET /b']);

  expect((await hub.call('/_gatefold/document?service=hung&wait=false')).status).toBe(200);
  const [{ status, checking }] = await poll();
  expect(status === 'stale' || checking).toBe(true);
  await until(async () =>
    expect(await poll()).toMatchObject([
      { status: 'stale', errorReason: { code: 'slow' } },
      { status: 'up', operations: 2 },
    ]),
  );
});

test('the merged document says what it lacks, and is refused while it would be empty', async () => {
  let release;
  const held = new Promise((resolve) => (release = () => resolve(swagger())));
  const [slow, gone] = [await serveService({ '/v2/api-docs': () => held }), await serveService({})];
  await gone.close();
  const hub = await startHub([route('slow', slow), route('gone', gone)], { 'gatefold.docs.timeout': '2m' });
  expect(await hub.call('/_gatefold/openapi.json')).toMatchObject({
    status: 503,
    headers: { 'retry-after': '2' },
    json: { message: expect.stringContaining('slow, gone') },
  });

  release();
  expect((await hub.call('/_gatefold/openapi.json?refresh=true')).json).toMatchObject({
    info: { description: 'This document lacks: gone.' },
    paths: { '/slow/items': {} },
    'x-gatefold-missing': [{ id: 'gone', reason: expect.stringContaining('refused') }],
  });
  await slow.close();
  expect((await hub.call('/_gatefold/openapi.json?refresh=true')).json['x-gatefold-stale']).toMatchObject([
    { id: 'slow' },
  ]);
});
