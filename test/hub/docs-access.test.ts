import { route, startHub } from '../catalog/hub.js';
import { serveService, swagger } from '../catalog/services.js';

const hubUrls = [
  '/doc.html',
  '/swagger-ui/index.html',
  '/swagger-resources',
  '/swagger-resources/configuration/ui',
  '/v3/api-docs/swagger-config',
  '/shop/v2/api-docs',
  '/_gatefold/services',
  '/_gatefold/search?q=items',
  '/_gatefold/openapi.json',
  '/_gatefold/documents/shopSwagger',
];
const routedUrls = [
  '/api/v2/api-docs',
  '/api/V2/API-DOCS',
  '/api/v2;x=1/api-docs',
  '/api/v2/api%2Ddocs',
  '/api/v2//api-docs/',
  '/api/v3/api-docs.yaml',
  '/api/doc.html',
  '/api/swagger-resources',
  '/alias',
];
const basic = (login) => ({ headers: { Authorization: `Basic ${Buffer.from(login).toString('base64')}` } });

async function start(config) {
  const service = await serveService({ '/v2/api-docs': swagger() });
  const routes = [
    route('shopSwagger', service, { predicates: ['Path=/shop/**'] }),
    route('api', service),
    route('alias', service, { filters: ['SetPath=/v2/api-docs'] }),
  ];
  const hub = await startHub(routes, config);
  const answering = async (status, urls, request) => {
    const replies = await Promise.all(urls.map((url) => hub.call(url, request)));
    return urls.filter((_, index) => replies[index].status === status);
  };
  return { ...hub, service, answering };
}

describe.each([
  ['gatefold.docs.basic', {}],
  ['knife4j.gateway.basic', { enable: true }],
])('with %s', (key, extra) => {
  const config = { [key]: { username: 'docs', password: '口令:1', ...extra } };
  const all = [...hubUrls, ...routedUrls];

  test('no documentation is served without the login, even after one', async () => {
    const { answering } = await start(config);
    const served = [...hubUrls, '/api/v2/api-docs', '/alias'];
    expect(await answering(200, served, basic('docs:口令:1'))).toEqual(served);
    expect(await answering(401, all)).toEqual(all);
    expect(await answering(401, all, basic('docs:wrong'))).toEqual(all);
  });

  test('traffic needs no login, and no service sees it', async () => {
    const hub = await start(config);
    expect((await hub.call('/api/items')).status).toBe(200);
    await hub.call('/api/items', basic('docs:口令:1'));
    await hub.call('/api/items', basic('user:own'));
    expect(hub.service.received.map(({ headers }) => headers.authorization)).toEqual([
      undefined,
      undefined,
      basic('user:own').headers.Authorization,
    ]);
  });
});

test.each([{ 'knife4j.production': true }, { 'gatefold.docs.enabled': false }])(
  'with %j no documentation is served or fetched, and traffic flows',
  async (config) => {
    const hub = await start(config);
    const all = [...hubUrls, ...routedUrls];
    expect(await hub.answering(404, all)).toEqual(all);
    expect(hub.service.received).toEqual([]);
    expect((await hub.call('/api/items')).json.url).toBe('/items');
  },
);

test("Knife4j's guard without a password stops start-up", async () => {
  await expect(start({ 'knife4j.gateway.basic.enable': true })).rejects.toThrow(/password must be set/);
});
