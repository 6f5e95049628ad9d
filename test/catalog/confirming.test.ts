import { serve } from '../support/http.js';
import { until } from '../support/until.js';
import { operationsOf, route, startHub } from './hub.js';
import { answer, openapi, serveOperations, serveService } from './services.js';

const operations = ['GET /user/list', 'POST /user', 'DELETE /user/{id}'];
const claiming = (url, keys = operations) => ({ '/v3/api-docs': openapi(keys, { servers: [{ url }] }) });
const probesOf = ({ received }) => received.filter(({ url }) => !/api-docs|swagger/.test(url));

async function start(options, config) {
  const service = await serveOperations({ operations, ...options });
  const hub = await startHub([route('system', service)], config);
  const evidence = async () =>
    operationsOf(await hub.document('system')).map(({ url, evidence }) => `${url} ${evidence}`);
  return { service, hub, evidence };
}

const all = (evidence, base = '/system') =>
  operations.map((each) => `${base}${each.split(' ')[1]} ${evidence}`);

test.each([
  ["the gateway's locator address", claiming('http://localhost:8080/ruoyi-system')],
  ['the address on an outer proxy', claiming('/edge/system')],
  [
    "the route's prefix in every key",
    claiming(
      '/',
      operations.map((each) => each.replace(' ', ' /system')),
    ),
  ],
  ["the route's prefix in some keys", claiming('/', operations.with(1, 'POST /system/user'))],
])('a service corrects a document that has %s', async (_, pages) => {
  const { service, hub, evidence } = await start({ pages });
  expect(await evidence()).toEqual(all('confirmed'));
  expect((await hub.entry('system')).warnings.join()).not.toContain('settle');
  expect(service.ran).toEqual([]);
});

test('a path that another operation accounts for is preferred to one that is 404, but is not confirmed', async () => {
  const { evidence } = await start({ pages: claiming('/', operations.with(0, 'GET /system/user/list')) });
  expect(await evidence()).toEqual(all('confirmed').with(0, '/system/user/list inferred'));
});

test('a true document costs one question and one control, until its paths or its routes change', async () => {
  const { service, hub, evidence } = await start({ pages: claiming('/') });
  await evidence();
  expect(probesOf(service).map(({ method, url }) => `${method} ${url}`)).toEqual([
    'OPTIONS /user/list',
    'OPTIONS /user/list/gatefold-no-such-path',
  ]);

  service.pages['/v3/api-docs'].info = { title: 'Shop', version: '1', description: 'Built just now' };
  expect((await hub.document('system')).info.description).toBe('Built just now');
  expect(await evidence()).toEqual(all('confirmed'));
  expect(probesOf(service)).toHaveLength(2);

  Object.assign(service.pages, claiming('/', operations.slice(0, 2)));
  await evidence();
  expect(probesOf(service)).toHaveLength(4);
});

describe.each(['like NestJS', 'behind a CORS filter', 'behind a login'])('a service %s', (manner) => {
  test('leaves a doubtful base inferred, and the entry names the setting that settles it', async () => {
    const { hub } = await start({ manner, pages: claiming('/edge/system') });
    const setting = 'gatefold.docs.services.system.base-path';
    expect(operationsOf(await hub.document('system'))[0]).toMatchObject({
      url: '/system/edge/system/user/list',
      evidence: 'inferred',
      doubt: { others: ['/system/user/list'], setting },
    });
    expect((await hub.entry('system')).warnings).toContain(
      "The service may have the document's paths below /edge/system or below /, and did not confirm which; " +
        `the first was assumed. Set ${setting} to settle it.`,
    );
  });

  test('has its addresses confirmed by a successful call, and not by a failed one', async () => {
    const config = { 'gatefold.docs.services.system.base-path': '/' };
    const { hub, evidence } = await start({ manner, pages: claiming('/edge/system') }, config);
    expect(await evidence()).toEqual(all('inferred'));
    expect((await hub.entry('system')).warnings.join()).not.toContain('settle');
    await hub.call('/system/user/list', { method: 'OPTIONS' });
    await hub.call('/system/user/list', { method: 'PUT' });
    expect(await evidence()).toEqual(all('inferred'));
    await hub.call('/system/user/7', { method: 'DELETE' });
    await until(async () => expect(await evidence()).toEqual(all('confirmed')));
  });
});

