import { route, startHub } from '../catalog/hub.js';
import { call, serve } from '../support/http.js';
import { startJava } from '../support/java.js';
import { until } from '../support/until.js';
import { inShort } from '../traffic/shop.js';

const schemasOf = (document) => document.definitions ?? document.components.schemas;

describe.each([
  ['springfox2', '/v2/api-docs', '/users', { name: 'Ann' }, 'User'],
  ['springfox3', '/v3/api-docs', '/books', { title: 'Emma' }, 'Book'],
  ['springdoc', '/v3/api-docs', '/orders', { item: 'Pen', quantity: 2 }, 'Order'],
])('%s', (project, documentPath, path, body, bodySchema) => {
  let service;
  beforeAll(async () => {
    const properties = { 'server.compression.enabled': true, 'server.compression.min-response-size': 1 };
    service = await startJava(`services/${project}`, { properties });
  });

  /** The findings after ordinary calls and those to `morePaths`. `plant` edits the service's real document. */
  async function findingsWith(plant, morePaths = []) {
    const config = { 'gatefold.traffic.enabled': true, 'gatefold.docs.timeout': '1m' };
    if (plant) {
      const document = (await call(service.url, documentPath)).json;
      plant(document);
      const { url } = await serve((_, response) => response.end(JSON.stringify(document)));
      config['gatefold.docs.services.shop.url'] = url + documentPath;
    }
    const hub = await startHub([route('shop', service)], config);
    const [{ id }] = await hub.list();
    const headers = { 'Content-Type': 'application/json', 'Accept-Encoding': 'gzip' };
    const paths = [path, `${path}/42`, `${path}?_t=1`, ...morePaths];
    for (const each of [...paths, '/absent']) await hub.call(`/shop${each}`, { headers });
    const nulls = Object.fromEntries(Object.keys(body).map((name) => [name, null]));
    for (const sent of [body, nulls])
      await hub.call(`/shop${path}`, { method: 'POST', headers, body: JSON.stringify(sent) });

    return until(async () => {
      const { checked, findings } = (await hub.call(`/_gatefold/traffic?service=${encodeURIComponent(id)}`))
        .json;
      expect(checked).toBe(paths.length + 2);
      return findings.map(inShort);
    });
  }

  test('ordinary traffic gives no finding', async () => {
    expect(await findingsWith()).toEqual([]);
  });

  const replyOfOne = (change) => (document) => {
    const response = document.paths[`${path}/{id}`].get.responses[200];
    const holder = Object.values(response.content ?? {})[0] ?? response;
    holder.schema = { ...schemasOf(document).Call, ...change };
  };
  const [field] = Object.keys(body);
  const one = `GET ${path}/{id}`;

  test.each([
    [`undocumented-operation GET ${path}/{id}`, (document) => delete document.paths[`${path}/{id}`]],
    [`undocumented-status ${one} response 400`, undefined, [`${path}/not-a-number`]],
    [`undocumented-parameter GET ${path} query sort`, undefined, [`${path}?sort=id`]],
    [`wrong-type ${one} response 200 body path`, replyOfOne({ properties: { path: { type: 'integer' } } })],
    [
      `missing-field ${one} response 200 body id`,
      replyOfOne({ required: ['id'], properties: { id: {}, path: {} } }),
    ],
    [`undocumented-field ${one} response 200 body *`, replyOfOne({ properties: { id: {} } })],
    [
      `wrong-type POST ${path} request body ${field}`,
      (document) => (schemasOf(document)[bodySchema].properties[field] = { type: 'boolean' }),
    ],
  ])('a planted lie gives only %s', async (finding, plant, morePaths = []) => {
    expect(await findingsWith(plant, morePaths)).toEqual([finding]);
  });
});
