import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { until } from '../../support/until.js';
import { configFor, first, routeTo, second, serveShop, shop, third, watch } from './set-up.js';

const storedFiles = ({ folder }, start) =>
  readdirSync(join(folder, 'data'))
    .filter((name) => name.startsWith(start))
    .map((name) => join(folder, 'data', name));

function reconfigure(gateway, config) {
  writeFileSync(gateway.file, JSON.stringify(config));
}

test('each real change is a version, and any two can be compared, in either order', async () => {
  const gateway = await watch(await serveShop(first));
  await gateway.release(second, { ...third, info: { title: 'Shop', version: '2' } });

  expect((await gateway.history()).versions).toEqual([
    { number: 3, label: '2', operations: 1, breaking: 1, compatible: 1, recordedAt: expect.any(String) },
    { number: 2, label: '1', operations: 2, breaking: 0, compatible: 1, recordedAt: expect.any(String) },
    { number: 1, label: '1', operations: 1, breaking: 0, compatible: 0, recordedAt: expect.any(String) },
  ]);
  expect(await gateway.changes(1, 2)).toEqual(['compatible operation-added GET /carts']);
  expect(await gateway.changes(2, 1)).toEqual(['breaking operation-removed GET /carts']);
  expect((await gateway.compare(1, 3)).json).toMatchObject({ breaking: 1, added: ['GET /carts'] });
});

test('another key order, host, port or OpenAPI version is no new version', async () => {
  const at = ({ url }, document) => ({
    ...document,
    servers: [{ url }],
    info: { ...document.info, description: `See ${url}/help` },
  });
  const [service, moved] = [await serveShop(), await serveShop()];
  service.document = at(service, second);
  const gateway = await watch(service);

  const rest = { ...at(service, shop('carts', 'items')), openapi: undefined };
  await gateway.release(
    { ...rest, openapi: '3.1.0' },
    { ...rest, servers: undefined, swagger: '2.0', host: 'shop.test:81' },
  );
  moved.document = at(moved, second);
  reconfigure(gateway, configFor([routeTo(moved)]));
  await until(async () => (await gateway.look()) && moved.fetches > 0);

  expect(await gateway.history()).toEqual({
    enabled: true,
    versions: [expect.objectContaining({ number: 1 })],
  });
});

test('a restart keeps the versions, adds none, and finds what changed meanwhile', async () => {
  const service = await serveShop(first);
  const before = await watch(service);
  await before.release(second);
  const { versions } = await before.history();
  await before.gateway.close();

  const after = await watch(service, {}, { folder: before.folder });
  expect((await after.history()).versions).toEqual(versions);
  await after.gateway.close();

  service.document = third;
  const later = await watch(service, {}, { folder: before.folder });
  expect(await later.changes(2, 3)).toEqual(['breaking operation-removed GET /items']);
});

test('a service that is down for a while has lost no operation', async () => {
  const gateway = await watch(await serveShop(first));
  await gateway.release(undefined, first);
  expect(await gateway.numbers()).toEqual([1]);
});

describe('an earlier document', () => {
  test('adds nothing while instances alternate in a rolling deploy', async () => {
    const gateway = await watch(await serveShop(second));
    await gateway.release(third, second, third, shop('carts', 'items'));
    expect(await gateway.history()).toMatchObject({
      returnedTo: 1,
      versions: [{ number: 2 }, { number: 1 }],
    });

    await gateway.release(third);
    expect(await gateway.numbers()).toEqual([2, 1]);
    expect(await gateway.history()).not.toHaveProperty('returnedTo');
  });

  test('is recorded as a rollback once the service stays on it', async () => {
    const gateway = await watch(await serveShop(first), { 'settle-time': '50ms' });
    await gateway.release(second, first);
    await gateway.untilNumbers([3, 2, 1]);
    expect(await gateway.changes(2, 3)).toEqual(['breaking operation-removed GET /carts']);
    expect(await gateway.history()).not.toHaveProperty('returnedTo');
  });

  test('is no rollback unless the service gives it again after the settle time', async () => {
    const service = await serveShop(first);
    const gateway = await watch(service, { 'settle-time': '50ms' });
    await gateway.release(second);

    // The last old instance answers once, then nothing does for a while, and then the new ones do.
    const answers = [first, undefined, undefined];
    let turn;
    service.server.prependListener('request', ({ url }) => {
      if (url === '/v3/api-docs') service.document = answers.length > 0 ? answers.shift() : (turn = second);
    });
    await gateway.look();
    await until(async () => turn !== undefined && !('returnedTo' in (await gateway.history())));
    expect(await gateway.numbers()).toEqual([2, 1]);
  });
});

