import { startGateway, withRoutes } from '../../support/gateway.js';
import { serveEcho } from '../../support/http.js';
import { describeWith } from '../../support/needs.js';
import { startRedis } from '../../support/redis.js';
import { until } from '../../support/until.js';
import { routeApi, routeApiProperties } from './route-api.js';

let service;
beforeAll(async () => {
  service = await serveEcho();
});

const routeFor = (id) => ({ id, uri: service.url, predicates: [`Path=/${id}/**`] });

async function start(properties, options) {
  const gateway = await startGateway(withRoutes([routeFor('fixed')]), {
    properties: { ...routeApiProperties, ...properties },
    ...options,
  });
  return {
    ...gateway,
    api: routeApi(gateway.call),
    status: async (path) => (await gateway.call(path)).status,
  };
}

test('a route carries traffic from the refresh after it is saved, to the refresh after it is deleted', async () => {
  const { api, call, status } = await start();
  const route = {
    uri: service.url,
    predicates: [{ name: 'Path', args: { _genkey_0: '/new/**' } }],
    filters: [{ name: 'RewritePath', args: { regexp: '/new/(?<rest>.*)', replacement: '/v2/${rest}' } }],
  };
  expect(await api.save('new', route)).toMatchObject({ status: 201, headers: { location: '/routes/new' } });
  expect([await api.savedIds(), await status('/new/a')]).toEqual([['fixed', 'new'], 404]);
  await api.refresh();
  expect((await call('/new/a')).json.url).toBe('/v2/a');

  expect((await api.delete('new')).status).toBe(200);
  expect([await api.savedIds(), await status('/new/a')]).toEqual([['fixed'], 200]);
  await api.refresh();
  expect(await status('/new/a')).toBe(404);
});

test('routes survive a restart, and a second save replaces the first in its place', async () => {
  const first = await start();
  await first.api.saveAll([routeFor('a'), routeFor('b')]);
  await first.api.save('a', { ...routeFor('a'), filters: ['StripPrefix=1'] });
  await first.gateway.close();

  const { api, call } = await start({}, { folder: first.folder });
  expect(await api.savedIds()).toEqual(['fixed', 'a', 'b']);
  expect((await call('/a/x')).json.url).toBe('/x');
});

test("a saved route cannot read the gateway's properties", async () => {
  const { api, call } = await start();
  await api.save('a', {
    ...routeFor('a'),
    filters: ['AddRequestHeader=X-Seen, ${gatefold.management.token}'],
  });
  await api.refresh();
  expect((await call('/a/x')).text).not.toContain('letmein');
});

test('a saved route whose filter has gone answers 503, and holds up no other', async () => {
  const first = await start({ 'gatefold.ignore.filters': 'TeamCheck' });
  await first.api.save('a', { ...routeFor('a'), filters: ['TeamCheck'] });

  const { status, logs } = await start({}, { folder: first.folder });
  expect([await status('/a/x'), await status('/fixed/x')]).toEqual([503, 200]);
  expect(logs).toContainEqual(expect.objectContaining({ level: 'error', code: 'unknown-filter' }));
});

test('an edit needs the token, and is refused altogether where none is set', async () => {
  const body = JSON.stringify(routeFor('a'));
  const post = async ({ call }, headers) =>
    (await call('/actuator/gateway/routes/a', { method: 'POST', headers, body })).status;
  const [guarded, tokenless] = [await start(), await start({ 'gatefold.management.token': '' })];

  expect([await post(guarded), await post(guarded, { Authorization: 'Bearer other' })]).toEqual([401, 401]);
  expect([await post(tokenless), await post(tokenless, { Authorization: 'Bearer ' })]).toEqual([403, 403]);
});

describe('nothing is saved', () => {
  let api;
  beforeAll(async () => {
    ({ api } = await start());
  });
  afterEach(async () => expect(await api.savedIds()).toEqual(['fixed']));

  test.each([
    [{ filters: ['StripPrefx=1'] }, 400, 'Did you mean "StripPrefix"?'],
    [{ filter: ['StripPrefix=1'] }, 400, 'Did you mean "filters"?'],
    [{ filters: ['StripPrefix=many'] }, 400, 'expected a number'],
    [{ filters: ['AddRequestHeader=X-Key, ******'] }, 400, 'Send the real value'],
    [{ uri: undefined }, 400, 'has no uri'],
    [{ uri: 'orders' }, 400, 'uri'],
    [{ id: 'fixed' }, 409, 'is in the configuration'],
  ])('of a list that has a route with %j', async (fault, status, cause) => {
    const { json } = await api.saveAll([routeFor('sound'), { ...routeFor('faulty'), ...fault }]);
    expect(json).toMatchObject({ status, message: expect.stringContaining(cause) });
  });

  test.each([
    ['broken JSON', '{"uri":', 400],
    ['a list in place of a route', '[]', 400],
    ['over 1 MB', `"${'a'.repeat(1024 ** 2)}"`, 413],
  ])('of a body that is %s', async (_, body, status) => {
    expect((await api.save('a', body)).status).toBe(status);
  });

  test('by deleting a configured route', async () => {
    expect((await api.delete('fixed')).status).toBe(404);
  });
});

describeWith('redis', 'two replicas on one Redis', () => {
  test('lose none of the edits made to both at once, and keep serving them while Redis is down', async () => {
    const redis = await startRedis();
    const properties = { ...redis.properties, 'gatefold.store': 'redis' };
    const replicas = [await start(properties), await start(properties)];
    const ids = Array.from({ length: 10 }, (_, index) => `r${index}`);

    await Promise.all(ids.map((id, index) => replicas[index % 2].api.save(id, routeFor(id))));
    await replicas[0].api.refresh();
    await until(() =>
      expect(replicas[1].gateway.routes.map(({ id }) => id).sort()).toEqual(['fixed', ...ids]),
    );

    await redis.stop();
    expect((await replicas[1].api.save('late', routeFor('late'))).status).toBe(503);
    expect((await replicas[1].call('/actuator/gateway/routedefinitions')).status).toBe(503);
    expect(await replicas[1].status('/r0/a')).toBe(200);
  });
});
