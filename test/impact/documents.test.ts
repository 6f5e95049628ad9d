import { readdirSync } from 'node:fs';
import { marked } from 'marked';
import { route, startHub } from '../catalog/hub.js';
import { answer, openapi, serveService } from '../catalog/services.js';
import { connectAgent } from '../hub/agents/client.js';
import { instancesOf } from '../routing/set-up.js';
import { tempFolder } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { serve } from '../support/http.js';
import { describeWith } from '../support/needs.js';
import { startPrometheus } from '../support/prometheus.js';
import { day, hour, processSamples, serveFleet, startFleetHub } from '../traffic/prometheus/fleet.js';
import { observe, serveShop, shopDocument } from '../traffic/shop.js';
import { askHub, breaksIn, edited, impactOf } from './set-up.js';

const withoutOrder = edited(({ paths }) => delete paths['/orders/{id}']);

describe('a service with callers', () => {
  let hub;
  beforeAll(async () => {
    const shop = await serveShop();
    hub = await observe(shop, {
      routes: [route('shop', shop), route('billing', await serveShop())],
      config: { 'gatefold.docs.services.billing.owner': 'payments' },
    });
    await hub.list();
    for (const caller of ['billing', 'billing', 'mobile-app'])
      await hub.send('GET /orders/7', { headers: { 'User-Agent': `${caller}/1` } });
  });

  test('passes with its own document, whatever the prefix of its route', async () => {
    expect(await impactOf(hub, shopDocument())).toEqual({
      status: 0,
      stdout: 'shop: no breaking change against default\n\nPassed: nothing breaks.\n',
      stderr: '',
    });
  });

  test('names who calls a removed operation, and their team', async () => {
    const { status, stdout } = await impactOf(hub, withoutOrder);
    expect(status).toBe(1);
    expect(stdout.split('\n').slice(0, 7)).toEqual([
      'shop: 1 breaking change against default',
      '',
      '  GET /orders/{id}: the operation was removed',
      '    Used: 3 calls in 30 days, the last one 1 minute ago',
      '    billing (team payments), mobile-app',
      '',
      'Failed: 1 breaking change may hit a caller.',
    ]);
  });

  test('says that a change to a field puts every caller at risk, and that silence proves nothing', async () => {
    const candidate = edited(({ components }) => delete components.schemas.Order.properties.note);
    const { status, stdout } = await impactOf(hub, candidate);
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /GET \/orders\/\{id\}\n {4}response 200 body note: the property .* was removed\n {4}Used: 3/,
    );
    expect(stdout).toContain('puts every caller of its operation at risk');
    expect(stdout).toMatch(/GET \/admin\/sums\n.*\n {4}Unknown: .*goes round the gateway/);
  });

  test("gives diff's report as JSON, with the use of each break", async () => {
    const { stdout } = await impactOf(hub, withoutOrder, { args: ['--json', '--days', '7'] });
    expect(JSON.parse(stdout)).toMatchObject({
      ...{ breaking: 1, compatible: 0, added: [], changed: [], days: 7 },
      changes: [
        {
          ...{ service: 'shop', code: 'operation-removed', use: 'used', accepted: false },
          callers: [{ name: 'billing', calls: 2, owner: 'payments' }, { name: 'mobile-app' }],
        },
      ],
    });
  });

  test('finds the callers of an operation whose variable is renamed in the same change', async () => {
    const candidate = edited(({ paths }) => {
      const parameters = ['key', 'shop'].map((name, index) => ({
        ...{ name, in: index ? 'query' : 'path', required: true, schema: { type: 'string' } },
      }));
      paths['/orders/{key}'] = { get: { ...paths['/orders/{id}'].get, parameters } };
      delete paths['/orders/{id}'];
    });
    expect(breaksIn((await askHub(hub, candidate)).json)).toEqual([
      'GET /orders/{key} required-parameter-added used billing mobile-app',
    ]);
  });

  test('takes a name in any case, and calls an unknown one new, with the nearest', async () => {
    expect((await impactOf(hub, withoutOrder, { name: 'SHOP' })).status).toBe(1);
    const { status, stdout } = await impactOf(hub, withoutOrder, { name: 'shops' });
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/^shops: a new service.*Did you mean "shop"\?/),
    ]);
    expect((await impactOf(hub, withoutOrder, { name: 'shop-service-app' })).stdout).toContain(
      'Did you mean "shop"?',
    );
  });

  test('answers an agent, for an operation or a document', async () => {
    const { ask } = await connectAgent(hub.url);
    const callers = /Used: 3 calls.*\n *billing \(team payments\), mobile-app/;
    expect(await ask('check_impact', { service: 'shop', operation: 'GET /shop/orders/7' })).toMatch(callers);
    expect(await ask('check_impact', { service: 'shop', document: JSON.stringify(withoutOrder) })).toMatch(
      callers,
    );
    expect(await ask('check_impact', { service: 'shop' })).toMatch(/^error: Give either/);
  });

  describe('--accept', () => {
    const accepting = (text, document = withoutOrder) =>
      impactOf(hub, document, { args: ['--accept', 'ok.yml'], files: { 'ok.yml': text } });
    const entry = (more) => `- service: shop\n  operation: GET /orders/{id}\n  reason: Agreed\n  ${more}\n`;

    test('takes the entries that the report prints, once they have a reason, and no further change', async () => {
      const required = (...names) =>
        edited(({ paths }) =>
          paths['/orders'].get.parameters.push(
            ...names.map((name) => ({ name, in: 'query', required: true })),
          ),
        );
      const [printed] = /^- service[^]*/m.exec((await impactOf(hub, required('a: #b'))).stdout);
      expect(await accepting(printed, required('a: #b'))).toMatchObject({
        status: 2,
        stderr: 'ok.yml:1: reason: say why this break is intended.\n',
      });
      const filled = printed.replace('reason: ""', 'reason: Agreed');
      expect(await accepting(filled, required('a: #b'))).toMatchObject({
        status: 0,
        stdout: expect.stringContaining('(accepted)'),
      });
      expect((await accepting(filled, required('a: #b', 'c'))).status).toBe(1);
    });

    test('names an entry that has expired or matches nothing', async () => {
      const text = entry('expires: 2020-01-31') + entry('expires: 2999-01-01').replace('GET', 'PUT');
      expect(await accepting(text)).toMatchObject({
        status: 1,
        stderr:
          'warning: ok.yml:1: the entry for shop GET /orders/{id} expired on 2020-01-31.\n' +
          'warning: ok.yml:5: the entry for shop PUT /orders/{id} matches no breaking change of this run.\n',
      });
    });

    test.each([
      [
        'as Windows saves it',
        Buffer.from(`\uFEFF${entry('expires: 2999-01-01').replaceAll('\n', '\r\n')}`, 'utf16le'),
        0,
        '',
      ],
      [
        'with a change as the report words it',
        entry('expires: 2999-01-01\n  change: the operation was  removed').replace('GET', 'get'),
        0,
        '',
      ],
      ['with only a comment', '# Nothing yet\n', 1, ''],
      ['with no expiry', entry(''), 2, 'ok.yml:1: expires: give the last day'],
      ['with an ambiguous date', entry('expires: 01/02/2999'), 2, 'ok.yml:1: expires: give the last day'],
      ['with a misspelt key', entry('expires: 2999-01-01\n  chnage: a'), 2, 'chnage'],
    ])('reads a file %s', async (_, text, status, error) => {
      expect(await accepting(text)).toMatchObject({ status, stderr: expect.stringContaining(error) });
    });
  });

  test("keeps a document's text as text in Markdown, and fits a comment", async () => {
    const name = '@team #12 <img src=x> [a](b) http://c.test `d` ```\n/close';
    const candidate = edited(({ paths }) =>
      paths['/orders'].get.parameters.push(
        ...Array.from({ length: 900 }, (_, index) => ({ name: name + index, in: 'query', required: true })),
      ),
    );
    const { status, stdout } = await impactOf(hub, candidate, { args: ['--format', 'markdown'] });
    expect([status, stdout.length < 65_536]).toEqual([1, true]);
    expect(stdout).toMatch(/^\*\*Failed: 900 breaking changes/);
    const html = marked.parse(stdout);
    expect(html).toContain(
      '<code>query @team #12 &lt;img src=x&gt; [a](b) http://c.test `d` ``` /close0</code>',
    );
    expect(html.replace(/<code.*?<\/code>/gs, '')).not.toMatch(/@|#12|<img|<a |close/);
    expect(html).toContain('The report is cut here');
  });

  test.each([
    ['a file that is no document', ['shop=notes.txt'], /Cannot read notes\.txt/],
    ['no name', ['notes.txt'], /Name the service/],
    ['neither documents nor --from', [], /either documents or --from/],
    ['too many days', ['shop=notes.txt', '--days', '31'], /from 1 to 30/],
    ['an unknown environment', ['--from', 'qa'], /no environment "qa"/],
  ])('exits with 2 for %s', async (_, args, message) => {
    const cwd = tempFolder({ 'notes.txt': 'Hello' });
    expect(await runCli(['impact', hub.url, ...args], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

describeWith('prometheus', 'with counters', () => {
  const operations = ['GET /orders', 'GET /orders/legacy', 'POST /hooks'];
  const events = (schema) => {
    const post = { requestBody: { content: { 'application/json': { schema } } }, responses: {} };
    const document = openapi(operations, { openapi: '3.1.0', webhooks: { '/hooks': { post } } });
    document.paths['/hooks'].post.callbacks = { done: { '{$url}': { post } } };
    return document;
  };
  let hub;
  beforeAll(async () => {
    const fleet = await serveFleet({ shop: operations });
    fleet.servers.shop.pages['/v3/api-docs'] = events({ type: 'string' });
    const calls = [[-3 * hour, 'GET /orders']];
    const history = processSamples({ target: { job: 'shop' }, from: -31 * day, calls });
    hub = await startFleetHub(fleet, await startPrometheus(history));
  });

  test('a break of an operation that was idle for 30 days passes, and one of a used one fails', async () => {
    const without = (path) => ({
      ...events({ type: 'string' }),
      paths: { ...events({ type: 'string' }).paths, [path]: undefined },
    });
    expect(await impactOf(hub, without('/orders/legacy'))).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("Unused: no call in 30 days, by the service's own counters"),
    });
    expect(await impactOf(hub, without('/orders'))).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/Used: about 1 call in 30 days.*\n {4}No caller is named/),
    });
  });

  test('what the service sends to subscribers is never unused, though nobody has subscribed lately', async () => {
    expect((await hub.uses('shop', 30))['POST /hooks']).toBe('unused');
    expect(breaksIn((await askHub(hub, events({ type: 'integer' }))).json)).toEqual([
      'POST /hooks type-changed unknown',
      'POST /hooks type-changed unknown',
    ]);
  });
});

