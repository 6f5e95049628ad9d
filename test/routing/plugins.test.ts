import { join } from 'node:path';
import { GatewayError, reply } from '../../src/index.js';
import { tempFolder } from '../support/cleanup.js';
import { withRoutes } from '../support/gateway.js';
import { serveEcho } from '../support/http.js';
import { instancesOf, refusalOf, startRouter } from './set-up.js';

let echo;
beforeAll(async () => {
  echo = await serveEcho();
});

const everything = (filters = []) =>
  withRoutes([{ id: 'all', uri: echo.url, predicates: ['Path=/**'], filters }]);
const startWith = (plugin, config = {}) => startRouter(config, { plugins: [plugin] });

test('global filters run on every route, placed by their order', async () => {
  const mark = (name, order) => ({ name, order, request: ({ headers }) => headers.append('X-Seen', name) });
  const gateway = await startWith(
    (api) => {
      api.globalFilter(mark('late', 5));
      api.globalFilter(mark('early'));
      api.route('code').path('/code').to(echo.url);
    },
    everything(['AddRequestHeader=X-Seen, own']),
  );

  expect((await gateway.call('/file')).json.headers['x-seen']).toBe('early, own, late');
  expect((await gateway.call('/code')).json.headers['x-seen']).toBe('early, late');
});

test('an async predicate is refused, since its promise would count as true', async () => {
  const plugin = (api) =>
    api
      .route('beta')
      .when(async () => false)
      .to(echo.url);
  expect(await refusalOf({}, { plugins: [plugin] })).toMatchObject([
    { message: expect.stringContaining('cannot be async') },
  ]);
});

test('a route in code takes predicates and filters by name, by arguments and as functions', async () => {
  class Stamp {
    value = 'stamped';
    response({ headers }) {
      headers.set('X-Stamp', this.value);
    }
  }
  const gateway = await startWith((api) =>
    api
      .route('code')
      .predicate('Query', 'v', '\\d+')
      .when(({ method }) => method === 'PUT')
      .filter('PrefixPath', { prefix: '/inner' })
      .rewritePath('/a$', '/b')
      .filter(new Stamp())
      .to(echo.url),
  );

  const answer = await gateway.call('/a?v=1', { method: 'PUT' });
  expect(answer.json.url).toBe('/inner/b?v=1');
  expect(answer.headers['x-stamp']).toBe('stamped');
  expect((await gateway.call('/a?v=1')).status).toBe(404);
  expect((await gateway.call('/a?v=x', { method: 'PUT' })).status).toBe(404);
});

test('a handler stands ahead of every route, and posts JSON to a service by name', async () => {
  const gateway = await startWith(
    (api) =>
      api.handle('/ask/{id}', ({ variables }, services) =>
        services.call('echo', '/问', { method: 'POST', body: variables }),
      ),
    { ...everything(), ...instancesOf('echo', echo.url) },
  );

  expect((await gateway.call('/ask/7')).json).toMatchObject({
    method: 'POST',
    url: '/%E9%97%AE',
    headers: { 'content-type': 'application/json' },
    body: '{"id":"7"}',
  });
});

test.each([
  ['throws', () => JSON.parse('secret')],
  ['returns nothing', () => undefined],
  ['sets a header that HTTP cannot carry', () => reply(200, 'secret', { 'X-Bad': 'a\r\nb' })],
])('a handler that %s gives 500, with the cause only in the log', async (_, handler) => {
  const gateway = await startWith((api) => api.handle('/broken', handler));

  const answer = await gateway.call('/broken');

  expect(answer.json).toMatchObject({ status: 500, message: 'The gateway failed' });
  expect(answer.text).not.toContain('secret');
  expect(gateway.logs).toContainEqual(
    expect.objectContaining({ level: 'error', requestId: answer.json.requestId }),
  );
});

test('a filter that throws a GatewayError answers with it, and the service sees nothing', async () => {
  const service = await serveEcho();
  const request = () => {
    throw new GatewayError(403, 'Members only');
  };
  const gateway = await startWith((api) => api.route('club').path('/**').filter({ request }).to(service.url));

  expect((await gateway.call('/a')).json).toMatchObject({ status: 403, message: 'Members only' });
  expect(service.received).toEqual([]);
});

test('a package is found from the working folder', async () => {
  const cwd = tempFolder({
    'node_modules/team-plugin/index.js':
      "module.exports = (api) => api.handle('/hi', () => api.reply(200, 'hello'));",
  });
  const gateway = await startRouter({ 'gatefold.plugins': ['team-plugin'] }, { cwd });

  expect((await gateway.call('/hi')).text).toBe('hello');
});

test.each([
  ['is missing', {}, /plugin\.cjs failed to load/],
  ['exports no function', { 'plugin.cjs': 'exports.a = 1;' }, /default export must be a function/],
  ['throws', { 'plugin.cjs': "module.exports = () => { throw new Error('no licence'); };" }, /no licence/],
])('a plugin that %s stops start-up', async (_, files, message) => {
  const errors = await refusalOf({ 'gatefold.plugins': [join(tempFolder(files), 'plugin.cjs')] });

  expect(errors).toMatchObject([{ code: 'plugin-failed', message: expect.stringMatching(message) }]);
});

test('a route that was never finished stops start-up', async () => {
  const errors = await refusalOf({}, { plugins: [(api) => api.route('open').path('/a')] });

  expect(errors).toMatchObject([{ code: 'missing-uri' }]);
});
