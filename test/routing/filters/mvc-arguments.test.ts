import { withRoutes } from '../../support/gateway.js';
import { serve, serveEcho } from '../../support/http.js';
import { instancesOf, refusalOf, startRouter, startRouteTo } from '../set-up.js';

const filter = (name, args) => ({ name, args });

test.each([
  ['a list', ['red', 'blue']],
  ['one text with commas', 'red, blue'],
])('each of the values in %s is added', async (_, values) => {
  const service = await serveEcho();
  const names = ['AddRequestHeader', 'AddRequestParameter', 'AddResponseHeader'];
  const gateway = await startRouteTo(
    service.url,
    names.map((name) => filter(name, { name: 'colour', values })),
  );

  const { json, headers } = await gateway.call('/a');

  expect(json).toMatchObject({ url: '/a?colour=red&colour=blue', headers: { colour: 'red, blue' } });
  expect(headers.colour).toBe('red, blue');
});

test('SetPath takes path, and SetStatus takes statusCode', async () => {
  const service = await serveEcho();
  const filters = [filter('SetPath', { path: '/b' }), filter('SetStatus', { 'status-code': 'ACCEPTED' })];
  const gateway = await startRouteTo(service.url, filters);

  expect(await gateway.call('/a')).toMatchObject({ status: 202, json: { url: '/b' } });
});

test('RedirectTo takes uri', async () => {
  const gateway = await startRouteTo('no://op', [filter('RedirectTo', { status: 302, uri: '/new' })]);

  expect((await gateway.call('/old')).headers.location).toBe('/new');
});

test('RewriteLocationResponseHeader takes protocolsRegex', async () => {
  const service = await serve((_, response) => response.writeHead(302, { Location: 'app://inner/a' }).end());
  const args = { hostValue: 'outer', protocolsRegex: 'app' };
  const gateway = await startRouteTo(service.url, [filter('RewriteLocationResponseHeader', args)]);

  expect((await gateway.call('/a')).headers.location).toBe('app://outer/a');
});

test('CircuitBreaker takes id and fallbackPath', async () => {
  const [silent, spare] = await Promise.all([serve(() => {}), serveEcho()]);
  const breaker = filter('CircuitBreaker', { id: 'orders', fallbackPath: '/spare' });
  const routes = [
    { uri: 'lb://orders', predicates: ['Path=/orders'], filters: [breaker] },
    { uri: spare.url, predicates: ['Path=/spare'] },
  ];
  const properties = {
    ...instancesOf('orders', silent.url),
    'resilience4j.timelimiter': {
      'configs.default.timeoutDuration': '1h',
      'instances.orders.timeoutDuration': '50ms',
    },
  };
  const gateway = await startRouter(withRoutes(routes), { properties });

  expect((await gateway.call('/orders')).json.url).toBe('/spare');
});

test("Retry's shortcut takes a series, and the methods after it", async () => {
  let calls = 0;
  const service = await serve((_, response) => response.writeHead(409).end(`${++calls}`));
  const gateway = await startRouteTo(service.url, ['Retry=2,CLIENT_ERROR,PUT']);

  expect((await gateway.call('/a', { method: 'PUT' })).text).toBe('3');
});

test('a missing argument is still an error', async () => {
  const routes = [
    { id: 'a', uri: 'no://op', predicates: ['Path=/a'], filters: ['AddRequestHeader=X-Colour'] },
  ];

  expect(await refusalOf(withRoutes(routes))).toMatchObject([
    { message: expect.stringMatching(/AddRequestHeader: .*value/) },
  ]);
});