describe('a baseline that cannot be relied on gives 2', () => {
  const refusal = (text) => ({ status: 2, stdout: expect.stringMatching(text) });

  test('when it is stale, or missing', async () => {
    const [shop, bare] = [await serveService({ '/v3/api-docs': openapi() }), await serveService()];
    const hub = await startHub([route('shop', shop), route('bare', bare)]);
    expect((await impactOf(hub, openapi())).status).toBe(0);
    shop.pages['/v3/api-docs'] = answer(503);
    await hub.list();
    for (const name of ['shop', 'bare'])
      expect(await impactOf(hub, openapi(), { name })).toMatchObject(refusal(/no current document/));
  });

  test('when a file of it cannot be read', async () => {
    const split = openapi([], { paths: { '/items': { $ref: 'lost-api-docs.json' } } });
    const hub = await startHub([route('shop', await serveService({ '/v3/api-docs': split }))]);
    expect(await impactOf(hub, openapi([]))).toMatchObject(refusal(/file that cannot be read/));
  });

  test('during a rollout', async () => {
    const all = await Promise.all(
      [['GET /a'], ['GET /a'], ['GET /b']].map((each) => serveService({ '/v3/api-docs': openapi(each) })),
    );
    const hub = await startHub(
      [route('shop', { url: 'lb://shop' })],
      instancesOf('shop', ...all.map(({ url }) => url)),
    );
    expect(await impactOf(hub, openapi(['GET /a']))).toMatchObject(refusal(/different versions/));
  });

  test('during a rollout behind a load balancer of connections, but not for instances that differ in words', async () => {
    const documents = [openapi(['GET /a']), openapi(['GET /a'])];
    documents[1].info.description = 'On the second host';
    const instances = new WeakMap();
    let count = 0;
    const balancer = await serve(({ url, socket }, response) => {
      if (!instances.has(socket)) instances.set(socket, count++ % 2);
      if (url === '/v3/api-docs') response.end(JSON.stringify(documents[instances.get(socket)]));
      else response.writeHead(404).end();
    });
    const hub = await startHub([], { 'gatefold.hub.services.shop.url': balancer.url });
    expect((await impactOf(hub, openapi(['GET /a']))).status).toBe(0);
    documents[1] = openapi(['GET /a', 'GET /b']);
    expect(await impactOf(hub, openapi(['GET /a']))).toMatchObject(refusal(/different versions/));
  });

  test('with a canary that an earlier check has met, but not after a rollback or at a rate limit', async () => {
    const [usual, canary] = [openapi(['GET /a']), openapi(['GET /a', 'GET /b'])];
    const shop = await serveService({ '/v3/api-docs': canary });
    const hub = await startHub([], { 'gatefold.hub.services.shop.url': shop.url });
    await hub.list();
    const statusWith = async (pageAt) => {
      let count = 0;
      shop.pages['/v3/api-docs'] = (...exchange) => pageAt(++count, ...exchange);
      return (await askHub(hub, usual)).json.services[0].state;
    };
    expect(await statusWith((count) => (count % 10 === 0 ? canary : usual))).toBe('unavailable');
    expect(await statusWith(() => usual)).toBe('compared');
    expect(await statusWith((count, ...exchange) => (count > 6 ? answer(429)(...exchange) : usual))).toBe(
      'compared',
    );
  });

  test('when only some instances have a group', async () => {
    const urls = ['app', 'admin'].map((name) => ({ name, url: `/v3/api-docs/${name}` }));
    let count = 0;
    const shop = await serveService({
      '/v3/api-docs/swagger-config': () => ({ urls: urls.slice(0, ++count > 3 ? 2 : 1) }),
      ...Object.fromEntries(urls.map(({ url }) => [url, openapi()])),
    });
    const hub = await startHub([route('shop', shop)]);
    expect(await impactOf(hub, openapi())).toMatchObject(refusal(/different versions/));
  });

  test('when the list of services cannot be read, so that no service can be called new', async () => {
    const gateway = await serve((_, response) => response.writeHead(503).end());
    const hub = await startHub([], { 'gatefold.hub.gateway': gateway.url });
    expect(await impactOf(hub, openapi())).toMatchObject(refusal(/cannot tell/));
  });

  test("when a proxy's login page answers", async () => {
    const proxy = await serve((request, response) =>
      request.resume().on('end', () => response.end('<html>')),
    );
    expect(await impactOf(proxy, openapi())).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('doc.html'),
    });
  });
});

