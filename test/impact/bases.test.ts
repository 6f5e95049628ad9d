import { route, startHub } from '../catalog/hub.js';
import { openapi } from '../catalog/services.js';
import { serve } from '../support/http.js';
import { askHub } from './set-up.js';

/** A release declares `servers` and a key, and answers at `real`. Without those, a filter refuses all but the document. */
const release = (servers, real, key = '/items') => ({
  document: openapi([`GET ${key}`], { servers: servers.map((url) => (url.url ? url : { url })) }),
  statusAt: (url) => (!real ? 401 : real.includes(url) ? 200 : 404),
});
const versions = (...values) => [{ url: '/{v}', variables: { v: { default: values[0], enum: values } } }];
const [one, two] = [['/v1/items'], ['/v1/items', '/v2/items']];

function breakingIn({ json }) {
  expect(json.services).toMatchObject([{ state: 'compared' }]);
  return json.breaking;
}
const promote = async (hub) => breakingIn(await hub.call('/_gatefold/impact?from=staging'));

test.each([
  ['the second of two live bases goes', release(['/v1', '/v2'], two), release(['/v1'], one), true],
  ['two live bases change places', release(['/v1', '/v2'], two), release(['/v2', '/v1'], two), false],
  ['a base is added in front', release(['/v1'], one), release(['/v2', '/v1'], two), false],
  ['a base that the service lacks goes', release(['/old', '/v1'], one), release(['/v1'], one), false],
  ['a base on localhost goes', release(['/v1', 'http://localhost:8080'], one), release(['/v1'], one), false],
  ['a value of a variable goes', release(versions('v1', 'v2'), two), release(versions('v1'), one), true],
  ['a variable gets a second value', release(versions('v1'), one), release(versions('v1', 'v2'), two), false],
  [
    'one host moves, and another keeps the base',
    release(['https://api.test/v1', 'https://stage.test/v1'], one),
    release(['https://api.test/v2', 'https://stage.test/v1'], ['/v2/items']),
    true,
  ],
  [
    'only localhost keeps the base',
    release(['https://api.test/v1']),
    release(['https://api.test/v2', 'http://localhost/v1']),
    true,
  ],
  [
    "a host's path changes that the service never had",
    release(['https://api.test/edge/v1', '/v1'], one),
    release(['https://api.test/edge/v2', '/v1'], one),
    true,
  ],
  [
    "a host's wrong path is corrected",
    release(['https://api.test/old', '/v1'], one),
    release(['https://api.test/v1'], one),
    false,
  ],
  ["the keys gain the route's prefix", release(['/shop']), release(['/'], undefined, '/shop/items'), true],
  ['unconfirmed servers change places', release(['/shop/v1', '/v1']), release(['/v1', '/shop/v1']), false],
  ['an unconfirmed base changes', release(['/v1']), release(['/v2']), true],
  [
    'an unconfirmed base moves into the keys',
    release(['/v1']),
    release(['/'], undefined, '/v1/items'),
    false,
  ],
  ['the base that base-path names changes', release(['/v1']), release(['/v2']), true, { 'base-path': '/v1' }],
  [
    'the base that public-prefix names changes',
    release(['/v1']),
    release(['/v2']),
    true,
    { 'public-prefix': '/shop/v1' },
  ],
])('when %s, a file, a promotion and the history agree', async (_, old, next, breaks, settings = {}) => {
  const { hub, deploy } = await startWith(old, next, settings);
  const counts = [breakingIn(await askHub(hub, next.document)), await promote(hub), await deploy()];
  expect(counts.map((count) => count > 0)).toEqual([breaks, breaks, breaks]);
});

test('environments may declare different bases that base-path overrules', async () => {
  const promoted = async (settings) => {
    const { hub } = await startWith(release(['/prod-api']), release(['/stage-api']), settings);
    return [await promote(hub), breakingIn(await askHub(hub, release(['/']).document))];
  };
  expect([await promoted({}), await promoted({ 'base-path': '/' })]).toEqual([
    [1, 1],
    [0, 0],
  ]);
});

async function startWith(old, next, settings) {
  const running = { production: old, staging: next };
  const serviceOf = (name, prefix = '') =>
    serve(({ url }, response) => {
      const path = url.startsWith(prefix) ? url.slice(prefix.length) : '';
      if (path === '/v3/api-docs') response.end(JSON.stringify(running[name].document));
      else response.writeHead(running[name].statusAt(path)).end();
    });
  const staging = await serviceOf('staging', '/shop');
  const hub = await startHub([route('shop', await serviceOf('production'))], {
    'gatefold.history.enabled': true,
    'gatefold.docs.services.shop': settings,
    'gatefold.docs.environments.staging': { gateway: staging.url, 'prefixes.shop': '/shop' },
  });
  async function deploy() {
    running.production = next;
    await hub.call('/_gatefold/services?refresh=true');
    return (await hub.call('/_gatefold/history?service=shop')).json.versions[0].breaking;
  }
  return { hub, deploy };
}