test('only the newest versions are kept, with no document left behind', async () => {
  const gateway = await watch(await serveShop(first), { 'max-versions': 2 });
  await gateway.release(second, third, shop('orders'));

  expect(await gateway.numbers()).toEqual([4, 3]);
  expect(storedFiles(gateway, 'data-history-documents')).toHaveLength(2);
  expect(await gateway.compare(2, 4)).toMatchObject({
    status: 404,
    json: { message: 'Version "2" of this service is not in the history' },
  });
});

describe('a route change', () => {
  test('that leaves an operation unreachable breaks it, though the service has not changed', async () => {
    const service = await serveShop(second);
    const gateway = await watch(service);
    const thief = { id: 'legacy', uri: (await serveShop()).url, predicates: ['Path=/shop/carts'] };
    reconfigure(gateway, configFor([thief, routeTo(service)]));

    await gateway.untilNumbers([2, 1]);
    expect((await gateway.compare(1, 2)).json.changes).toMatchObject([
      { code: 'operation-unreachable', verdict: 'breaking', message: expect.stringContaining('legacy') },
    ]);
  });

  test('that moves the service breaks each operation, in one version', async () => {
    const service = await serveShop(first);
    const gateway = await watch(service);
    reconfigure(gateway, configFor([routeTo(service, { predicates: ['Path=/store/**'] })]));

    await until(async () => (await gateway.look()).versions.length > 1);
    expect((await gateway.look()).versions).toHaveLength(2);
    expect((await gateway.compare(1, 2)).json.changes).toMatchObject([
      { verdict: 'breaking', message: 'The operation moved from /shop/items to /store/items.' },
    ]);
  });
});

test('a better address for the same document on the same routes is no version', async () => {
  const service = await serveShop(first);
  const gateway = await watch(service);
  reconfigure(gateway, { ...configFor([routeTo(service)]), 'gatefold.docs.services.shop.base-path': '/api' });
  await until(async () => (await gateway.call('/shop/v3/api-docs')).text.includes('/api/items'));
  expect(await gateway.numbers()).toEqual([1]);

  await gateway.release(second);
  expect(await gateway.changes(1, 2)).toEqual(['compatible operation-added GET /carts']);
});

test('turned off, nothing is stored; turned on again, the next change is found', async () => {
  const service = await serveShop(first);
  const gateway = await watch(service, { enabled: false });
  await gateway.release(second);
  expect(await gateway.history()).toEqual({ enabled: false, versions: [] });
  await until(() => storedFiles(gateway, 'data-documents').length > 0);
  expect(storedFiles(gateway, 'data-history')).toEqual([]);

  reconfigure(gateway, configFor([routeTo(service)]));
  await until(async () => (await gateway.history()).enabled);
  await gateway.release(third);
  expect(await gateway.changes(1, 2)).toEqual(['breaking operation-removed GET /items']);
});

describe('damage to the store', () => {
  test.each([
    ['is lost', (file) => rmSync(file)],
    ['is garbled', (file) => writeFileSync(file, 'not gzip')],
  ])('does not stop the history when a document %s while no gateway runs', async (_, damage) => {
    const service = await serveShop(first);
    const before = await watch(service);
    await before.gateway.close();
    storedFiles(before, 'data-history-documents').forEach(damage);
    service.document = second;
    const gateway = await watch(service, {}, { folder: before.folder });
    await gateway.release(third);

    expect(await gateway.changes(2, 3)).toEqual(['breaking operation-removed GET /items']);
    expect((await gateway.history()).versions[1]).toMatchObject({ number: 2, uncompared: true });
    expect(await gateway.compare(1, 2)).toMatchObject({
      status: 503,
      text: expect.stringContaining('or damaged'),
    });
  });

  test('is named when it hits the list of versions, which starts again once it is deleted', async () => {
    const before = await watch(await serveShop(first));
    await before.gateway.close();
    const [list] = storedFiles(before, 'data-history-versions');
    writeFileSync(list, '[{"number":');
    const gateway = await watch(await serveShop(second), {}, { folder: before.folder });
    expect(await gateway.history()).toMatchObject({
      status: 503,
      message: expect.stringContaining('is damaged'),
    });

    rmSync(list);
    await gateway.untilNumbers([1]);
  });
});

test('a wrong request is refused with its cause', async () => {
  const { call } = await watch(await serveShop(first));
  const refusal = async (path) => {
    const { status, message } = (await call(`/_gatefold/${path}`)).json;
    return `${status} ${message}`;
  };
  expect(await refusal('history')).toBe('400 Give the query parameter "service" once');
  expect(await refusal('history?service=other')).toBe('404 There is no service "other"');
  expect(await refusal('history/changes?service=shop&from=1')).toBe('400 Give the query parameter "to" once');
  expect(await refusal('history/changes?service=shop&from=1&to=x')).toMatch(/^404 Version "x" /);
});