test('keys that lose their version break, below a context path too', async () => {
  const shop = await serveService({
    '/ctx/v3/api-docs': openapi(['GET /v1/items'], { servers: [{ url: '/ctx' }] }),
  });
  const hub = await startHub([route('shop', shop, { filters: ['StripPrefix=1', 'PrefixPath=/ctx'] })]);
  const servers = [{ url: '/ctx' }];
  expect((await askHub(hub, openapi(['GET /v1/items'], { servers }))).json.breaking).toBe(0);
  expect(breaksIn((await askHub(hub, openapi(['GET /items'], { servers }))).json)).toEqual([
    'GET /v1/items operation-removed unknown',
  ]);
});

describe.each([
  ['the team', {}],
  ['an outside reader', { 'audiences.public.anonymous': true, basic: { username: 'a', password: 'b' } }],
])('for %s, a base path', (reader, docs) => {
  const at = (url, key = '/items') =>
    openapi([`GET ${key}`], url && { servers: [url].flat().map((url) => ({ url })) });
  const running = {
    plain: at(''),
    versioned: at('/v1'),
    second: at(['/public', '/v1']),
    // As springfox's pathMapping writes it, for a service that has only /items.
    mapped: at('', '/mapped/items'),
  };
  let hub;
  beforeAll(async () => {
    const routes = [];
    for (const [id, document] of Object.entries(running)) {
      const real = ['versioned', 'second'].includes(id) ? '/v1/items' : '/items';
      const service = await serve(({ url }, response) => {
        if (url === '/v3/api-docs') response.end(JSON.stringify(document));
        else response.writeHead(url === real ? 200 : 404).end();
      });
      routes.push(route(id, service));
    }
    hub = await startHub(routes, { 'gatefold.docs': docs });
  });
  const breaks = async (service, candidate) =>
    breaksIn((await askHub(hub, candidate, { query: `service=${service}` })).json);
  const diffStatus = async (service, candidate) => {
    const cwd = tempFolder({ 'api.json': JSON.stringify(candidate) });
    return (await runCli(['diff', `${hub.url}/${service}/v3/api-docs`, 'api.json'], { cwd })).status;
  };

  test.each([
    ...Object.entries(running).map(([id, document]) => ['that stays', id, document]),
    ['that moves into the keys', 'versioned', at('', '/v1/items')],
    ['that gets another in front', 'versioned', at(['/v2', '/v1'])],
    ['that is the public one', 'versioned', at('https://example.com/versioned/v1')],
  ])('%s is no change (%s)', async (_, service, candidate) => {
    expect(await breaks(service, candidate)).toEqual([]);
    expect(await diffStatus(service, candidate)).toBe(0);
  });

  test.each([
    ['versioned', '/v2'],
    ['versioned', '/api/v1'],
    ['versioned', '/'],
    ['second', ['/public', '/v2']],
    ['plain', '/v2'],
  ])('of %s that becomes %s moves each operation', async (service, url) => {
    expect(await breaks(service, at(url))).toEqual(['GET /items operation-moved unknown']);
    expect(await diffStatus(service, at(url))).toBe(1);
  });
});

