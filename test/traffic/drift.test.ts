import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { route, startHub } from '../catalog/hub.js';
import { tempFolder } from '../support/cleanup.js';
import { runCli, startCli } from '../support/cli.js';
import { call } from '../support/http.js';
import { until } from '../support/until.js';
import { inShort, lies, serveShop, shopDocument } from './shop.js';

function entryOf(root, line, { status = 200, reply, body } = {}) {
  const [method, path] = line.split(' ');
  const usual = path.split('?')[0] === '/orders' && method === 'GET' ? [] : { id: 1 };
  const mimeType = 'application/json';
  return {
    startedDateTime: '2026-03-02T09:30:00.000Z',
    request: {
      method,
      url: root + path,
      headers: [],
      postData: body && { mimeType, text: JSON.stringify(body) },
    },
    response: {
      status,
      headers: [],
      content: { mimeType, encoding: 'base64', text: btoa(JSON.stringify(reply ?? usual)) },
    },
  };
}

const harOf = (...entries) => JSON.stringify({ log: { version: '1.2', entries } });
const lying = (root) =>
  harOf(...lies.map(([, call]) => entryOf(root, ...call)), entryOf('https://counter.test', 'GET /visit'));

let cwd;
beforeAll(() => {
  cwd = tempFolder({
    'shop.json': JSON.stringify(shopDocument()),
    'lies.har': lying('https://shop.test'),
    'routed.har': `\ufeff${lying('https://gateway.test/shop')}`,
    'true.har': harOf(
      entryOf('https://shop.test', 'GET /orders/7'),
      entryOf('https://shop.test', 'GET /orders', { status: 0 }),
    ),
    'broken.har': '{"Authorization": "Bearer s3cret" oops',
  });
});
const drift = (...args) => runCli(['drift', ...args], { cwd });

test.each([
  ['a document', () => ['lies.har', 'shop.json']],
  ['a document behind a prefix', () => ['routed.har', '/shop=shop.json']],
  [
    'a running hub',
    async () => ['routed.har', '--gateway', (await startHub([route('shop', await serveShop())])).url],
  ],
])('against %s, each lie gives one finding and the status is 1', async (_, args) => {
  const { status, stdout } = await drift(...(await args()), '--json');

  expect(JSON.parse(stdout).findings.map(inShort).sort()).toEqual(lies.map(([finding]) => finding).sort());
  expect(status).toBe(1);
});

test('the text names the operation, the place and the difference', async () => {
  expect((await drift('lies.har', 'shop.json')).stdout).toContain(
    'shop: GET /orders/latest\n  response 200 body id: The document calls this field required, but it was absent. (missing-field, 1 call)\n',
  );
});

test('a true recording gives status 0, and says how much was checked', async () => {
  expect(await drift('true.har', 'shop.json')).toEqual({
    status: 0,
    stdout: 'No findings. 1 of 1 call matched an operation, 1 of them with a JSON reply.\n',
    stderr: expect.stringContaining('1 of 2 entries are no answered HTTP calls'),
  });
});

