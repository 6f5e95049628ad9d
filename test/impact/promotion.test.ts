import { route, startHub } from '../catalog/hub.js';
import { answer, openapi, serveService } from '../catalog/services.js';
import { definition, definitionsPath, startHubBeside } from '../hub/external/set-up.js';
import { tempFolder } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { serve } from '../support/http.js';
import { observe, serveShop } from '../traffic/shop.js';
import { askHub, breaksIn, edited, pagesOfGroups } from './set-up.js';

const serving = (document) => serveService({ '/v3/api-docs': document });

/** A service whose operation is below `base`, and whose document is below `context`. */
const below = (base, context = '') =>
  serve(({ url }, response) => {
    const pages = {
      [`${context}/v3/api-docs`]: openapi(undefined, { servers: [{ url: base }] }),
      [`${base}/items`]: [],
    };
    response.writeHead(pages[url] ? 200 : 404).end(JSON.stringify(pages[url]));
  });

let hub, next;
const promote = (...args) => runCli(['impact', hub.url, '--from', 'staging', ...args]);

beforeAll(async () => {
  const shop = await serveShop();
  next = await serving(edited(({ paths }) => delete paths['/orders/{id}']));
  hub = await observe(shop, {
    routes: [
      route('shop', shop),
      route('old', await serving(openapi())),
      route('same', await serving(openapi())),
    ],
    config: {
      'gatefold.docs.default-environment': 'production',
      'gatefold.docs.environments.staging.services': {
        'shop.url': next.url,
        'same.url': (await serving(openapi())).url,
        'fresh.url': (await serving(openapi())).url,
      },
    },
  });
  await hub.list();
  await hub.send('GET /orders/7', { headers: { 'User-Agent': 'billing/1' } });
});

test("checks all that a promotion would change, against the baseline's callers", async () => {
  const { status, stdout } = await promote('--json');
  const report = JSON.parse(stdout);
  expect([status, report.environment]).toEqual([1, 'production']);
  expect(Object.fromEntries(report.services.map(({ service, state }) => [service, state]))).toEqual({
    ...{ shop: 'compared', same: 'compared', fresh: 'new', old: 'skipped' },
  });
  expect(breaksIn(report)).toEqual(['GET /orders/{id} operation-removed used billing']);
});

test('refuses to compare an environment with itself', async () => {
  expect(await promote('--environment', 'staging')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('another environment'),
  });
});

test('gives no result while a promoted document is stale', async () => {
  next.pages['/v3/api-docs'] = answer(503);
  await hub.call('/_gatefold/services?refresh=true&environment=staging');
  expect(await promote()).toMatchObject({
    status: 2,
    stdout: expect.stringMatching(/shop: cannot be checked\. There is no current document of it in staging/),
  });
});

test.each([
  ['another version', '/v1', '/v2', 'moved from /v1/items to /v2/items'],
  ['a first version', '', '/v2', 'moved from /items to /v2/items'],
  ['the same version', '/v1', '/v1', 'nothing breaks'],
])('a promotion to a base path with %s', async (_, from, to, result) => {
  const production = await startHub([route('shop', await below(from))], {
    'gatefold.docs.environments.staging.services.shop': {
      url: (await below(to)).url,
      'public-url': 'https://example.com/shop',
    },
  });
  expect((await runCli(['impact', production.url, '--from', 'staging'])).stdout).toContain(result);
});