test('keys may not lose the prefix below which the document is', async () => {
  const shop = await serveService({ '/shop/v3/api-docs': openapi(['GET /shop/items']) });
  const hub = await startHub([route('shop', shop, { filters: [] })]);
  expect((await impactOf(hub, openapi(['GET /shop/items']))).status).toBe(0);
  expect((await impactOf(hub, openapi(['GET /items']))).status).toBe(1);
});

test('a hidden service is not called new, and an empty environment does not pass', async () => {
  const hub = await startHub([route('shop', await serveShop())], {
    'gatefold.docs.services.shop.hidden': true,
    'gatefold.docs.environments.staging': {},
  });
  expect(await impactOf(hub, openapi([]))).toMatchObject({
    status: 2,
    stdout: expect.stringContaining('hidden'),
  });
  expect(await runCli(['impact', hub.url, '--from', 'staging'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('No service has a document under one id'),
  });
});

test('a break of what exclude-paths hides fails, names nothing, and can be accepted', async () => {
  const next = edited(({ paths }) => delete paths['/admin/sums']);
  const hub = await startHub([route('shop', await serveShop())], {
    'gatefold.docs.services.shop.exclude-paths': ['/admin/**'],
    'gatefold.docs.environments.staging.services.shop.url': (await serveService({ '/v3/api-docs': next }))
      .url,
  });
  expect((await impactOf(hub, shopDocument())).stdout).toMatch(/^shop: no breaking change against default\n/);
  for (const report of [await impactOf(hub, next), await runCli(['impact', hub.url, '--from', 'staging'])]) {
    expect(report).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('exclude-paths: an operation that it hides has a breaking change'),
    });
    expect(report.stdout).not.toMatch(/admin|sums/);
  }
  const [entry] = /^- service[^]*/m.exec((await impactOf(hub, next)).stdout);
  const files = { 'ok.yml': entry.replace('""', 'Agreed') };
  expect((await impactOf(hub, next, { args: ['--accept', 'ok.yml'], files })).status).toBe(0);
});

