import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { routeApi, routeApiProperties } from '../hub/actuator/route-api.js';
import { onCleanup, tempFolder } from '../support/cleanup.js';
import { startCli } from '../support/cli.js';
import { withRoutes } from '../support/gateway.js';
import { call, serveEcho } from '../support/http.js';
import { describeWith } from '../support/needs.js';
import { startRedis } from '../support/redis.js';
import { until } from '../support/until.js';

const plugin = `export default (gateway) =>
  gateway.globalFilter({ name: 'Pid', response: (reply) => reply.headers.set('X-Pid', String(process.pid)) });`;

const threeCalls = {
  name: 'RequestRateLimiter',
  args: {
    'key-resolver': 'ip',
    'redis-rate-limiter': { replenishRate: 1, burstCapacity: 3000, requestedTokens: 1000 },
  },
};

describeWith('redis', 'two workers', () => {
  let service;
  let redis;
  let gateway;
  let cwd;
  const send = (path, request) => call(gateway.url, path, request);
  const route = (id, filters = []) => ({ id, uri: service.url, predicates: [`Path=/${id}`], filters });

  function writeConfig(...moreRoutes) {
    const drawn = route('drawn', ['AddRequestHeader=X-Drawn, ${random.uuid}']);
    const routes = withRoutes([
      route('plain'),
      route('counted'),
      route('limited', [threeCalls]),
      drawn,
      ...moreRoutes,
    ]);
    const gatefold = { workers: 2, plugins: './pid.mjs' };
    writeFileSync(
      join(cwd, 'application.yml'),
      JSON.stringify({
        ...routes,
        ...routeApiProperties,
        ...redis.properties,
        gatefold,
        'management.endpoints.web.exposure.include': '*',
      }),
    );
  }

  /** A reply of 200 from each worker, by its process id. */
  async function fromBoth(path) {
    const replies = new Map();
    await until(async () => {
      const { status, headers, text } = await send(path);
      if (status === 200) replies.set(Number(headers['x-pid']), JSON.parse(text));
      return replies.size === 2;
    });
    return replies;
  }

  async function counted() {
    const { text } = await send('/actuator/prometheus');
    return Number(/_count\{routeId="counted".* (\d+)/.exec(text)?.[1] ?? 0);
  }

  beforeAll(async () => {
    [service, redis] = await Promise.all([serveEcho(), startRedis()]);
    cwd = tempFolder({ 'pid.mjs': plugin });
    writeConfig();
    gateway = await startCli(['serve', '--port', '0'], { cwd });
    onCleanup(() => gateway.child.kill() && gateway.exited);
  }, 120_000);

  test('share the port, and a rate limit', async () => {
    await fromBoth('/plain');
    const statuses = [];
    for (let count = 0; count < 8; count++) statuses.push((await send('/limited')).status);
    expect(statuses).toEqual([200, 200, 200, 429, 429, 429, 429, 429]);
  });

  test('draw the same random values', async () => {
    const [first, second] = [...(await fromBoth('/drawn')).values()].map(({ headers }) => headers['x-drawn']);
    expect(first).toMatch(/^[\da-f-]{36}$/);
    expect(second).toBe(first);
  });

  test('both follow a changed file', async () => {
    writeConfig(route('written'));
    expect((await fromBoth('/written')).size).toBe(2);
  });

  test('both carry a route that was added through one of them', async () => {
    const api = routeApi(send);
    await api.save('added', route('added'));
    await api.refresh();
    expect((await fromBoth('/added')).size).toBe(2);
  });

  test('sum their metrics; one that dies is replaced, and the sum does not fall', async () => {
    for (let count = 0; count < 10; count++) await send('/counted');
    await until(async () => expect(await counted()).toBe(10));

    const [victim, survivor] = (await fromBoth('/plain')).keys();
    process.kill(victim, 'SIGKILL');
    await until(() => gateway.output.stdout.includes('is being replaced'));

    expect([...(await fromBoth('/plain')).keys()]).toContain(survivor);
    expect(await counted()).toBe(10);
  });

  test('end when their primary is killed', async () => {
    gateway.child.kill('SIGKILL');
    // The workers hold the primary's output open for as long as they live.
    await gateway.exited;
    await expect(send('/plain')).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  });
});
