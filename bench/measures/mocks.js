import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { install, root } from '../../scripts/prepare.js';
import { contenderCore } from '../machine.js';
import { atLeast } from '../report.js';
import { figures, interleave, ratios } from '../rounds.js';
import { freePort, launch } from '../servers.js';

const prismFolder = join(root, 'bench/prism');

const json = (name) => ({
  description: name,
  content: { 'application/json': { schema: { $ref: `#/components/schemas/${name}` } } },
});
const object = (properties, required) => ({ type: 'object', properties, required });

const document = {
  openapi: '3.0.3',
  info: { title: 'Shop', version: '1' },
  paths: {
    '/orders': { post: { requestBody: json('Order'), responses: { 201: json('Order') } } },
    '/orders/{id}': {
      get: {
        parameters: [{ name: 'id', in: 'path', required: true, schema: { type: 'integer' } }],
        responses: { 200: json('Order') },
      },
    },
  },
  components: {
    schemas: {
      Line: object({ sku: { type: 'string' }, quantity: { type: 'integer', minimum: 1 } }, [
        'sku',
        'quantity',
      ]),
      Order: object(
        {
          id: { type: 'integer', format: 'int64' },
          customer: { type: 'string' },
          status: { type: 'string', enum: ['open', 'paid'] },
          placedAt: { type: 'string', format: 'date-time' },
          lines: { type: 'array', items: { $ref: '#/components/schemas/Line' } },
        },
        ['customer', 'lines'],
      ),
    },
  },
};

/** Starts a mock of the document on the contenders' core, and checks that it refuses an invalid request. */
async function startMock(commandFor, prefix) {
  const port = await freePort();
  const server = await launch({
    command: ['taskset', '--cpu-list', contenderCore, ...commandFor(`${port}`)],
    files: { 'shop.json': JSON.stringify(document) },
    port,
    readyPath: `${prefix}/orders/1`,
  });
  const url = `${server.url}${prefix}/orders`;
  const { status } = await fetch(url, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: '{}',
  });
  if (status !== 400 && status !== 422) throw new Error(`${url} answered an invalid request with ${status}`);
  return { ...server, url };
}

async function loadInTurn({ child, url }, seconds) {
  const args = [
    '-t1',
    '-c16',
    `-d${seconds}s`,
    '--timeout',
    '60s',
    '-s',
    join(prismFolder, 'orders.lua'),
    url,
  ];
  child.kill('SIGCONT');
  const { stdout } = await promisify(execFile)('wrk', args);
  child.kill('SIGSTOP');
  const result = JSON.parse(stdout.trimEnd().split('\n').at(-1));
  if (result.failures > 0) throw new Error(`${result.failures} requests failed:\n${stdout}`);
  return result;
}

/** Both check each request, and answer from the schema. By default Prism logs each request, and Gatefold does not. */
export async function measureMocks({ rounds, seconds }) {
  install(prismFolder);
  const prism = [`node-linux-${process.arch}/bin/node`, '@stoplight/prism-cli/dist/index.js'].map((path) =>
    join(prismFolder, 'node_modules', path),
  );
  const startPrism = (...flags) =>
    startMock((port) => [...prism, 'mock', 'shop.json', '--host', '127.0.0.1', '--port', port, ...flags], '');
  const gatefold = [process.execPath, join(root, 'dist/cli/main.js')];
  const contenders = {
    gatefold: () => startMock((port) => [...gatefold, 'serve', 'shop.json', '--port', port], '/shop'),
    prism: () => startPrism(),
    silent: () => startPrism('--verboseLevel=silent'),
  };

  const turns = {};
  for (const [name, start] of Object.entries(contenders)) {
    const server = await start();
    await loadInTurn(server, 2 * seconds);
    turns[name] = () => loadInTurn(server, seconds);
  }
  const results = await interleave(rounds, turns);
  return [
    ['requests a second, gatefold', figures(results, 'gatefold', 'rate')],
    ['requests a second, prism', figures(results, 'prism', 'rate')],
    ['rate, gatefold / prism', ratios(results, 'gatefold', 'prism', 'rate'), atLeast(5)],
    ['rate, gatefold / prism with its log off', ratios(results, 'gatefold', 'silent', 'rate')],
  ];
}