test.each(['3ds', '404'])('a prefix named %s keeps its name', async (name) => {
  const gateway = await serveService({ [`/${name}/v3/api-docs`]: openapi() });
  const hub = await startHub([], {
    'gatefold.hub.gateway': gateway.url,
    [`gatefold.hub.prefixes[${name}]`]: `/${name}`,
  });
  expect((await impactOf(hub, openapi([]), { name })).status).toBe(1);
});

test('a list of changes that is cut still has every operation that breaks', async () => {
  const document = (fields) => {
    const properties = Object.fromEntries(Array.from({ length: fields }, (_, index) => [`f${index}`, {}]));
    const responses = {
      200: { content: { 'application/json': { schema: { type: 'object', properties } } } },
    };
    return openapi([], { paths: { '/a': { get: { responses } }, '/b': { get: { responses } } } });
  };
  const hub = await startHub([route('shop', await serveService({ '/v3/api-docs': document(2100) }))]);
  const { stdout } = await impactOf(hub, document(1));
  expect(stdout.match(/^ {2}(operation|change): .*/gm)).toEqual([
    '  operation: GET /a',
    '  operation: GET /b',
  ]);
});

test('a reader gets only their view, within the limits of a document, and stores nothing', async () => {
  const folder = tempFolder();
  const headers = { authorization: `Basic ${btoa('team:secret')}` };
  const config = {
    'gatefold.docs': {
      'max-size': '100KB',
      basic: { username: 'team', password: 'secret' },
      'audiences.public': { anonymous: true, 'include.paths': ['/shop/orders/**'] },
    },
  };
  const hub = await observe(await serveShop(), { config, folder });
  await hub.list({ headers });
  await hub.send('GET /orders/7', { headers: { 'User-Agent': 'billing/1' } });
  const candidate = edited(({ paths }) => delete paths['/orders/{id}'] && delete paths['/admin/sums']);

  expect(breaksIn((await askHub(hub, candidate, { headers })).json)).toEqual([
    'GET /orders/{id} operation-removed used billing',
    'GET /admin/sums operation-removed unknown',
  ]);
  const { json } = await askHub(hub, candidate);
  expect(breaksIn(json)).toEqual(['GET /orders/{id} operation-removed used']);
  expect(json.services[0].note).toContain('hidden from you');
  expect((await askHub(hub, { ...candidate, 'x-long': 'a'.repeat(200_000) })).status).toBe(413);
  expect((await askHub(hub, { a: 1 }, { query: 'service=other' })).status).toBe(400);
  const stateOf = async (options) => (await askHub(hub, candidate, options)).json.services[0].state;
  expect(await stateOf({ query: 'service=other', headers })).toBe('new');
  expect(await stateOf({ query: 'service=other' })).toBe('unavailable');
  const hiddenBreak = edited(({ paths }) => delete paths['/admin/sums']);
  expect(await impactOf(hub, hiddenBreak)).toMatchObject({
    status: 2,
    stdout: expect.stringContaining('No result: a part may be hidden from you'),
  });
  expect((await impactOf(hub, candidate)).status).toBe(1);
  expect(readdirSync(folder, { recursive: true }).join()).not.toMatch(/other|published|history/);
});
