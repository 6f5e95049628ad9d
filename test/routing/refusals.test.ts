import { withRoutes } from '../support/gateway.js';
import { serveEcho } from '../support/http.js';
import { instancesOf, refusalOf, startRouter } from './set-up.js';

const route = (fields) => ({ id: 'orders', uri: 'http://127.0.0.1:1', predicates: ['Path=/**'], ...fields });

test.each([
  [
    { filters: ['StripPrefx=1'] },
    'unknown-filter',
    /Did you mean "StripPrefix".*gatefold\.plugins.*gatefold\.ignore\.filters/,
  ],
  [{ predicates: ['Pth=/a'] }, 'unknown-predicate', /Did you mean "Path".*gatefold\.ignore\.predicates/],
  [{ filters: ['TokenRelay'] }, 'java-only-filter', /needs Java.*gatefold\.plugins/],
  [{ predicates: [{ name: 'ReadBody' }] }, 'java-only-predicate', /needs Java/],
  [{ uri: 'grayLb://orders' }, 'unknown-scheme', /gatefold\.uri-schemes\.grayLb: lb/],
  [{ uri: 'localhost:8081' }, 'invalid-uri', /not a uri such as/],
  [{ filters: ['RewritePath=/a/(.*+), /$1'] }, 'invalid-filter', /possessive quantifier/],
  [{ filters: ['StripPrefix=one'] }, 'invalid-value', /StripPrefix.*one/],
])('%j stops start-up', async (fields, code, message) => {
  const errors = await refusalOf(withRoutes([route(fields)]));

  expect(errors).toMatchObject([{ code, message: expect.stringMatching(message) }]);
  expect(errors[0].message).toMatch(/^route "orders": /);
});

test('an unknown default filter stops start-up even when there is no route', async () => {
  expect(await refusalOf(withRoutes([], { 'default-filters': ['Auth'] }))).toMatchObject([
    { code: 'unknown-filter' },
  ]);
});

test('an ignored filter is skipped, and the log says so once', async () => {
  const { url } = await serveEcho();
  const config = {
    ...withRoutes([route({ uri: url, filters: ['Audit'] })]),
    'gatefold.ignore.filters': ['Audit'],
  };
  const gateway = await startRouter(config);

  expect((await gateway.call('/a')).status).toBe(200);
  expect(gateway.logs.filter(({ code }) => code === 'ignored-filter')).toMatchObject([{ level: 'warn' }]);
});

test("a team's own scheme can stand for lb://", async () => {
  const { url } = await serveEcho('orders');
  const gateway = await startRouter({
    ...withRoutes([route({ uri: 'grayLb://orders' })]),
    ...instancesOf('orders', url),
    'gatefold.uri-schemes.grayLb': 'lb',
  });

  expect((await gateway.call('/a')).json.name).toBe('orders');
});