describe.each([
  ['the team', {}],
  [
    'an outside reader',
    {
      'audiences.public': { anonymous: true, environments: ['default', 'staging'] },
      basic: { username: 'a', password: 'b' },
    },
  ],
])('for %s, where a token filter hides which base is real', (reader, docs) => {
  const at = (urls, key = '/items') => openapi([`GET ${key}`], { servers: urls.map((url) => ({ url })) });
  const gatewayOf = (prefix, document) =>
    serve((request, response) => {
      const pages = {
        [definitionsPath]: [
          definition('shop', `${prefix}/**`, [['RewritePath', `${prefix}/(?<rest>.*)`, '/$\\{rest}']]),
        ],
        [`${prefix}/v3/api-docs`]: document,
      };
      response.writeHead(pages[request.url] ? 200 : 401).end(JSON.stringify(pages[request.url]));
    });

  test.each([
    ['another base breaks', at(['/v1']), at(['/v2']), ['/v1/items /v2/items']],
    ['no base breaks', at(['/v1']), at(['/']), ['/v1/items /items']],
    ['another second server breaks', at(['/', '/v1']), at(['/', '/v2']), ['/v1/items /v2/items']],
    ['the same base passes', at(['/v1']), at(['/v1']), []],
    ['another order passes', at(['/public', '/v1']), at(['/v1', '/public']), []],
    ['a base that moves into the keys passes', at(['/v1']), at(['/'], '/v1/items'), []],
  ])('%s, in a file, a promotion and the table', async (_, running, next, moves) => {
    const beside = await startHubBeside(await gatewayOf('/shop', running), {
      'gatefold.docs': { ...docs, 'environments.staging': (await gatewayOf('/test/shop', next)).url },
    });
    const reports = [await beside.call('/_gatefold/impact?from=staging'), await askHub(beside, next)];
    for (const { json } of reports) {
      const found = json.changes.flatMap(({ verdict, from, to }) =>
        verdict === 'breaking' ? `${from} ${to}` : [],
      );
      // The service's own paths are private.
      expect(found).toEqual(
        reader === 'the team' ? moves : moves.map(() => expect.stringMatching(/^\/shop\//)),
      );
    }
    const { services } = (await beside.call('/_gatefold/environments')).json;
    expect(services[0].cells[1].breaking).toBe(moves.length);
  });

  test("each environment's own prefix in front of the base passes", async () => {
    const beside = await startHubBeside(await gatewayOf('/shop', at(['/shop/v1', '/v0'])), {
      'gatefold.docs': {
        ...docs,
        'environments.staging': (await gatewayOf('/test/shop', at(['/test/shop/v1', '/v0']))).url,
      },
    });
    expect((await runCli(['impact', beside.url, '--from', 'staging'])).stdout).toContain(
      'shop: no breaking change',
    );
  });
});

test.each([
  ['gains a base', [''], ['/v2'], 1],
  ['loses its base', ['/api/v1'], [''], 1],
  ['has a context path of its own', ['/v1'], ['/test/v1', '/test'], 0],
])('a service on a host of its own that %s in staging', async (_, from, [base, context = ''], status) => {
  const own = await startHub([], {
    'gatefold.hub.services.shop.url': (await below(...from)).url,
    'gatefold.docs.environments.staging.services.shop.url': (await below(base, context)).url + context,
  });
  expect((await runCli(['impact', own.url, '--from', 'staging'])).status).toBe(status);
});

test('an environment that has only published documents is compared by their paths', async () => {
  const urls = [
    { name: 'admin', url: '/v3/api-docs/admin' },
    { name: 'app', url: '/v3/api-docs/app' },
  ];
  const grouped = await serveService({
    '/v3/api-docs/swagger-config': { urls },
    '/v3/api-docs/admin': openapi(['GET /sums']),
    '/v3/api-docs/app': openapi(),
  });
  const token = 'token-for-pipelines';
  const own = await startHub([route('shop', await below('/v1')), route('grouped', grouped)], {
    'gatefold.publish.token': token,
    'gatefold.history.enabled': true,
    'gatefold.docs.environments.staging': {},
  });
  const promoted = async (url) => {
    const files = {
      shop: openapi(undefined, { servers: [{ url }] }),
      grouped: openapi(['GET /sums', 'GET /items']),
    };
    const cwd = tempFolder(
      Object.fromEntries(Object.entries(files).map(([name, each]) => [name, JSON.stringify(each)])),
    );
    const args = ['publish', own.url, 'shop=shop', 'grouped=grouped', '--environment', 'staging'];
    expect((await runCli(args, { cwd, env: { GATEFOLD_PUBLISH_TOKEN: token } })).status).toBe(0);
    return breaksIn((await own.call('/_gatefold/impact?from=staging')).json);
  };
  expect(await promoted('/v1')).toEqual([]);
  for (const url of ['/v2', '/api/v1'])
    expect(await promoted(url)).toEqual(['GET /items operation-moved unknown']);
  const { versions } = (await own.call('/_gatefold/history?service=shop&environment=staging')).json;
  expect(versions.map(({ breaking }) => breaking)).toEqual([1, 1, 0]);
});

describe('a service whose groups differ', () => {
  const grouped = (groups) => serveService(pagesOfGroups(groups));
  const [sums, items, both] = [['GET /sums'], ['GET /items'], ['GET /sums', 'GET /items']].map((each) =>
    openapi(each),
  );
  const stricter = openapi(['GET /sums']);
  stricter.paths['/sums'].get.parameters = [{ name: 'year', in: 'query', required: true }];

  test.each([
    ['are joined', { admin: sums, app: items }, { all: both }, []],
    ['are split', { all: both }, { admin: sums, app: items }, []],
    ['trade operations', { admin: sums, app: items }, { admin: items, app: sums }, []],
    ['lose one', { admin: sums, app: items }, { app: items }, ['GET /sums operation-removed unknown']],
    [
      'are split with a break',
      { all: both },
      { admin: stricter, app: items },
      ['GET /sums required-parameter-added unknown'],
    ],
  ])('is not new, and has each operation compared, when they %s', async (_, old, next, breaks) => {
    const own = await startHub([route('shop', await grouped(old))], {
      'gatefold.docs.environments.staging.services.shop.url': (await grouped(next)).url,
    });
    const { json } = await own.call('/_gatefold/impact?from=staging');
    expect([breaksIn(json), json.breaking]).toEqual([breaks, breaks.length]);
    expect(json.services.filter(({ state }) => ['new', 'unavailable'].includes(state))).toEqual([]);
    const { services } = (await own.call('/_gatefold/environments')).json;
    const cells = services.map(({ cells }) => cells[1]);
    expect(cells.map(({ state }) => state)).not.toContain('absent');
    expect(cells.filter(({ state }) => state === 'breaks')).toHaveLength(breaks.length);
  });
});

const removed = (...keys) => keys.map((key) => `GET ${key} operation-removed unknown`);

test.each([
  ['has most of its operations', 'sales', ['/a', '/b'], 'compared', removed('/c')],
  ['has all of its operations', 'sales', ['/a', '/b', '/c', '/d'], 'skipped', []],
  ['has its title and a longer name', 'orders-test', ['/v2/a'], 'compared', removed('/a', '/b', '/c')],
  ['has a longer name and is down', 'orders-test', undefined, 'unavailable', []],
  ['has only its health check', 'sales', [], 'skipped', [], false],
])('a service that only staging has, and that %s', async (_, id, keys, state, breaks, isPaired = true) => {
  const documentOf = (keys) => openapi(['/health', ...keys].map((key) => `GET ${key}`));
  const [same, other] = [await serving(openapi()), await serving(keys ? documentOf(keys) : answer(503))];
  const own = await startHub(
    [route('orders', await serving(documentOf(['/a', '/b', '/c']))), route('same', same)],
    {
      'gatefold.docs.environments.staging.services': { [`${id}.url`]: other.url, 'same.url': same.url },
    },
  );
  const { json } = await own.call('/_gatefold/impact?from=staging');
  const orders = json.services.find(({ service }) => service === 'orders');
  expect([orders.state, breaksIn(json), orders.note.includes(id)]).toEqual([state, breaks, isPaired]);
});

test('a service with another id at the same prefix is compared', async () => {
  const gatewayOf = (id, key) =>
    serveService({
      [definitionsPath]: [definition(id, '/orders/**', [['StripPrefix', '1']])],
      '/orders/v3/api-docs': openapi([`GET ${key}`]),
    });
  const beside = await startHubBeside(await gatewayOf('orders', '/a'), {
    'gatefold.docs.environments.staging': (await gatewayOf('sales', '/b')).url,
  });
  expect(breaksIn((await beside.call('/_gatefold/impact?from=staging')).json)).toEqual(removed('/a'));
});
