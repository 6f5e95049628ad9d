import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';
import { routeApi } from '../hub/actuator/route-api.js';
import { onCleanup, tempFolder } from '../support/cleanup.js';
import { startCli } from '../support/cli.js';
import { call, freePort } from '../support/http.js';
import { describeWith } from '../support/needs.js';
import { startRedis } from '../support/redis.js';
import { until } from '../support/until.js';

const example = fileURLToPath(new URL('../../examples/compose', import.meta.url));
const { services } = parse(readFileSync(join(example, 'compose.yml'), 'utf8'), { merge: true });

async function startOrders() {
  const port = await freePort();
  const child = spawn(process.execPath, [join(example, 'orders.mjs')], { env: { PORT: port } });
  onCleanup(() => child.kill());
  await once(child.stdout, 'data');
  return `http://127.0.0.1:${port}`;
}

/** Each container is a process here, with loopback addresses in place of the services' names. */
describeWith('redis', 'the compose example', () => {
  let replicas;

  beforeAll(async () => {
    const [redis, orders] = await Promise.all([startRedis(), startOrders()]);
    const local = { REDIS_HOST: '127.0.0.1', ORDERS_URL: orders, MANAGEMENT_TOKEN: 'letmein' };
    async function startReplica({ environment, healthcheck }) {
      const cwd = tempFolder();
      cpSync(join(example, 'config'), join(cwd, 'config'), { recursive: true });
      const env = Object.fromEntries(Object.keys(environment).map((name) => [name, local[name]]));
      const { url } = await startCli(['serve', '--port', '0', `--spring.data.redis.port=${redis.port}`], {
        cwd,
        env,
      });
      return { cwd, url, healthcheck, call: (path, request) => call(url, path, request) };
    }
    replicas = await Promise.all([services['gateway-1'], services['gateway-2']].map(startReplica));
  }, 120_000);

  test('the replicas count one rate limit', async () => {
    const statuses = [];
    for (let turn = 0; turn < 7; turn++)
      statuses.push((await replicas[turn % 2].call('/shop/orders')).status);
    expect(statuses).toEqual([200, 200, 200, 200, 200, 429, 429]);
  });

  test('a route added to one is served by the other', async () => {
    const api = routeApi(replicas[0].call);
    await api.save('old', {
      uri: 'no://op',
      predicates: ['Path=/old'],
      filters: ['RedirectTo=301, /shop/orders'],
    });
    await api.refresh();
    await until(async () => expect((await replicas[1].call('/old')).status).toBe(301));
  });

  test('both show the document with its one version, and write nothing to their disk', async () => {
    for (const { call, cwd } of replicas) {
      await until(async () =>
        expect((await call('/_gatefold/services')).json).toMatchObject([{ id: 'shop', status: 'up' }]),
      );
      await until(async () =>
        expect((await call('/_gatefold/history?service=shop')).json.versions).toHaveLength(1),
      );
      expect(readdirSync(cwd)).toEqual(['config']);
    }
  });

  test('the health check passes', async () => {
    const [{ url, healthcheck }] = replicas;
    const args = healthcheck.test.slice(2).map((arg) => arg.replace('http://127.0.0.1:8080', url));
    expect(args.join()).toContain(url);
    expect(await once(spawn(process.execPath, args), 'exit')).toEqual([0, null]);
  });
});
