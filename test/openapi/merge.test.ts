import { stringifyJson } from '../../src/openapi/json.js';
import { mergeDocuments } from '../../src/openapi/merge.js';
import { object, ok, openapi, ref, text, validate } from './documents.js';

const service = (id, item, header, url = `/${id}`) => ({
  id,
  name: id.toUpperCase(),
  document: openapi(
    { '/items': { get: { operationId: 'list', tags: ['Items'], responses: ok(ref('Page')) }, post: {} } },
    { Page: object({ item: ref('Item') }), Item: item, Problem: object({ detail: text }) },
    {
      servers: [{ url }],
      security: [{ key: [] }],
      components: { securitySchemes: { key: { type: 'apiKey', in: 'header', name: header } } },
    },
  ),
});

const books = service('books', object({ title: text }), 'X-Books');
const orders = service('orders', object({ total: text }), 'X-Orders');
const merge = (...services) => mergeDocuments(services, { title: 'All', serverUrl: '/' });

test('services become one valid document with public paths', async () => {
  expect(Object.keys((await validate(merge(books, orders))).paths)).toEqual([
    '/books/items',
    '/orders/items',
  ]);
});

test('the order of the services makes no difference', () => {
  expect(stringifyJson(merge(orders, books))).toBe(stringifyJson(merge(books, orders)));
});

test('equal schemas are shared; those that differ, or refer to one that does, are told apart', () => {
  const { schemas } = merge(books, orders).components;
  expect(Object.keys(schemas).sort()).toEqual([
    'Problem',
    'books_Item',
    'books_Page',
    'orders_Item',
    'orders_Page',
  ]);
  expect(schemas.orders_Page.properties.item).toEqual(ref('orders_Item'));
});

test('each operation keeps its own id, tag and security', () => {
  const { paths, components } = merge(books, orders);
  expect(paths['/orders/items']).toMatchObject({
    get: { operationId: 'orders_list', tags: ['ORDERS / Items'], security: [{ orders_key: [] }] },
    post: { tags: ['ORDERS'] },
  });
  expect(components.securitySchemes.orders_key.name).toBe('X-Orders');
});

test('of two operations at one address, the reachable one has the plain path, and neither is lost', async () => {
  const shadowed = service('a', text, 'X-Key', '/books');
  shadowed.document.paths['/items'].get['x-gatefold'] = { unreachable: 'An earlier route takes it' };
  const { paths } = await validate(merge(shadowed, books));
  expect(paths['/books/items'].get['x-service']).toBe('books');
  expect(paths['/books/items#a'].get['x-service']).toBe('a');
});

test('no services make a valid, empty document', async () => {
  expect((await validate(merge())).paths).toEqual({});
});

test('stable names stay as they are when a service with the same names is added', () => {
  const service = (id, field) => ({
    id,
    name: id,
    document: openapi(
      { [`/${id}`]: { get: { operationId: 'list', tags: ['Items'], responses: ok(ref('Item')) } } },
      { Item: object({ [field]: text }) },
    ),
  });
  const merged = (...services) => mergeDocuments(services, { title: 'All', serverUrl: '/', names: 'stable' });
  const alone = merged(service('shop', 'sku'));
  const together = merged(service('shop', 'sku'), service('py', 'name'), service('shop_v2', 'id'));
  expect(together.paths['/shop']).toEqual(alone.paths['/shop']);
  expect(alone.paths['/shop'].get.operationId).toBe('shop_list');
  expect(Object.keys(together.components.schemas)).toEqual(['py_Item', 'shop_Item', 'shop.5f.v2_Item']);
});
