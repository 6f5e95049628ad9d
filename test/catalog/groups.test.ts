import { route, startHub } from './hub.js';
import { answer, openapi, serveService, swagger } from './services.js';

const names = ['admin', '用户 中心', '{v1}|v2', 'R&D 100%'];
const springfoxUrl = (name) => `/v2/api-docs?group=${encodeURIComponent(name)}`;
const springdocUrl = (name) => `/v3/api-docs/${encodeURIComponent(name)}`;
const pagesFor = (urlOf, documentOf) =>
  Object.fromEntries(names.map((name, index) => [urlOf(name), documentOf([`GET /in-${index}`])]));

let springfox, hub;
beforeAll(async () => {
  springfox = await serveService({
    '/swagger-resources': names.map((name) => ({ name, url: `/v2/api-docs?group=${name}` })),
    ...pagesFor(springfoxUrl, swagger),
  });
  const springdoc = await serveService({
    '/ctx/v3/api-docs': openapi(),
    '/ctx/v3/api-docs/swagger-config': {
      urls: names.map((name) => ({ name: `The ${name} API`, url: `/ctx/v3/api-docs/${name}` })),
    },
    ...pagesFor((name) => `/ctx${springdocUrl(name)}`, openapi),
  });
  const single = await serveService({
    '/swagger-resources': [{ name: 'only', location: '/v2/api-docs?group=only' }],
    '/v2/api-docs?group=only': swagger(),
  });
  hub = await startHub([
    route('fox', springfox),
    route('doc', springdoc, { filters: ['StripPrefix=1', 'PrefixPath=/ctx'] }),
    route('single', single),
  ]);
});

test.each([
  ['fox', springfoxUrl, (name) => name],
  ['doc', springdocUrl, (name) => `The ${name} API`],
])('each group of %s is an entry, with its name encoded exactly once', async (service, urlOf, labelOf) => {
  const entries = (await hub.list()).filter((entry) => entry.service === service);
  expect(entries).toMatchObject(
    names.map((name) => ({
      id: `${service}:${name}`,
      name: `${service} (${labelOf(name)})`,
      documentUrl: `/${service}${urlOf(name)}`,
      status: 'up',
    })),
  );
  for (const [index, { id, documentUrl }] of entries.entries()) {
    expect(Object.keys((await hub.call(documentUrl)).json.paths)).toEqual([`/in-${index}`]);
    expect(await hub.addresses(id)).toEqual([`GET /${service}/in-${index}`]);
  }
});

test('a service with one named group and no default one is a plain entry', async () => {
  expect(await hub.entry('single')).toMatchObject({
    documentUrl: '/single/v2/api-docs?group=only',
    status: 'up',
  });
});

test('a group that fails keeps its last copy, and its siblings stay up', async () => {
  await hub.list();
  springfox.pages[springfoxUrl('admin')] = answer(500);
  const entries = (await hub.list()).filter(({ service }) => service === 'fox');
  expect(entries.map(({ status }) => status)).toEqual(['stale', 'up', 'up', 'up']);
  expect(entries[0].error).toBe('/fox/v2/api-docs?group=admin answered 500 Internal Server Error.');
});

test('a service that goes down keeps its groups', async () => {
  await hub.list();
  await springfox.close();
  const entries = (await hub.list()).filter(({ service }) => service === 'fox');
  expect(entries.map(({ group, status }) => [group, status])).toEqual(names.map((name) => [name, 'stale']));
});
