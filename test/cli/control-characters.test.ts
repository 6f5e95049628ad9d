import { route } from '../catalog/hub.js';
import { openapi, serveService } from '../catalog/services.js';
import { tempFolder } from '../support/cleanup.js';
import { runCli, startCli } from '../support/cli.js';
import { startGateway, withRoutes } from '../support/gateway.js';
import { serve } from '../support/http.js';
import { until } from '../support/until.js';

const name = 'one\x1b[2J\x9b2J\x07\r\ntwo';

function expectHarmless({ stdout, stderr }) {
  expect(stdout + stderr).toContain('one');
  expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]|^two/mu);
}

let url, file, cwd, refusing;
beforeAll(async () => {
  const urls = [
    { name: 'good', url: '/v3/api-docs/good' },
    { name, url: '/v3/api-docs/bad' },
  ];
  const service = await serveService({
    '/v3/api-docs/swagger-config': { urls },
    '/v3/api-docs/good': openapi(['GET /items']),
  });
  ({ url, file } = await startGateway(withRoutes([route('shop', service)])));
  refusing = await serve((_request, response) =>
    response.writeHead(500).end(JSON.stringify({ message: name })),
  );
  const withPaths = (paths) => JSON.stringify({ openapi: '3.0.3', paths });
  const entry = { request: { method: 'GET', url: 'http://api.test/shop/items' }, response: { status: 200 } };
  cwd = tempFolder({
    'named.json': withPaths({ [`/${name}`]: { get: {} } }),
    'referring.json': withPaths({ '/items': { $ref: name } }),
    'calls.har': JSON.stringify({ log: { entries: [entry] } }),
    'faulty.json': JSON.stringify(withRoutes([{ id: name, uri: 'http://127.0.0.1', filters: ['Unknown'] }])),
  });
});

test.each([
  ["a group's name in export", () => ['export', '-f', 'html', '-g', url]],
  ["a group's name in drift", () => ['drift', 'calls.har', '-g', url]],
  ["a group's name in diff", () => ['diff', `${url}/_gatefold/openapi.json`, 'named.json']],
  ["a group's name in check", () => ['check', '--live', '--json', '-c', file]],
  ["a server's message", () => ['export', '-f', 'html', '-g', refusing.url]],
  ['a path in a report', () => ['diff', 'named.json', 'referring.json', '--json']],
  ['a reference in a warning', () => ['export', '-f', 'html', 'referring.json']],
  ["a route's id in an error", () => ['serve', '--port', '0', '-c', 'faulty.json']],
])('%s does not steer the terminal', async (_, args) => expectHarmless(await runCli(args(), { cwd })));

test('JSON keeps the value', async () => {
  const { stdout } = await runCli(['diff', 'named.json', 'referring.json', '--json'], { cwd });
  expect(JSON.parse(stdout).changes.map(({ operation }) => operation)).toContain(`GET /${name}`);
});

test.each(['text', 'json'])('nor does the log, as %s', async (format) => {
  const routes = [route(name, refusing, { predicates: ['Path=/shop/**'] })];
  const folder = tempFolder({ 'a.json': JSON.stringify(withRoutes(routes)) });
  const args = ['serve', '--port', '0', '-c', 'a.json', `--gatefold.log.format=${format}`];
  const { output } = await startCli(args, { cwd: folder, env: { NO_COLOR: '1' } });
  await until(() => /warn.*one/i.test(output.stdout));
  expectHarmless(output);
});
