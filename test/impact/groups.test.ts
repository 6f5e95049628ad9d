import { route } from '../catalog/hub.js';
import { openapi, serveService } from '../catalog/services.js';
import { tempFolder } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { hour, lineOf, startImporting } from '../traffic/logs/set-up.js';
import { observe } from '../traffic/shop.js';
import { askHub, breaksIn, impactOf, pagesOfGroups } from './set-up.js';

const documentOf = (keys) => openapi(keys.map((key) => `GET ${key}`));

const pagesOf = (groups) =>
  pagesOfGroups(Object.fromEntries(Object.entries(groups).map(([name, keys]) => [name, documentOf(keys)])));

const running = { admin: ['/sums', '/audit'], app: ['/items'] };

describe('the files of a service with groups', () => {
  let hub;
  beforeAll(async () => (hub = await observe(await serveService(pagesOf(running)))));

  function check(files, ...args) {
    const entries = Object.entries(files).map(([name, keys], index) => [name, `${index}.json`, keys]);
    const cwd = tempFolder(
      Object.fromEntries(entries.map(([, file, keys]) => [file, JSON.stringify(documentOf(keys))])),
    );
    return runCli(['impact', hub.url, ...entries.map(([name, file]) => `${name}=${file}`), ...args], { cwd });
  }

  test.each([
    ['none changes', running, 'admin compared, app compared'],
    [
      'one loses an operation',
      { admin: ['/sums'], app: ['/items'] },
      'admin compared, app compared',
      '/audit',
    ],
    ['an operation moves', { admin: ['/sums'], app: ['/items', '/audit'] }, 'admin compared, app compared'],
    ['two are joined', { app: ['/items', ...running.admin] }, 'app compared, admin compared'],
    ['two are joined with a loss', { app: ['/items', '/sums'] }, 'app compared, admin compared', '/audit'],
    [
      'one is split',
      { ...running, admin: ['/sums'], logs: ['/audit'] },
      'admin compared, app compared, logs skipped',
    ],
    ['one is new', { ...running, reports: ['/reports'] }, 'admin compared, app compared, reports skipped'],
    [
      'one is misspelt',
      { admn: ['/sums'], app: running.app },
      'admn skipped, app compared, admin compared',
      '/audit',
    ],
  ])('where %s', async (_, files, states, removed = undefined) => {
    const named = Object.fromEntries(Object.entries(files).map(([name, keys]) => [`shop:${name}`, keys]));
    const { status, stdout } = await check(named, '--json');
    const report = JSON.parse(stdout);
    expect(report.services.map(({ service, state }) => `${service.slice(5)} ${state}`).join(', ')).toBe(
      states,
    );
    expect([status, breaksIn(report)]).toEqual(
      removed ? [1, [`GET ${removed} operation-removed unknown`]] : [0, []],
    );
  });

  test('cannot pass while a group has none, since it may have gone', async () => {
    expect(await check({ 'shop:app': running.app })).toMatchObject({
      status: 2,
      stdout: expect.stringContaining('shop:admin: cannot be checked. Give a file for this group.'),
    });
    expect(await check({ 'shop:app': running.app, 'shop:admin': running.app })).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('GET /audit: the operation was removed'),
    });
  });

  test("need the groups' names", async () => {
    expect(await check({ shop: ['/sums'] })).toMatchObject({
      status: 2,
      stdout: expect.stringContaining('shop:admin, shop:app'),
    });
    expect(
      (await askHub(hub, documentOf(['/sums']), { query: 'service=shop:admn' })).json.services,
    ).toMatchObject([{ state: 'unavailable', note: expect.stringContaining('shop:admin, shop:app') }]);
  });
});

test.each([
  ['moves to another group', { admin: ['/sums'], app: ['/items', '/audit'] }],
  ['gets a second group', { ...running, app: ['/items', '/audit'] }],
  ['loses its group', { app: ['/items', '/sums', '/audit'] }],
])('an operation that %s keeps its callers, over a restart too', async (_, next) => {
  const [shop, folder] = [await serveService(pagesOf(running)), tempFolder()];
  const start = () =>
    observe(shop, { routes: [route('shop', shop)], folder, config: { 'gatefold.history.enabled': true } });
  const first = await start();
  const callAs = (caller) => first.send('GET /audit', { headers: { 'User-Agent': `${caller}/1` } });
  await first.list();
  await callAs('auditor');
  await callAs('auditor');
  Object.assign(shop.pages, pagesOf(next));
  await first.list();
  await callAs('newcomer');
  async function expectBoth(hub) {
    const { json } = await askHub(hub, documentOf(next.app.slice(0, -1)), { query: 'service=shop:app' });
    expect([breaksIn(json), json.changes[0].calls]).toEqual([
      ['GET /audit operation-removed used auditor newcomer'],
      3,
    ]);
  }
  await expectBoth(first);
  await first.gateway.close();
  await expectBoth(await start());
});

test('a logged call of an operation that two groups have counts once', async () => {
  const hub = await startImporting({
    shop: await serveService(pagesOf({ admin: ['/sums'], all: ['/sums'] })),
  });
  await hub.list();
  expect((await hub.run({ log: lineOf(Date.now() - hour, 'GET /sums') })).status).toBe(0);
  for (const group of ['admin', 'all'])
    expect((await hub.call(`/_gatefold/traffic?service=shop:${group}`)).json.operations).toMatchObject([
      { calls: 1 },
    ]);
});

test.each([
  ['the service', 'shop'],
  ['one group', 'shop:app'],
])('a reader whose audience has %s cannot pass a service that has lost a group', async (_, included) => {
  const hub = await observe(await serveService(pagesOf(running)), {
    config: {
      'gatefold.docs': {
        basic: { username: 'a', password: 'b' },
        'audiences.public': { anonymous: true, 'include.services': [included] },
      },
    },
  });
  expect((await impactOf(hub, documentOf(running.app), { name: 'shop:app' })).status).toBe(2);
});