test('no call confirms the addresses of a service that answers 200 to every path', async () => {
  const { hub, evidence } = await start({ manner: 'with one page for every path', pages: claiming('/old') });
  await evidence();
  expect((await hub.call('/system/old/user/list')).status).toBe(200);
  expect(await evidence()).toEqual(all('inferred', '/system/old'));
});

test('a 200 whose envelope says that the call failed confirms nothing', async () => {
  let answer = { code: 500, msg: 'No such user' };
  const service = await serve(({ method, url }, response) => {
    const body = { '/v3/api-docs': openapi(['GET /users']), '/users': answer }[url];
    if (method === 'GET' && body) response.end(JSON.stringify(body));
    else response.writeHead(404).end();
  });
  const hub = await startHub([route('system', service)]);
  const evidence = async () => operationsOf(await hub.document('system'))[0].evidence;
  await evidence();
  await hub.call('/system/users');
  expect(await evidence()).toBe('inferred');
  answer = { code: 200, msg: 'ok', data: [] };
  await hub.call('/system/users');
  await until(async () => expect(await evidence()).toBe('confirmed'));
});

test('a status that a filter has set confirms nothing', async () => {
  const service = await serveOperations({ operations, manner: 'like NestJS', pages: claiming('/old') });
  const hub = await startHub([route('system', service, { filters: ['StripPrefix=1', 'SetStatus=200'] })]);
  await hub.list();
  expect((await hub.call('/system/old/user/list')).status).toBe(200);
  expect(operationsOf(await hub.document('system'))[0].evidence).toBe('inferred');
});

test('a path is not asked about if OPTIONS is an operation there', async () => {
  const keys = ['GET /user/list', 'OPTIONS /user/{id}'];
  const { service, evidence } = await start({ operations: keys, pages: claiming('/', keys) });
  expect(await evidence()).toEqual(['/system/user/list inferred', '/system/user/{id} inferred']);
  expect(service.ran).toEqual([]);
});

test('a service that is too busy to answer is asked again', async () => {
  let status = 503;
  const service = await serve(({ url }, response) => {
    if (url === '/v3/api-docs') return response.end(JSON.stringify(claiming('/old')[url]));
    response.writeHead(status === 503 || /^\/user(\/list)?$/.test(url) ? status : 404).end();
  });
  const hub = await startHub([route('system', service)], {
    'gatefold.docs.services.system.docs-path': '/v3/api-docs',
  });
  const first = async () => operationsOf(await hub.document('system'))[0];
  expect(await first()).toMatchObject({ evidence: 'inferred' });
  status = 405;
  await until(async () =>
    expect(await first()).toMatchObject({ url: '/system/user/list', evidence: 'confirmed' }),
  );
});

test("the document's credentials go with a question only if the service demands them", async () => {
  const locked = (page) => (request, response) =>
    request.headers.authorization ? page(request, response) : answer(401)(request, response);
  const service = await serveService({
    '/v3/api-docs': openapi(['GET /items']),
    '/items': locked(answer(405)),
    '/gatefold-no-such-path': answer(404),
  });
  const hub = await startHub([route('shop', service)], { 'gatefold.docs.services.shop.username': 'docs' });
  expect(operationsOf(await hub.document('shop'))[0].evidence).toBe('confirmed');
  expect(probesOf(service).map(({ headers }) => 'authorization' in headers)).toEqual([false, true, false]);
});

test("a server variable's default confirms nothing of another value that a route forces on it", async () => {
  const servers = [{ url: '/{version}', variables: { version: { default: 'v1' } } }];
  const service = await serveOperations({
    operations: ['GET /v1/items'],
    pages: { '/v3/api-docs': openapi(['GET /items'], { servers }) },
  });
  const hub = await startHub([route('shop', service, { filters: ['StripPrefix=1', 'PrefixPath=/v2'] })], {
    'gatefold.docs.services.shop.url': `${service.url}/v3/api-docs`,
  });
  expect(operationsOf(await hub.document('shop'))).toMatchObject([
    { url: '/shop/items', servicePath: '/v2/items', evidence: 'inferred' },
  ]);
});

test('a service that stops telling its paths apart keeps the reading that it had confirmed', async () => {
  const pages = claiming('/old');
  const first = await start({ pages });
  expect(await first.evidence()).toEqual(all('confirmed'));
  await first.service.close();
  const keys = [...operations, 'GET /role'];
  await serveOperations(
    { operations: keys, pages: claiming('/old', keys), manner: 'behind a login' },
    first.service.port,
  );
  expect(await first.evidence()).toEqual([...all('inferred'), '/system/role inferred']);
});
