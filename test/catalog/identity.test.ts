import { route, startHub } from './hub.js';
import { openapi, serveService, swagger } from './services.js';

const before = ['GET /items', 'GET /carts'];
const after = ['GET /items'];

/** The pages of a service that has these groups, each with its operations. */
const styles = {
  springfox: (groups) => ({
    '/swagger-resources': Object.keys(groups).map((name) => ({ name, url: `/v2/api-docs?group=${name}` })),
    ...Object.fromEntries(
      Object.entries(groups).map(([name, own]) => [`/v2/api-docs?group=${name}`, swagger(own)]),
    ),
  }),
  springdoc: (groups) => ({
    '/v3/api-docs': openapi(Object.values(groups).flat()),
    '/v3/api-docs/swagger-config': {
      urls: Object.keys(groups).map((name) => ({ name, url: `/v3/api-docs/${name}` })),
    },
    ...Object.fromEntries(
      Object.entries(groups).map(([name, own]) => [`/v3/api-docs/${name}`, openapi(own)]),
    ),
  }),
};

test.each(Object.keys(styles))('a %s group keeps its id and history as others come and go', async (style) => {
  const service = await serveService(styles[style]({ store: before }));
  const start = (options) =>
    startHub([route('shop', service)], { 'gatefold.history.enabled': true }, options);
  let hub = await start();
  const deploy = async (groups) => {
    for (const url of Object.keys(service.pages)) delete service.pages[url];
    Object.assign(service.pages, styles[style](groups));
    return (await hub.list()).map(({ id, group }) => [id, group]);
  };
  const versions = async (id) => (await hub.call(`/_gatefold/history?service=${id}`)).json.versions;
  await hub.list();

  const groups = { admin: ['GET /users'], store: after };
  const ids = [
    ['shop:admin', 'admin'],
    ['shop', 'store'],
  ];
  expect(await deploy(groups)).toEqual(ids);
  expect(await versions('shop')).toMatchObject([{ number: 2, breaking: 1, compatible: 0 }, { number: 1 }]);
  expect(await hub.addresses('shop:store')).toEqual(['GET /shop/items']);

  await hub.gateway.close();
  hub = await start({ folder: hub.folder });
  expect(await deploy(groups)).toEqual(ids);

  expect(await deploy({ admin: ['GET /users', 'GET /roles'] })).toEqual([['shop:admin', undefined]]);
  expect(await versions('shop:admin')).toMatchObject([{ number: 2, compatible: 1 }, { number: 1 }]);
});
