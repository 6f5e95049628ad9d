// Predicates that Spring's WebFlux gateway 4.3 does not have, and effects that no recorded request shows.
import { withRoutes } from '../../support/gateway.js';
import { startRouter } from '../set-up.js';

/** A gateway that answers with the place, from 1, of the first predicate that holds. */
async function startChooser(predicates, properties) {
  const routes = predicates.map((predicate, index) => ({
    uri: 'no://op',
    predicates: [predicate],
    filters: [`SetResponseHeader=X-Route, ${index + 1}`],
  }));
  const gateway = await startRouter(withRoutes(routes), { properties });
  return async (path, headers) => (await gateway.call(path, { headers })).headers['x-route'];
}

test.each([
  [{ header: 'X-Version' }, (version) => ['/a', { 'X-Version': version }]],
  [{ 'query-parameter': 'v' }, (version) => [`/a?v=${version}`]],
  [{ 'path-segment': 1 }, (version) => [`/api/v${version}/a`]],
  [
    { 'media-type-parameter[application/json]': 'v' },
    (version) => ['/a', { Accept: `application/json;v=${version}` }],
  ],
])('Version finds the version by %j, and takes later ones only with a plus', async (use, requestFor) => {
  const choose = await startChooser(['Version=1.1', 'Version=1.2+'], {
    'spring.webflux.apiversion.use': use,
  });

  const chosen = await Promise.all(
    ['1.0', '1.1', '1.1.1', '1.2', '1.10', 'x'].map((each) => choose(...requestFor(each))),
  );

  expect(chosen).toEqual([undefined, '1', undefined, '2', '2', undefined]);
});

test('Weight gives every request to one route of its group, more often to the heavier', async () => {
  const choose = await startChooser(['Weight=shop, 1', 'Weight=shop, 4']);

  const chosen = [];
  while (chosen.length < 200) chosen.push(await choose('/a'));

  expect(new Set(chosen)).toEqual(new Set(['1', '2']));
  expect(chosen.filter((route) => route === '2').length).toBeGreaterThan(120);
});

test('Cookie without a regex, as the MVC gateway allows, holds when the cookie is there', async () => {
  const choose = await startChooser(['Cookie=session']);

  expect([await choose('/a', { Cookie: 'session=1' }), await choose('/a', { Cookie: 'other=1' })]).toEqual([
    '1',
    undefined,
  ]);
});
