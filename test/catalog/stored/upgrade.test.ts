import { shiftClock } from '../../support/clock.js';
import { startGateway, withRoutes } from '../../support/gateway.js';
import { describeWith } from '../../support/needs.js';
import { posting, serveReceiver } from '../history/receiver.js';
import { common, movedTo, pagesAt, restore, routesAt, servePages, storedBy } from './releases.js';

function opensWhole(commit, kind) {
  const { port, [kind]: stored } = storedBy(commit);

  async function setUp(values, configOf) {
    // Counts of traffic last for 30 days.
    shiftClock((Date.parse(stored.history.shop[0].recordedAt) - Date.now()) / 1000 + 3600);
    const [server, receiver] = [await servePages(), await serveReceiver()];
    const options = await restore[kind](movedTo(server.url, port, values));
    async function start(more) {
      const config = { ...common, 'gatefold.history': posting(receiver), ...configOf(server.url), ...more };
      const hub = await startGateway(config, options);
      const get = async (path) => (await hub.call(`/_gatefold/${path}`)).json;
      const statuses = async () =>
        (await get('services?refresh=true')).map(({ id, status }) => `${id} ${status}`);
      return { ...hub, get, statuses, versions: async (id) => (await get(`history?service=${id}`)).versions };
    }
    return { server, receiver, start };
  }
  const asGateway = (url) => ({ ...withRoutes(routesAt(2, url)), 'gatefold.traffic.enabled': true });

  test('keeps its documents, history, routes and counts, and an unchanged service gets no version', async () => {
    const { server, receiver, start } = await setUp(stored.values, asGateway);
    for (const [round, status] of ['stale', 'up', 'up'].entries()) {
      const hub = await start();
      expect(await hub.statuses()).toEqual([`shop ${status}`, `gated ${status}`]);
      for (const id of ['shop', 'gated']) expect(await hub.versions(id)).toEqual(stored.history[id]);
      expect((await hub.get('history/changes?service=shop&from=1&to=2')).changes).toMatchObject([
        { code: 'operation-removed', operation: 'GET /carts' },
      ]);
      if (commit === '575f56d')
        expect((await hub.get('traffic?service=shop')).operations).toMatchObject([{ calls: 3 + round }]);
      // This route leads to the shop, so the call is counted too.
      expect((await hub.call('/added/x')).status).toBe(200);
      await hub.gateway.close();
      expect(hub.logs.filter(({ level }) => level === 'error')).toEqual([]);
      server.pages = pagesAt(2);
    }
    expect(receiver.posts).toEqual([]);
  });

  test("shows a condition's value in no comparison, and measures the next change from the correction", async () => {
    const { server, start } = await setUp(stored.values, asGateway);
    const hub = await start();
    for (const release of [2, 3]) {
      server.pages = pagesAt(release);
      await hub.statuses();
    }
    expect((await hub.versions('gated'))[0]).toMatchObject({ number: 3, breaking: 0, compatible: 1 });
    for (const pair of ['from=1&to=2', 'from=2&to=1', 'from=1&to=3']) {
      const comparison = JSON.stringify(await hub.get(`history/changes?service=gated&${pair}`));
      expect(comparison).toContain('X-Gate');
      expect(comparison).not.toContain('s3same');
    }
  });

  test('records a release that came during the upgrade, and a later change of routes', async () => {
    const { server, start } = await setUp(stored.values, asGateway);
    server.pages = { ...pagesAt(2), '/shop/v3/api-docs': pagesAt(3)['/shop/v3/api-docs'] };
    const hub = await start();
    await hub.statuses();
    expect((await hub.versions('shop'))[0]).toMatchObject({ number: 3, breaking: 0, compatible: 1 });
    expect(await hub.versions('gated')).toHaveLength(2);
    await hub.gateway.close();

    const [shop, gated] = routesAt(2, server.url);
    const next = await start(withRoutes([shop, { ...gated, predicates: ['Path=/moved/**'] }]));
    await next.statuses();
    expect(await next.versions('gated')).toHaveLength(3);
  });

  if (!stored.hub) return;
  test('makes the post that its webhook was still owed', async () => {
    const key = Object.keys(stored.values).find((each) => /history.*versions.*shop/.test(each));
    const [newest, ...older] = JSON.parse(atob(stored.values[key]));
    const owing = btoa(JSON.stringify([{ ...newest, unsent: { attempts: 1, dueAt: 1 } }, ...older]));
    const { server, receiver, start } = await setUp({ ...stored.values, [key]: owing }, asGateway);
    server.pages = pagesAt(2);
    await (await start()).statuses();
    expect(await receiver.versionsUpTo(2)).toEqual([2]);
  });

  test('records the first change of a base that the service has not confirmed', async () => {
    const { server, start } = await setUp(stored.hub, (url) => ({ 'gatefold.hub.gateway': url }));
    server.pages = pagesAt(2);
    // Other bytes than the stored ones, with the same meaning.
    server.pages['/listed/v3/api-docs']['x-started-at'] = '09:30';
    const hub = await start();
    await hub.statuses();
    expect(await hub.versions('listed')).toHaveLength(1);
    server.pages['/listed/v3/api-docs'].servers = [{ url: '/v2' }];
    await hub.statuses();
    expect((await hub.get('history/changes?service=listed&from=1&to=2')).changes).toMatchObject([
      { code: 'operation-moved', from: '/items', to: '/v2/items' },
    ]);
  });

  test("gives a hub its gateway's routes while that is down", async () => {
    const { server, start } = await setUp(stored.hub, (url) => ({ 'gatefold.hub.gateway': url }));
    for (const status of ['stale', 'up']) {
      const hub = await start();
      expect(await hub.statuses()).toEqual([`listed ${status}`]);
      expect(await hub.versions('listed')).toHaveLength(1);
      await hub.gateway.close();
      server.pages = pagesAt(2);
    }
  });
}

for (const commit of ['22f7477', '575f56d']) {
  describe(`a data folder of ${commit}`, () => opensWhole(commit, 'files'));
  describeWith('redis', `a Redis of ${commit}`, () => opensWhole(commit, 'redis'));
}