test.each([
  [['routed.har', 'shop.json'], 'None of the 9 recorded calls'],
  [['lies.har'], 'Name the documents'],
  [['shop.json', 'shop.json'], 'is no HAR file'],
  [['broken.har', 'shop.json'], 'Cannot read broken.har: it is not JSON.\n'],
  [['lies.har', 'absent.json'], 'no such file'],
])('%j gives status 2 and the cause', async (args, cause) => {
  expect(await drift(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
});

test.each([
  ['first-json-type', 1, []],
  ['letter-case', 2, []],
  ['server-variable', 2, ['wrong-type GET /stock response 200 body count']],
])('the case %s has all its calls matched, and only true findings', async (name, calls, findings) => {
  const file = fileURLToPath(new URL(`../fixtures/cases/drift-${name}`, import.meta.url));
  const { status, stdout } = await drift(`${file}.har`, `${file}.json`, '--json');
  const report = JSON.parse(stdout);
  expect([status, report.matched, report.findings.map(inShort)]).toEqual([findings.length, calls, findings]);
});

test('every server counts, an internal redirect does not, and neither does a body that is not JSON', async () => {
  const variables = { region: { default: 'eu' }, version: { default: 'v1', enum: ['v1', 'beta/v2'] } };
  const servers = [{ url: '/old' }, { url: 'https://{region}.shop.test/{version}', variables }];
  const [redirect, garbled] = [307, 200].map((status) =>
    entryOf('http://shop.test/v1', 'GET /orders/7', { status }),
  );
  redirect.response.headers.push({ name: 'Non-Authoritative-Reason', value: 'HSTS' });
  garbled.response.content.text = btoa('{"id":');
  const calls = [
    entryOf('https://us.shop.test/beta/v2', 'GET /orders/7'),
    entryOf('https://us.shop.test/beta/v2', 'GET /orders', { reply: [] }),
    entryOf('https://us.shop.test/beta/v2', 'GET /orders/7/notes'),
    entryOf('https://us.shop.test/v3', 'GET /orders/7', { reply: {} }),
  ];
  const folder = tempFolder({
    'a.json': JSON.stringify({ ...shopDocument(), servers }),
    'a.har': harOf(redirect, garbled, ...calls),
  });
  const { findings, ...counts } = JSON.parse(
    (await runCli(['drift', 'a.har', 'a.json', '--json'], { cwd: folder })).stdout,
  );
  expect(findings.map(inShort)).toEqual(['undocumented-operation GET /orders/{id}/notes']);
  expect(counts).toMatchObject({ calls: 5, matched: 3, withBody: 2, compared: 1 });
});

test('a recording that is larger than the heap is checked to its end', async () => {
  const file = join(tempFolder(), 'large.har');
  const entry = entryOf('https://shop.test', 'GET /orders/7');
  const hundred = `${JSON.stringify({ ...entry, comment: 'x'.repeat(10_000) })},`.repeat(100);
  writeFileSync(file, '{"log": {"entries": [');
  for (let count = 0; count < 80; count++) appendFileSync(file, hundred);
  appendFileSync(file, `${JSON.stringify(entryOf('https://shop.test', 'GET /orders/7', { reply: {} }))}]}}`);

  const env = { NODE_OPTIONS: '--max-old-space-size=64' };
  const { status, stdout } = await runCli(['drift', file, 'shop.json', '--json'], { cwd, env });
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({ calls: 8001, findings: [{ code: 'missing-field' }] });
});

test.each([
  ['in UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le'), 1, ''],
  ['that is cut short', (text) => text.slice(0, -2), 2, 'it is not JSON'],
  ['with an endless entry', () => `{"log": {"entries": [${'['.repeat(1_000_001)}`, 2, 'entry 1 has over'],
])('a recording %s gives its status', async (_, change, status, cause) => {
  const file = join(tempFolder({ 'a.har': change(lying('https://shop.test')) }), 'a.har');
  expect(await drift(file, 'shop.json')).toMatchObject({ status, stderr: expect.stringContaining(cause) });
});

test('the demo shows used operations and its two findings, from real calls', async () => {
  const { url } = await startCli(['demo', '--port', '0']);
  const trafficOf = async (id) => (await call(url, `/_gatefold/traffic?service=${id}`)).json;

  await until(async () => expect((await trafficOf('accounts')).checked).toBe(2));

  const books = await trafficOf('books');
  expect(books.operations.find(({ key }) => key === 'GET /titles')).toMatchObject({
    statuses: { 200: 12, 400: 1 },
  });
  expect(books.findings.map(inShort)).toEqual([
    'undocumented-operation GET /bestsellers',
    'undocumented-field GET /titles/{id} response 200 body shelf',
  ]);
  expect([(await trafficOf('orders')).findings, (await trafficOf('accounts')).findings]).toEqual([[], []]);
});
