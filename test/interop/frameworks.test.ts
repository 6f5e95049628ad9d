import { operationsOf, send } from '../catalog/hub.js';
import { startCli } from '../support/cli.js';
import { call } from '../support/http.js';
import { startNodeService } from '../support/node-service.js';
import { startFastApi } from './python.js';

let url, fastApi;
beforeAll(async () => {
  const [nest, fastify] = [await startNodeService('nestjs'), await startNodeService('fastify')];
  fastApi = await startFastApi();
  const services = [`shop=${fastApi.url}`, `cats=${nest.url}`, `birds=${fastify.url}`];
  ({ url } = await startCli(['serve', ...services, '--port', '0', '--gatefold.docs.timeout=1m']));
});

test.each([
  ['FastAPI', 'shop', '/shop/items'],
  ['NestJS', 'cats', '/cats/cats'],
  ['Fastify', 'birds', '/birds/birds'],
])('%s on its default settings is listed and called with no configuration', async (_, id, path) => {
  const entry = (await call(url, '/_gatefold/services?refresh=true')).json.find((each) => each.id === id);
  expect(entry).toMatchObject({ status: 'up', unreachable: 0 });

  const operations = operationsOf((await call(url, entry.documentUrl)).json);
  const operation = operations.find((each) => each.method === 'GET' && each.url === path);
  expect(await send(url, operation)).toMatchObject({ status: 200 });
});

test("FastAPI's redirect for a trailing slash stays inside the prefix", async () => {
  expect((await call(fastApi.url, '/items/')).headers.location).toBe(`${fastApi.url}/items`);
  expect(await call(url, '/shop/items/')).toMatchObject({
    status: 307,
    headers: { location: '/shop/items' },
  });
});
