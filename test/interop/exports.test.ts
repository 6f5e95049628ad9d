import { execFile } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { install } from '../../scripts/prepare.js';
import { runNewman } from '../export/newman.js';
import { object, ok, openapi, ref, text } from '../openapi/documents.js';
import { tempFolder } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { startGateway, withRoutes } from '../support/gateway.js';
import { serve } from '../support/http.js';
import { startJava } from '../support/java.js';

const route = (id, { url }) => ({ id, uri: url, predicates: [`Path=/${id}/**`], filters: ['StripPrefix=1'] });
const gatewayTo = (...routes) => startGateway({ ...withRoutes(routes), 'gatefold.docs.timeout': '1m' });

async function exported(...args) {
  const { status, stdout, stderr } = await runCli(['export', '--strict', '-o', '-', ...args]);
  expect({ status, stderr }).toMatchObject({ status: 0 });
  return stdout;
}

let tomcat;
beforeAll(async () => (tomcat = await startJava('services/springdoc')));

test('Tomcat takes every request of the exported collection', async () => {
  const { url } = await gatewayTo(route('shop', tomcat));
  const document = JSON.parse(await exported('-f', 'openapi-json', '-g', url));
  // As Knife4j's own demo writes them.
  document.paths['/orders'].get.parameters = [
    { name: 'users[0].id', in: 'query', example: 7 },
    { name: 'X-Shop', in: 'header', example: '总店' },
  ];
  const file = join(tempFolder({ 'shop.json': JSON.stringify(document) }), 'shop.json');

  for (const source of [['-g', url], [file]]) {
    const results = await runNewman(await exported('-f', 'postman', ...source));
    expect(results.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
  }
});

test('a generated TypeScript client compiles, and does so unchanged after a clashing service is added', async () => {
  const tools = fileURLToPath(new URL('../../interop/typescript-client', import.meta.url));
  install(tools);
  const clashing = openapi(
    { '/orders': { get: { operationId: 'list', responses: ok(ref('Order')) } } },
    { Order: object({ other: text }) },
  );
  const other = await serve((request, response) => {
    response.writeHead(request.url === '/v3/api-docs' ? 200 : 404, { 'content-type': 'application/json' });
    response.end(JSON.stringify(clashing));
  });

  async function compile(names, ...routes) {
    const { url } = await gatewayTo(...routes);
    const cwd = tempFolder({
      'api.json': await exported('-f', 'openapi-json', '-g', url, '--names', names),
      'client.mts': readFileSync(join(tools, 'client.mts'), 'utf8'),
    });
    symlinkSync(join(tools, 'node_modules'), join(cwd, 'node_modules'));
    const run = (program, ...args) =>
      promisify(execFile)(join(tools, 'node_modules/.bin', program), args, { cwd });
    await run('openapi-typescript', 'api.json', '-o', 'api.d.mts');
    await run('tsc', '--noEmit', '--strict', '--module', 'nodenext', 'client.mts');
    return readFileSync(join(cwd, 'api.d.mts'), 'utf8');
  }

  expect(await compile('stable', route('shop', tomcat))).not.toContain('py_Order');
  expect(await compile('stable', route('shop', tomcat), route('py', other))).toContain('py_Order');
});
