import { route, startHub } from './hub.js';
import { pathsOf, serveService, swagger } from './services.js';

let hub;
beforeAll(async () => {
  const paths = pathsOf(['GET /items', 'GET /error', 'GET /actuator/health', 'GET /internal/state']);
  paths['/error'].get.tags = ['basic-error-controller'];
  paths['/items'].get.tags = ['Items'];
  const tags = [{ name: 'basic-error-controller' }, { name: 'Items' }];
  const service = await serveService({ '/v2/api-docs': swagger([], { paths, tags }) });
  hub = await startHub(
    ['plain', 'secret', 'shop'].map((id) => route(id, service)),
    {
      'gatefold.docs.exclude-paths': ['/error', '/actuator/**'],
      'gatefold.docs.services': {
        secret: { hidden: true },
        shop: {
          name: '商店',
          order: -1,
          title: 'The shop',
          description: 'Sells things',
          contact: { name: 'Shop team' },
          'exclude-paths': ['/shop/internal/**'],
        },
      },
    },
  );
});

test('services are named, ordered and hidden', async () => {
  expect(await hub.list()).toMatchObject([
    { id: 'shop', name: '商店', title: 'The shop', operations: 1 },
    { id: 'plain', name: 'plain', title: 'Shop', operations: 2 },
  ]);
});

test('what the team says of a service replaces its own words, and leaves the rest', async () => {
  expect((await hub.document('shop')).info).toEqual({
    title: 'The shop',
    description: 'Sells things',
    contact: { name: 'Shop team' },
    version: '1',
  });
});

test('paths are left out for all services or for one, with the tags that they leave empty', async () => {
  expect(await hub.addresses('plain')).toEqual(['GET /plain/items', 'GET /plain/internal/state']);
  expect(await hub.addresses('shop')).toEqual(['GET /shop/items']);
  expect((await hub.document('shop')).tags).toEqual([{ name: 'Items' }]);
  expect((await hub.call('/_gatefold/search?q=actuator')).json).toEqual([]);
});
