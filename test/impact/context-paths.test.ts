import { route, startHub } from '../catalog/hub.js';
import { openapi, serveService } from '../catalog/services.js';
import { definition, definitionsPath, startHubBeside } from '../hub/external/set-up.js';
import { tempFolder } from '../support/cleanup.js';
import { runCli } from '../support/cli.js';
import { serve } from '../support/http.js';
import { askHub, impactOf } from './set-up.js';

const at = (server) =>
  openapi(['GET /items', 'GET /carts'], server && { servers: [server.url ? server : { url: server }] });
const generated = (url) => ({ url, description: 'Generated server url' });
const local = 'http://localhost:8080';

const doubtsIn = ({ json }) => json.changes.map(({ code, from, to }) => `${code} ${from} ${to}`);
const expected = (doubt) => (doubt ? [`base-path-unclear ${doubt}`] : []);

async function diffStatus(hub, document) {
  const [{ documentUrl }] = (await hub.call('/_gatefold/services')).json;
  const cwd = tempFolder({ 'api.json': JSON.stringify(document) });
  return (await runCli(['diff', new URL(documentUrl, hub.url).href, 'api.json'], { cwd })).status;
}

async function startRouted(context, server, config) {
  const shop = await serveService({ [`${context}/v3/api-docs`]: at(server) });
  const filters = ['StripPrefix=1', ...(context ? [`PrefixPath=${context}`] : [])];
  return startHub([route('shop', shop, { filters })], config);
}

describe('a file', () => {
  const [own, forwarded] = ['/ctx', '/shop'].map((base) => generated(`http://10.0.0.1${base}`));

  test.each([
    ['keeps the context path', '/ctx', own, `${local}/ctx`],
    ['drops the context path', '/ctx', own, local, '/ctx /'],
    ['drops it for the root', '/ctx', own, '/', '/ctx /'],
    ['drops it behind a forwarded prefix', '/ctx', forwarded, local, '/ctx /'],
    ['drops the servers that had it', '/ctx', '/ctx', undefined, '/ctx /'],
    ['has no servers, where springdoc adds one', '/ctx', own, undefined],
    ['has no servers, like the running document', '/ctx', undefined, undefined],
    ["has the route's prefix in place of it", '/ctx', own, `${local}/shop`, '/ctx /shop'],
    ["gains the route's prefix", '', undefined, '/shop', '/ /shop'],
    ['gains the prefix that is forwarded today', '', forwarded, `${local}/shop`, '/ /shop'],
    [
      'gains it, where the gateway is on localhost',
      '',
      generated('http://localhost:9000/shop'),
      `${local}/shop`,
      '/ /shop',
    ],
    ['was fetched through that gateway', '', generated(`${local}/shop`), `${local}/shop`],
    ['drops the prefix on its public host', '', 'https://api.test/shop', 'https://api.test', '/shop /'],
    ['lacks the forwarded prefix', '', forwarded, local],
    ['gives the public address', '/ctx', own, 'https://api.test/shop'],
  ])('that %s', async (_, context, running, next, doubt = undefined) => {
    const hub = await startRouted(context, running);
    expect(doubtsIn(await askHub(hub, at(next)))).toEqual(expected(doubt));
    expect(await diffStatus(hub, at(next))).toBe(doubt ? 1 : 0);
  });

  test('that may drop it fails with one entry to accept', async () => {
    const hub = await startRouted('/ctx', own);
    const { status, stdout } = await impactOf(hub, at(local));
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(
        / {2}Document: the base path reads \/ instead of \/ctx.*\n {4}Unknown: .*"servers"/,
      ),
    ]);
    const files = { 'ok.yml': /^- service[^]*/m.exec(stdout)[0].replace('""', 'Built by MockMvc') };
    const accepting = async (next) =>
      (await impactOf(hub, at(next), { args: ['--accept', 'ok.yml'], files })).status;
    expect([await accepting(local), await accepting('/shop')]).toEqual([0, 1]);
  });

  test.each([
    ['gives the public address', local, 'https://api.test/shop', 0],
    ['gives the own address', 'https://api.test/shop', local, 0],
    ['gives another address', local, 'https://api.test/v2', 2],
    ["drops a context path that is like the route's prefix", `${local}/shop`, local, 2],
  ])('that %s, against a published one', async (_, published, next, breaking) => {
    const token = 'token-for-pipelines';
    const shop = await serve((_, response) => response.writeHead(401).end());
    const hub = await startHub([route('shop', shop)], {
      'gatefold.publish.token': token,
      'gatefold.history.enabled': true,
    });
    const headers = { authorization: `Bearer ${token}` };
    await hub.call('/_gatefold/published/shop', {
      method: 'PUT',
      headers,
      body: JSON.stringify(at(published)),
    });
    expect((await askHub(hub, at(next))).json.breaking).toBe(breaking);
  });

  test('does not tell an outside reader the context path', async () => {
    const hub = await startRouted('/ctx', own, {
      'gatefold.docs': { 'audiences.public.anonymous': true, basic: { username: 'a', password: 'b' } },
    });
    expect(doubtsIn(await askHub(hub, at(local)))).toEqual(expected('****** /'));
    expect(await diffStatus(hub, at(local))).toBe(1);
    expect(JSON.stringify((await hub.call('/shop/v3/api-docs')).json)).not.toContain('ctx');
  });

  test.each([
    ['drops the declared prefix', {}, local, '/shop /'],
    ['drops it where base-path is set', { 'base-path': '/' }, local],
    ['keeps it', {}, `${local}/shop`],
    ['has no servers', {}, undefined],
  ])('that %s, beside a gateway whose routes are unknown', async (_, settings, next, doubt = undefined) => {
    const gateway = await serveService({ '/shop/openapi.json': at('/shop') });
    const hub = await startHub([], {
      'gatefold.hub': { gateway: gateway.url, 'prefixes.shop': '/shop' },
      'gatefold.docs.services.shop': settings,
    });
    expect(doubtsIn(await askHub(hub, at(next)))).toEqual(expected(doubt));
    expect(await diffStatus(hub, at(next))).toBe(0);
  });
});

test.each([
  ['drops the context path', ['/shop', '/ctx'], ['/shop', ''], '/ctx /'],
  ['drops it behind another prefix', ['/shop', '/ctx'], ['/test/shop', ''], '/ctx /'],
  ["gains the route's prefix", ['/shop', ''], ['/shop', '/shop'], '/ /shop'],
  ['keeps it behind another prefix', ['/shop', '/ctx'], ['/test/shop', '/ctx']],
  ["has the environment's prefix in front of it", ['/shop', '/shop'], ['/test/shop', '/test/shop']],
])('a promotion that %s', async (_, old, next, doubt = undefined) => {
  const gatewayOf = ([prefix, context]) =>
    serveService({
      [definitionsPath]: [
        definition('shop', `${prefix}/**`, [
          ['RewritePath', `${prefix}/(?<rest>.*)`, `${context}/$\\{rest}`],
        ]),
      ],
      [`${prefix}/v3/api-docs`]: at(generated(`http://10.0.0.1${context}`)),
    });
  const hub = await startHubBeside(await gatewayOf(old), {
    'gatefold.docs.environments.staging': (await gatewayOf(next)).url,
  });
  expect(doubtsIn(await hub.call('/_gatefold/impact?from=staging'))).toEqual(expected(doubt));
  const { services } = (await hub.call('/_gatefold/environments')).json;
  expect(services[0].cells[1].state).toBe(doubt ? 'breaks' : 'same');
});
