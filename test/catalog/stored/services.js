// format-1.json holds what commit 22f7477 stored, in a data folder and in Redis, once it had seen the first two
// releases here with `exclude-paths: [/error]`, and what it then said of each entry's history.

const get = { responses: { 200: { description: 'OK' } } };

const documentOf = (...paths) => ({
  swagger: '2.0',
  info: { title: 'Shop', version: '1' },
  paths: Object.fromEntries(paths.map((path) => [path, { get }])),
});

const listing = (...groups) => groups.map((name) => ({ name, url: `/v2/api-docs?group=${name}` }));

/** One server has four services. In release 3, the one with a single group gains another. */
export const pagesAt = (release) => ({
  '/plain/v2/api-docs':
    release === 1 ? documentOf('/items', '/carts', '/error') : documentOf('/items', '/error'),
  '/keyed/v2/api-docs': documentOf('/items'),
  '/single/swagger-resources': release < 3 ? listing('store') : listing('admin', 'store'),
  '/single/v2/api-docs?group=store': documentOf(
    ...[['/items'], ['/items', '/carts'], ['/carts']][release - 1],
  ),
  '/single/v2/api-docs?group=admin': documentOf('/users'),
  '/groups/swagger-resources': listing('one', 'two'),
  '/groups/v2/api-docs?group=one': documentOf('/ones'),
  '/groups/v2/api-docs?group=two': documentOf(`/twos-${Math.min(release, 2)}`),
});

export const routesTo = (uri) =>
  ['plain', 'keyed', 'single', 'groups'].map((id) => ({
    id,
    uri,
    predicates: [`Path=/${id}/**`, ...(id === 'keyed' ? ['Header=X-Version, v2'] : [])],
  }));
