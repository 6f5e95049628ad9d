import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { route } from '../catalog/hub.js';
import { openapi, serveService } from '../catalog/services.js';
import { startExportGateway } from '../export/gateway.js';
import { tempFolder } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { startGateway, withRoutes } from '../support/gateway.js';
import { freePort } from '../support/http.js';

const shop = "swagger: '2.0'\nbasePath: /shop\npaths:\n  /items:\n    $ref: items.yaml\n";
const folder = () => tempFolder({ 'shop.yaml': shop, 'items.yaml': 'get: {summary: List items}' });
const run = (args, cwd = folder()) => runCli(['export', ...args], { cwd });

test('writes a file named after a document, with what the document refers to', async () => {
  const cwd = folder();
  const result = await run(
    ['--format', 'markdown', '--base-url', 'https://api.example.test/', 'shop.yaml'],
    cwd,
  );
  expect(result).toEqual({ status: 0, stdout: 'Wrote shop.md\n', stderr: '' });
  expect(readFileSync(join(cwd, 'shop.md'), 'utf8')).toMatch(
    /List items\s+```http\s+GET https:\/\/api.example.test\/shop\/items/,
  );
});

test.each([
  [['-f', 'pdf', 'shop.yaml'], 'Allowed choices are html, docx'],
  [['-f', 'html', '-f', 'docx', 'shop.yaml'], '--format takes one value'],
  [['-f', 'html', '--audience', 'a', '--audience', 'b'], '--audience takes one value'],
  [['-f', 'html', '--a.b=c', 'shop.yaml'], 'Unknown option --a.b'],
  [['-f', 'html'], 'Name either the documents'],
  [['-f', 'html', 'gone.yaml'], 'Cannot read gone.yaml: there is no such file.'],
  [['-f', 'html', 'items.yaml'], 'it is not a Swagger or OpenAPI document'],
  [['-f', 'html', '-o', 'items.yaml/out.html', 'shop.yaml'], 'Cannot write items.yaml/out.html'],
  [['-f', 'openapi-yaml', 'shop.yaml'], 'would replace its own source'],
])('%j exits with 2, names the cause and changes nothing', async (args, cause) => {
  const cwd = folder();
  expect(await run(args, cwd)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
  expect(readdirSync(cwd).sort()).toEqual(['items.yaml', 'shop.yaml']);
  expect(readFileSync(join(cwd, 'shop.yaml'), 'utf8')).toBe(shop);
});

describe('from a gateway', () => {
  let url, withLogin;
  beforeAll(async () => {
    ({ url } = await startExportGateway({
      properties: { 'gatefold.docs.basic': { username: 'reader', password: 'p@ss' } },
    }));
    withLogin = url.replace('//', '//reader:p%40ss@');
  });

  test("takes the portal's address, writes to standard output, and fails for what is left out", async () => {
    const { status, stdout, stderr } = await run([
      '-f',
      'openapi-json',
      '-o',
      '-',
      '--gateway',
      `${withLogin}/doc.html#/shop`,
    ]);
    expect([status, stderr]).toEqual([
      1,
      'warning: down is left out, because the hub has no document of it.\n',
    ]);
    expect(JSON.parse(stdout).servers).toEqual([{ url: `${url}/shop` }]);
  });

  test.each([
    ['no password', async () => [url], 'it answered 401. Give credentials'],
    ['an unknown service', async () => [withLogin, '--service', 'nowhere'], 'There is no service "nowhere"'],
    ['a closed port', async () => [`http://127.0.0.1:${await freePort()}`], 'ECONNREFUSED'],
  ])('names the cause with %s', async (_name, args, cause) => {
    const { status, stderr } = await run(['-f', 'html', '--gateway', ...(await args())]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
    expect(stderr).not.toContain('p%40ss');
  });
});

describe('with a service that is missing or stale', () => {
  test('a configuration is exported with no gateway, and a gap gives status 1', async () => {
    const service = await serveService({ '/v3/api-docs': openapi() });
    const routes = [route('shop', service), route('gone', { url: `http://127.0.0.1:${await freePort()}` })];
    const config = { ...withRoutes(routes), 'gatefold.public-url': 'https://api.example.test' };
    const cwd = tempFolder({ 'gateway.yml': JSON.stringify(config) });
    const exported = (...more) => run(['-f', 'markdown', '-c', 'gateway.yml', '-o', '-', ...more], cwd);

    const partial = await exported();
    expect(partial).toMatchObject({ status: 1, stderr: expect.stringContaining('gone is left out') });
    expect(partial.stdout).toContain('GET https://api.example.test/shop/items');
    expect(await exported('--strict')).toEqual(partial);
    expect(await exported('--strict', '-s', 'shop')).toMatchObject({ status: 0, stderr: '' });
    expect(readdirSync(cwd)).toEqual(['gateway.yml']);
  });

  test('--strict fails on the last good copy of a running gateway', async () => {
    const service = await serveService({ '/v3/api-docs': openapi() });
    const { url, call } = await startGateway(withRoutes([route('shop', service)]));
    await call('/_gatefold/services?refresh=true');
    service.pages['/v3/api-docs'] = 'no longer a document';
    await call('/_gatefold/services?refresh=true');
    const stderr = expect.stringContaining('last good document');
    for (const source of [['-g', url], [`${url}/shop/v3/api-docs`], [`${url}/_gatefold/openapi.json`]]) {
      expect(await run(['-f', 'markdown', ...source])).toMatchObject({ status: 0, stderr });
      expect(await run(['-f', 'markdown', ...source, '--strict'])).toMatchObject({ status: 1, stderr });
    }
  });
});

test("an audience's export has only its operations, from a gateway and from a configuration", async () => {
  const service = await serveService({ '/v3/api-docs': openapi(['GET /items', 'GET /admin']) });
  const audience = { roles: 'partner', 'exclude.paths': '/admin' };
  const login = { username: 'team', password: 'secret' };
  const config = {
    ...withRoutes([route('shop', service)]),
    'gatefold.docs': { basic: login, 'audiences.partners': audience },
  };
  const { url, file } = await startGateway(config);
  for (const source of [
    ['-g', url.replace('//', '//team:secret@')],
    ['-c', file],
  ]) {
    const { stdout } = await run(['-f', 'markdown', '-o', '-', '--audience', 'partners', ...source]);
    expect(stdout.match(/(?<=^GET http.*)\/shop\/.*/gm)).toEqual(['/shop/items']);
  }
});

test('a repeated --service exports each of them, and no other', async () => {
  const service = await serveService({ '/v3/api-docs': openapi(['GET /items']) });
  const { url, file } = await startGateway(
    withRoutes(['one', 'two', 'three'].map((id) => route(id, service))),
  );
  for (const source of [
    ['-g', url],
    ['-c', file],
  ]) {
    const exported = (...ids) =>
      run(['-f', 'openapi-json', '-o', '-', ...source, ...ids.flatMap((id) => ['-s', id])]);
    const { status, stdout } = await exported('one', 'three', 'one');
    expect([status, Object.keys(JSON.parse(stdout).paths)]).toEqual([0, ['/one/items', '/three/items']]);
    expect(await exported('none', 'one')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('no service "none"'),
    });
  }
});
