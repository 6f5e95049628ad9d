import { createLogger } from '../../src/gateway/telemetry/logger.js';
import { tempFolder } from '../support/cleanup.js';
import { startCli } from '../support/cli.js';
import { startGateway, withRoutes } from '../support/gateway.js';
import { call, freePort, serveEcho } from '../support/http.js';
import { until } from '../support/until.js';

let service;
beforeAll(async () => {
  service = await serveEcho();
});

async function start(log) {
  const routes = [
    { id: 'up', uri: service.url, predicates: ['Path=/up/**'] },
    { id: 'down', uri: `http://127.0.0.1:${await freePort()}`, predicates: ['Path=/down/**'] },
  ];
  return startGateway({ ...withRoutes(routes), gatefold: { log, 'docs.enabled': false } });
}

test('by default a request is logged only if it fails, under the id that its client was given', async () => {
  const { call, logs } = await start({});
  await call('/up/a');
  const { json } = await call('/down/a');
  expect(logs).toMatchObject([{ level: 'warn', requestId: json.requestId, route: 'down', status: 502 }]);
});

test('the access log has an entry for each request, whatever the level', async () => {
  const { call, logs } = await start({ access: true, level: 'error' });
  const { headers } = await call('/up/a', { method: 'POST' });
  await until(() => logs.length > 0);
  expect(logs).toEqual([
    {
      level: 'info',
      time: expect.stringMatching(/^\d{4}-.*Z$/),
      pid: process.pid,
      type: 'access',
      requestId: headers['x-request-id'],
      method: 'POST',
      path: '/up/a',
      route: 'up',
      status: 200,
      millis: expect.any(Number),
      address: '127.0.0.1',
      msg: 'request',
    },
  ]);
});

test('no level logs a header, a query, a path parameter or a body', async () => {
  const { call, logs } = await start({ access: true, level: 'trace' });
  const request = {
    method: 'POST',
    headers: { Authorization: 'Bearer hunter2', Cookie: 'a=hunter2' },
    body: 'hunter2',
  };
  for (const route of ['up', 'down', 'none'])
    await call(`/${route}/a;jsessionid=hunter2/b?key=hunter2`, request);
  await until(() => logs.filter(({ type }) => type === 'access').length === 3);
  expect(JSON.stringify(logs)).not.toContain('hunter2');
});

test("a service gets the request id and the caller's trace context", async () => {
  const { call } = await start({});
  const trace = { traceparent: `00-${'a'.repeat(32)}-${'b'.repeat(16)}-01`, tracestate: 'shop=1' };
  const drawn = await call('/up/a', { headers: trace });
  expect(drawn.json.headers).toMatchObject({ ...trace, 'x-request-id': drawn.headers['x-request-id'] });

  const given = await call('/up/a', { headers: { 'X-Request-Id': 'from-the-edge' } });
  expect([given.headers['x-request-id'], given.json.headers['x-request-id']]).toEqual([
    'from-the-edge',
    'from-the-edge',
  ]);
});

test('a password in a URL, or in what an error carries, stays out', () => {
  const lines = [];
  const logger = createLogger({ level: 'info', format: 'json' }, { write: (line) => lines.push(line) });
  const err = Object.assign(new Error('redis://me:hunter2@cache failed'), {
    config: { password: 'hunter2' },
  });
  logger.error({ err }, 'Cannot reach http://me:p@ss-hunter2@registry/eureka');

  expect(JSON.parse(lines[0]).msg).toBe('Cannot reach http://******@registry/eureka');
  expect(lines[0]).not.toContain('hunter2');
});

test('the text format is for reading', async () => {
  const cwd = tempFolder({ 'application.yml': 'gatefold.log: { format: text, access: true }' });
  const { url, output } = await startCli(['serve', '--port', '0'], { cwd });
  await call(url, '/nowhere');
  await until(() => expect(output.stdout).toMatch(/^\[[\d:]{8}\] INFO: request .*\/nowhere/m));
});
